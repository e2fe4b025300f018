"""`clupea lineage`: a short tree from a stock's tonnes to the lines of the raw files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from clupea.ingest.problems import file_and_sheet, printable
from clupea.provenance.lineage import source_rows, stated_lines, stocks_asked
from clupea.provenance.published import PublishedRun
from clupea.provenance.task import Task
from clupea.results.lines import Source, line_ranges
from clupea.results.text_cells import read_rows
from clupea.settings import flatten

MOST_LINE_RANGES = 4
FORECAST_TABLE = "recruitment_forecast"
RECRUITMENT_REASONS = {
    "config": "as the config says",
    "forecast_table": "as the recruitment forecast says",
    "no_cutoff": "since the rule has no cutoff",
    "below_cutoff": "since the last run was below the cutoff",
    "two_good_years": "after two good years",
    "otherwise": "since nothing points to another level",
}


@dataclass(frozen=True)
class Node:
    text: str
    children: Sequence["Node"] = field(default_factory=list)

    def lines(self) -> Iterator[str]:
        yield printable(self.text)
        for number, child in enumerate(self.children, 1):
            first, rest = ("└─ ", "   ") if number == len(self.children) else ("├─ ", "│  ")
            for position, line in enumerate(child.lines()):
                yield (rest if position else first) + line


def tree_lines(run: PublishedRun, name: str | None, defaults: Mapping[str, Any]) -> Iterator[str]:
    """`defaults` is the config of a run that sets nothing."""
    for stock in stocks_asked(run, name):
        yield from _Stock(run, stock, flatten(defaults)).tree().lines()
        yield ""
    yield (
        f"Made by clupea {run.record['version']} on {run.record['published'][:10]}. "
        "--detail lists every stored result, with its hashes."
    )


@dataclass(frozen=True)
class _Stock:
    run: PublishedRun
    stock: str
    defaults: Mapping[str, Any]

    def tree(self) -> Node:
        row = self.run.selected_advice().get(self.stock)
        if row is None:
            failures = [Node(f"{one['model']}: {one['message']}") for one in self._rows("failures")]
            fitted = dict.fromkeys(one["model"] for one in self._rows("biomass"))
            return Node(
                f"{self.stock}: no advice", [*failures, *map(self._model, fitted), self._data()]
            )
        caveats = [Node(f"caveat: {text}") for text in row["caveats"].split("; ") if text]
        return Node(
            f"{self.stock}: harvest {_tonnes(row['harvest_t'])} in {row['forecast_year']}",
            [*caveats, self._rule(row), self._forecast(row)],
        )

    def _rule(self, row: Mapping[str, str]) -> Node:
        cutoff = f", cutoff {_tonnes(row['cutoff_t'])}" if row["cutoff_t"] else ""
        rule = f"{row['control_rule']}, up to {100 * float(row['harvest_rate']):g}% of the run"
        text = f"rule: {rule}{cutoff}; outcome: {row['outcome']}".replace("_", " ")
        return Node(text, self._settings("control_rule"))

    def _forecast(self, row: Mapping[str, str]) -> Node:
        run, parts = f"forecast run {_tonnes(row['forecast_t'])}", self._settings("recruitment")
        if reason := RECRUITMENT_REASONS.get(row["recruitment_rule"]):
            recruits_t = float(row["forecast_t"]) - float(row["age4plus_t"])
            run += (
                f" = {_tonnes(row['age4plus_t'])} of age 4+ and {_tonnes(recruits_t)} of recruits"
            )
            if row["recruitment_rule"] == "forecast_table":
                told = [one for one in self._sources if one["table"] == FORECAST_TABLE]
                parts = _files([one for one in told if one["year"] == int(row["forecast_year"])])
            parts = [Node(f"recruitment: {row['recruitment']}, {reason}", parts)]
        advice = next(t for t in self._tasks if t.label == "advice").recipe.settings
        if row["model"] in [task.recipe.model for task in self._tasks]:
            return Node(run, [*parts, self._model(row["model"], self._data())])
        models = [self._model(name, weight=weight) for name, weight in advice["weights"].items()]
        return Node(run, [*parts, Node("the weighted mean of", [*models, self._data()])])

    def _model(self, model: str, *below: Node, weight: float | None = None) -> Node:
        chains, series = self._rows("convergence", model), self._rows("biomass", model)
        how, facts = "at the mode", self._settings(model)
        fit = next(t for t in self._tasks if (t.label, t.recipe.model) == ("fit", model))
        own_code = fit.recipe.raw_files.items()
        facts += [Node(f"source {file}, SHA-256 {sha256[:12]}") for file, sha256 in own_code]
        if chains and chains[0]["draws"]:
            how = f"median of {int(chains[0]['draws']):,} draws in {chains[0]['chains']} chains"
            facts += self._settings("posterior", "sampler", "seed")
        if any(one["converged"] == "false" for one in chains + self._rows("fits", model)):
            how += ", NOT CONVERGED"
        last = series[-1]
        spawners = _tonnes(last["median_t" if how.startswith("median") else "mode_t"])
        name = model if weight is None else f"{model} (weight {weight:g})"
        text = f"model {name}: spawning biomass {spawners} in {last['year']} ({how})"
        return Node(text, [*facts, *below])

    def _data(self) -> Node:
        sources = [row for row in self._sources if row["table"] != FORECAST_TABLE]
        years = [row["year"] for row in sources]
        stated = [Node(line) for line in stated_lines(self.run, self.stock)]
        settings = self._settings("data", "first_year", "last_year") + stated
        return Node(f"data, {min(years)} to {max(years)}", settings + _files(sources, max(years)))

    def _settings(self, *sections: str) -> list[Node]:
        """Those that differ from their defaults."""
        config = self.run.record["config"]
        used = flatten(config) | flatten(config["per_stock"].get(self.stock) or {})
        return [
            Node(
                f"setting {key}: {_shown(value)}"
                + ("" if usual is None else f" (default {_shown(usual)})")
            )
            for key, value in used.items()
            if key.split(".")[0] in sections and value != (usual := self.defaults.get(key))
        ]

    @property
    def _tasks(self) -> list[Task]:
        return [task for task in self.run.tasks if task.recipe.stock == self.stock]

    @property
    def _sources(self) -> list[Source]:
        return source_rows(self.run, self.stock)

    def _rows(self, table: str, model: str | None = None) -> list[dict[str, str]]:
        rows = read_rows(self.run.results / "tables" / f"{table}.csv")
        return [row for row in rows if row["stock"] == self.stock and model in (None, row["model"])]


def _files(sources: Sequence[Source], last_year: int | None = None) -> list[Node]:
    """With the last year's lines apart, since those are the ones that a reviewer checks first."""
    by_file: dict[tuple[str, str], list[Source]] = {}
    for row in sources:
        name = file_and_sheet(row["file"], row["sheet"] or "")
        by_file.setdefault((name, row["table"]), []).append(row)
    nodes = []
    for (file, table), rows in sorted(by_file.items()):
        last = [row for row in rows if row["year"] == last_year]
        latest = [Node(f"{last_year}: {_lines(last)}")] if 0 < len(last) < len(rows) else []
        nodes.append(Node(f"{file} -> {table}: {_lines(rows)}", latest))
    return nodes


def _lines(rows: Sequence[Source]) -> str:
    text = line_ranges((row["first_line"], row["last_line"]) for row in rows)
    ranges = text.split(", ")
    if len(ranges) > MOST_LINE_RANGES:
        return f"lines {', '.join(ranges[:MOST_LINE_RANGES])} and more, up to {ranges[-1]}"
    return f"line {text}" if text.isdigit() else f"lines {text}"


def _tonnes(amount: str | float) -> str:
    return f"{float(amount):,.0f} t"


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    if isinstance(value, bool) or value is None:
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)
