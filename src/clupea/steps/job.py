"""What a step is given. A step is a module with `run(job)`, and perhaps `warm_up(job)`.

`warm_up` imports and compiles, so that `run` is timed on its own work.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from clupea.archive import load_record
from clupea.errors import CannotFitError
from clupea.stock.data import StockData


@dataclass(frozen=True)
class Job:
    stock: str
    model: str
    settings: dict[str, Any]
    seed: int
    inputs: dict[str, Path]
    failures: dict[str, dict[str, str]]
    """The code and message of each input that could not be computed."""
    raw_files: dict[str, Path]
    data_file: Path
    last_year: int
    output: Path

    @cached_property
    def data(self) -> StockData:
        return load_record(StockData, self.data_file).until(self.last_year)

    def require(self, role: str) -> None:
        """If that input could not be computed, neither can this result."""
        if role in self.failures:
            raise CannotFitError(**self.failures[role])

    def input(self, role: str) -> Path:
        """The folder of an input, which is required."""
        self.require(role)
        return self.inputs[role]

    def has(self, role: str) -> bool:
        return role in self.inputs and role not in self.failures

    def roles(self, kind: str) -> list[str]:
        """The roles written `kind/...`, in the plan's order."""
        return [role for role in self.inputs if role.startswith(f"{kind}/")]
