"""Rows pasted twice, or summed without a label, in a table that has no key to show it.

Two slips can be alike, so what counts is how seldom chance would make so many alike.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from clupea.arrays import Floats, Ints
from clupea.ingest.problems import Problem, error, shown, warning
from clupea.ingest.schema import Schema
from clupea.ingest.wording import say

# How many such repeats a file of this size would hold by chance.
_BEYOND_CHANCE, _UNLIKELY = 1e-3, 0.05
_COPIED_SHARE = 0.8


def repeat_problems(
    schema: Schema, frame: pd.DataFrame, contents: Ints, header_lines: list[int], **where: Any
) -> Iterator[Problem]:
    """`contents` are equal where rows are equal in every cell, read or not."""
    assert schema.amount
    counted = (frame[schema.amount] > 0).to_numpy()
    frame, codes = frame[counted], pd.factorize(contents[counted])[0]
    amounts, lines = frame[schema.amount].to_numpy(), frame["line"].to_numpy()
    keys = [name for name in schema.columns if name != schema.amount]
    if schema.name == "landings":
        yield from _unlabelled_totals(frame, **where)
    earlier = np.unique(codes, return_index=True)[1][codes]
    repeats = np.flatnonzero(earlier != np.arange(len(codes)))
    if not repeats.size:
        return
    sizes = frame.groupby(keys, dropna=False).size().to_numpy()
    log_pairs, log_chances = np.log((sizes * (sizes - 1) / 2).sum()), _log_chances(amounts)
    blocks = [*_runs(codes, earlier, repeats), *_doubled_seasons(frame, codes, repeats)]
    expected = [(log_pairs + log_chances[rows].sum(), rows) for rows in blocks]
    section = np.searchsorted(header_lines, lines)
    for number in np.unique(section[section > 0]):
        own = np.flatnonzero(section == number)
        if (copied := section[earlier[own]] < number).mean() >= _COPIED_SHARE:
            expected.append((-np.inf, own[copied]))
    log_expected, rows = min(expected, key=lambda found: (found[0], -len(found[1])))
    details = {"count": len(rows), "other_line": int(lines[earlier[rows[0]]])}
    where["line"] = int(lines[rows[0]])
    if log_expected == -np.inf or (len(rows) > 1 and log_expected < np.log(_BEYOND_CHANCE)):
        yield error("two_sources", say("error.pasted_twice", **details), **where)
    elif log_expected < np.log(_UNLIKELY):
        yield warning("repeated_rows", details, caveat="check_data", **where)


def _log_chances(amounts: Floats) -> Floats:
    """That another row has the same amount: from its digits, or from how common it is."""
    distinct, codes, counts = np.unique(amounts, return_inverse=True, return_counts=True)
    digits = np.array([len(f"{one:.6e}"[:8].replace(".", "").rstrip("0")) for one in distinct])
    chances: Floats = np.log(np.maximum(0.1**digits, (counts - 2) / len(amounts)))[codes]
    return chances


def _runs(codes: Ints, earlier: Ints, repeats: Ints) -> Iterator[Ints]:
    """Stretches of rows that follow an earlier stretch, row for row."""
    end = 0
    for start in repeats.tolist():
        if start >= end:
            lag, end = start - earlier[start], start + 1
            while end < min(len(codes), start + lag) and codes[end] == codes[end - lag]:
                end += 1
            yield np.arange(start, end)


def _doubled_seasons(frame: pd.DataFrame, codes: Ints, repeats: Ints) -> Iterator[Ints]:
    """A copy that was then sorted leaves each row of its season an even number of times."""
    even = np.bincount(codes)[codes] % 2 == 0
    season = [name for name in ("stock", "year") if name in frame]
    for rows in frame.groupby(season).indices.values():
        if even[rows].all():
            own = np.intersect1d(rows, repeats)
            yield own[np.sort(np.unique(codes[own], return_index=True)[1])]


def _unlabelled_totals(slips: pd.DataFrame, **where: Any) -> Iterator[Problem]:
    """A first or last slip that is the very sum of the others of its season, or of its gear."""
    for keys in (["stock", "year"], ["stock", "year", "gear_code"]):
        slips = slips.dropna(subset=keys)
        groups = slips.groupby(keys)
        count, place = groups["tonnes"].transform("size"), groups.cumcount()
        halves = np.isclose(groups["tonnes"].transform("sum"), 2 * slips["tonnes"], 1e-6, 0)
        found = slips.assign(count=count)[
            halves & (count > 2) & ((place == 0) | (place == count - 1))
        ]
        for row in found.head(1).to_dict("records"):
            where |= {"line": int(row["line"]), "value": shown(row["tonnes"])}
            if row["count"] > 3:
                yield error("total_row", say("error.total_of_slips"), **where)
            else:
                yield warning("may_be_total", {}, caveat="check_data", **where)
            return
