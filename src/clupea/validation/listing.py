"""The problems as the terminal and the validation page show them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from clupea.ingest.problems import Problem, printable
from clupea.ingest.wording import Message, catalogue, say, worded

LABELS = {"error": "error", "blocks_fit": "cannot fit", "warning": "warning"}
_MOST_ALIKE_ON_TERMINAL = 20
_MOST_PLACES = 7


def problems_text(problems: Sequence[Problem]) -> str:
    """One line for each problem, in the order given. Empty if there are none."""
    seen: Counter[tuple[Any, ...]] = Counter()
    lines = []
    for problem in problems:
        kind = problem.code, problem.file, problem.column, problem.stock
        seen[kind] += 1
        if seen[kind] <= _MOST_ALIKE_ON_TERMINAL:
            value = f'"{problem.value}"' if problem.value else ""
            allowed = f" (allowed: {problem.allowed})" if problem.allowed else ""
            parts = LABELS[problem.severity], problem.place, value, problem.message + allowed
            lines.append(printable(": ".join(part for part in parts if part)))
    if len(lines) < len(problems):
        lines.append(f"{len(problems) - len(lines):,} more like these are in validation.html.")
    return "".join(f"{line}\n" for line in lines)


def warnings_text(problems: Sequence[Problem]) -> str:
    """For the end of a run: each warning that bears on the advice, then a line for each kind."""
    warnings = [problem for problem in problems if problem.severity == "warning"]
    lines = [
        f"{label}: {problem.place + ': ' if problem.place else ''}{problem.message}"
        for caveat, label in (("check_data", "CHECK THE DATA"), ("note", "note"))
        for problem in warnings
        if problem.caveat == caveat
    ]
    kinds: dict[str, list[Problem]] = {}
    for problem in warnings:
        if not problem.caveat:
            kinds.setdefault(problem.code, []).append(problem)
    for code, alike in kinds.items():
        places = list(dict.fromkeys(filter(None, (one.stock or one.file for one in alike))))
        more = [f"{len(places) - _MOST_PLACES} more"] * (len(places) > _MOST_PLACES)
        listed = f" ({', '.join([*places[:_MOST_PLACES], *more])})" if places else ""
        title = catalogue("en").get(f"warning_title.{code}", code.replace("_", " "))
        lines.append(f"warning: {title}{listed}")
    return "".join(f"{printable(line)}\n" for line in lines)


def validation_page(problems: Sequence[Problem], language: str, **tables: Any) -> str:
    """`tables` are the `accounts` of rows, the `other_files` and the `counts` of values."""
    environment = Environment(
        loader=PackageLoader("clupea.validation", "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: "" if value is None else worded(value, language),
        trim_blocks=True,
    )
    separator = catalogue(language)["validation.thousands"]
    environment.filters["whole"] = lambda number: f"{number:,}".replace(",", separator)
    groups: dict[str, list[Problem]] = {
        name: [] for name in ("errors", "blocks_fit", "caveats", "warnings")
    }
    for problem in problems:
        usual = "caveats" if problem.caveat else "warnings"
        group = {"error": "errors", "blocks_fit": "blocks_fit"}.get(problem.severity, usual)
        groups[group].append(_in_part(problem, language))
    return environment.get_template("page.html").render(
        **tables,
        language=language,
        groups=groups,
        t=lambda key, **values: say(f"validation.{key}", **values),
        filled=lambda own: {name for one in own for name, value in vars(one).items() if value},
    )


def _in_part(problem: Problem, language: str) -> Problem:
    """What is said of the insides of iSCAM's files is in English, like the files' own labels."""
    if language == "en" or isinstance(problem.message, Message):
        return problem
    return replace(problem, message=say("error.in_english", message=problem.message))
