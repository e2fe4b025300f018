"""All that the figures of one stock are drawn from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from clupea.report.figures import palette
from clupea.report.selection import Results
from clupea.report.words import Words
from clupea.stock.data import StockData
from clupea.stock.places import SpawnMap

KILO = 1000


@dataclass(frozen=True)
class StockView:
    data: StockData
    results: Results
    words: Words
    advice_model: str
    spawn_sections: list[dict[str, Any]]
    spawn_map: SpawnMap | None = None

    @cached_property
    def advice(self) -> dict[str, Any] | None:
        return next(iter(self.results.records("advice", selected=True)), None)

    @cached_property
    def sampled_models(self) -> set[str]:
        """Their advice is from the posterior's median; that of the others is from the mode."""
        return set(self.results.rows("convergence")["model"])

    def index_axis(self, model: str) -> tuple[str, float]:
        """The label and unit. A model may be fitted to an index of its own, not in tonnes."""
        rows = self.results.rows("index_fit", model=model)
        index_t = self.data.index_t[rows["year"].to_numpy(int) - self.data.years[0]]
        in_tonnes = not self.data.index_unit and np.allclose(rows["observed"], index_t)
        return ("index", KILO) if in_tonnes else ("relative", 1)

    def place_of(self, model: str) -> int:
        return palette.place_of(model, self._models)

    @cached_property
    def _models(self) -> set[str]:
        return set(self.results.rows("fits")["model"])

    def model_name(self, model: str) -> str:
        return self.words.term("model", model)
