"""What a step is given beside its recipe.

A step is a module with `run(recipe, context)`. It may have `warm_up()`, which imports and
compiles, so that `run` is timed on its own work.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from clupea.archive import load_record
from clupea.errors import CannotFitError
from clupea.recipes.base import Recipe, Ref
from clupea.stock.data import StockData


@dataclass(frozen=True)
class Context:
    stock: str
    model: str
    data_file: Path
    last_year: int
    entries: Path
    raw: Path
    """The folder of users' files, each named by its SHA-256."""
    failures: Mapping[str, CannotFitError]
    """By key, the inputs that could not be computed."""
    output: Path

    @cached_property
    def data(self) -> StockData:
        return load_record(StockData, self.data_file).until(self.last_year)

    def failure(self, made: Ref[Recipe] | None) -> CannotFitError | None:
        return self.failures.get(made.key) if made else None

    def folder(self, made: Ref[Recipe]) -> Path:
        """If that input could not be computed, neither can this result."""
        if failure := self.failure(made):
            raise failure
        return self.entries / made.key
