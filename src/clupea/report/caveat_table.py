"""The one list of caveats: the fits' and the input files', placed, worded and ordered."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from clupea.advice.caveats import INPUT_NOTE, rank
from clupea.report.caveats import SEPARATOR, caveat_text
from clupea.report.words import Words
from clupea.results.frames import frame_of
from clupea.results.lines import place_of

Row = dict[str, Any]
ADVICE_ROW = ["stock", "model", "recruitment", "selected"]
MOST_OF_A_WARNING = 3
# Programs read these codes. Any other warning is `doubtful_values` or `input_note`.
CODE_OF_WARNING = {
    "catch_assumed_zero": "catch_incomplete",
    "roe_catch_only": "catch_incomplete",
    **{code: code for code in ("ends_early", "stray_stock", "forecast_not_used")},
}
_BLANK = dict.fromkeys(("input_table", "gear", "file", "sheet", "lines"), "") | {"year": None}


def with_caveats(
    advice: pd.DataFrame, found: pd.DataFrame, problems: Sequence[Row], sources: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """The tables `advice` and `caveats`. `sources` has the lines behind each observation."""
    words, listed, texts, codes = Words("en"), [], [], []
    of_fits = {key: rows.to_dict("records") for key, rows in found.groupby(ADVICE_ROW)}
    behind = dict(iter(sources.groupby(["stock", "table", "year"]))) if of_fits else {}
    for key in advice[ADVICE_ROW].itertuples(index=False, name=None):
        which = dict(zip(ADVICE_ROW, key, strict=True))
        rows = [row | _place(row, behind) for row in of_fits.get(key, [])]
        rows += [which | row for row in _of_inputs(problems, which["stock"], rows)]
        rows.sort(key=lambda row: rank(row["code"]))
        worded = {caveat_text(words, row): row for row in rows}
        listed += [
            row | {"rank": n, "message": text} for n, (text, row) in enumerate(worded.items(), 1)
        ]
        texts.append(SEPARATOR.join(worded))
        codes.append(" ".join(dict.fromkeys(row["code"] for row in rows)))
    blocks = [{name: [value] for name, value in row.items()} for row in listed]
    filled = advice.assign(caveats=pd.array(texts, "str"), caveat_codes=pd.array(codes, "str"))
    return {"advice": filled, "caveats": frame_of("caveats", blocks)}


def _place(row: Row, behind: Mapping[tuple[Any, ...], pd.DataFrame]) -> dict[str, str]:
    lines = (
        behind.get((row["stock"], row["input_table"], row["year"])) if row["input_table"] else None
    )
    return {} if lines is None else place_of(lines.to_dict("records"), row["gear"])


def _of_inputs(problems: Sequence[Row], stock: str, of_fit: Sequence[Row]) -> Iterator[Row]:
    """Less those on a value that the fit's own checks name, and the many of one kind."""
    slips = [row for row in of_fit if rank(row["code"]) < rank("doubtful_values") and row["file"]]
    named = {(row["file"], row["year"]) for row in slips}
    kinds: list[str] = []
    for problem in problems:
        if not problem["caveat"] or problem["stock"] not in (stock, None):
            continue
        is_jump = problem["code"].endswith("_jump")
        if is_jump and any((problem["file"], year) in named for year in problem["years"]):
            continue
        kinds.append(problem["code"])
        if kinds.count(problem["code"]) <= MOST_OF_A_WARNING:
            usual = "doubtful_values" if problem["caveat"] == "check_data" else INPUT_NOTE
            yield _BLANK | {
                "code": CODE_OF_WARNING.get(problem["code"], usual),
                "details": json.dumps({"warning": problem["code"], "details": problem["details"]}),
                "file": problem["file"] or "",
                "sheet": problem["sheet"] or "",
                "lines": str(problem["line"] or ""),
            }
