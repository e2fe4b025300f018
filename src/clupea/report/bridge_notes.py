"""The bridge and the influence of observations, in words."""

import math
from collections.abc import Mapping
from typing import Any

from clupea.report.selection import Results
from clupea.report.words import Words

Row = Mapping[str, Any]


def cause_name(words: Words, line: Row) -> str:
    """A table with its part, a group of settings by its key, or a cause of another kind."""
    if line["part"] == "settings":
        return words("cause_part.settings", name=line["cause"])
    name = words.term("cause", line["cause"])
    return words(f"cause_part.{line['part']}", name=name) if line["part"] else name


def bridge_notes(words: Words, results: Results, stock: str) -> list[str]:
    """What changed and what moved it most; then any reason to doubt that."""
    lines = results.records("bridge", stock=stock)
    advice = results.records("advice", stock=stock, selected=True)
    if not (lines and advice):
        return []
    first, (new,) = lines[0], advice
    if math.isnan(first["old_harvest_t"]):
        return [words("bridge.no_baseline", last=int(new["forecast_year"]) - 1)]
    old_t, new_t = round(first["old_harvest_t"]), round(new["harvest_t"])
    levels = {
        name: words.term("recruitment", level)
        for name, level in (("old", first["old_recruitment"]), ("new", new["recruitment"]))
    }
    change = words(
        "bridge.closed" if old_t == new_t == 0 else "bridge.change",
        baseline=words(
            f"bridge.from_{first['baseline']}",
            year=int(first["old_forecast_year"]),
            last=int(first["old_forecast_year"]) - 1,
        ),
        old_run=words.tonnes(first["old_forecast_t"]),
        run=words.tonnes(new["forecast_t"]),
        old_harvest=words.tonnes(old_t),
        harvest=words.tonnes(new_t),
        recruitment=words("bridge.recruitment", **levels) * (levels["old"] != levels["new"]),
    )
    notes = [change, _largest(words, lines, "forecast" if old_t == new_t else "harvest")]
    for kind in ("unfitted", "unconverged"):
        if count := int(first[f"{kind}_mixtures"]):
            notes.append(words(f"bridge.{kind}", count=count, total=int(first["mixtures"])))
    return notes


def _largest(words: Words, lines: list[dict[str, Any]], figure: str) -> str:
    if lines[0]["cause"] == "unexplained":
        return words("bridge.unexplained")
    column = f"{figure}_change_t"
    way = -1 if sum(one[column] for one in lines) < 0 else 1
    ranked = sorted(
        (one for one in lines if round(one[column])), key=lambda one: -way * one[column]
    )
    if not ranked:
        return words("bridge.unmoved", figure=words(f"bridge.{figure}"))
    # The largest in the direction of the change, and then the largest of the rest either way.
    shown = [ranked[0], *sorted(ranked[1:], key=lambda one: -abs(one[column]))[:1]]
    kind = "alone" if len(shown) == 1 else "with" if way * shown[1][column] > 0 else "against"
    named = {
        place: words(
            "bridge.share", cause=cause_name(words, one), change=_signed(words, one[column])
        )
        for place, one in zip(("first", "second"), shown, strict=False)
    }
    return words(f"bridge.largest_{kind}", figure=words(f"bridge.{figure}"), **named)


def _signed(words: Words, change_t: float) -> str:
    return "+" * (round(change_t) > 0) + words.tonnes(change_t)
