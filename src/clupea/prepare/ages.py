"""The modelled range of ages."""

import pandas as pd

from clupea.prepare.reduction import Reduction


def within_ages(rows: pd.DataFrame, table: str, work: Reduction) -> pd.DataFrame:
    """Leave out the young, and move the old into the plus group."""
    youngest, oldest = work.settings.youngest_age, work.settings.oldest_age
    rows = work.keep(rows, rows["age"] >= youngest, table, f"younger than {youngest}")
    return rows.assign(age=rows["age"].clip(upper=oldest))
