"""Which source wins where two give the same thing."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from clupea.ingest.tables import Part


def names_part(pattern: str, part: Part) -> bool:
    """An entry of the ranking is a file, a pattern of files, or a table."""
    return pattern in (part.file, part.table) or fnmatchcase(part.file, pattern)


def part_ranks(parts: Sequence[Part], ranking: Sequence[str]) -> np.ndarray:
    """Lower is better. What the ranking does not name comes last, all equal."""
    ranks = [
        next((rank for rank, entry in enumerate(ranking) if names_part(entry, part)), len(ranking))
        for part in parts
    ]
    return np.array(ranks, dtype=np.int32)


def best_ranked(frame: pd.DataFrame, unit: list[str]) -> pd.DataFrame:
    """The rows of the best rank within each unit."""
    if frame["rank"].nunique() < 2:
        return frame
    return frame[frame["rank"] == frame.groupby(unit, dropna=False)["rank"].transform("min")]
