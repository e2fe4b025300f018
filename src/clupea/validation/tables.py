"""One pass over every table."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from clupea.ingest.problems import Problem, error, shown
from clupea.ingest.schema import load_schemas
from clupea.ingest.tables import RawTables
from clupea.ingest.wording import say
from clupea.validation.ranking import best_ranked, names_part, part_ranks
from clupea.validation.relations import misspelt_names, relation_problems
from clupea.validation.values import value_problems


@dataclass(frozen=True)
class Validated:
    frames: dict[str, pd.DataFrame]  # the best-ranked rows, with their `rank`
    unusable: set[str]  # tables with an error, or without their parent table
    problems: list[Problem]


def validate_tables(raw: RawTables, ranking: Sequence[str]) -> Validated:
    ranks = part_ranks(raw.parts, ranking)
    ranked = {name: rows.assign(rank=ranks[rows["part"]]) for name, rows in raw.frames.items()}
    frames = {name: best_ranked(ranked[name], load_schemas()[name].ranked_by) for name in ranked}
    problems = [
        error(
            "unknown_source",
            say("error.unknown_source"),
            value=shown(entry),
            allowed=", ".join(sorted({part.file for part in raw.parts})),
        )
        for entry in ranking
        if not any(names_part(entry, part) for part in raw.parts)
    ]
    problems += misspelt_names(frames, raw)
    unusable = set(raw.unread)
    for table in frames:
        found = [*value_problems(table, ranked[table], raw), *relation_problems(table, frames, raw)]
        problems += found
        if any(problem.severity != "warning" for problem in found):
            unusable.add(table)
    return Validated(frames, unusable, problems)
