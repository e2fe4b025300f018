"""What a file cannot say about itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ReadOptions:
    """The `data` settings of the same names."""

    decimal_mark: str = "auto"
    date_order: str = "auto"
    encoding: str = "auto"
    youngest_age: int = 2
    oldest_age: int = 10
    index_units: Mapping[str, str] = field(default_factory=dict)
    iscam_stocks: Mapping[str, str] = field(default_factory=dict)
