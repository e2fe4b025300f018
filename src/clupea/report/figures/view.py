"""All that the figures of one stock are drawn from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from clupea.prepare.stock_data import StockData
from clupea.report.selection import Results
from clupea.report.words import Words


@dataclass(frozen=True)
class StockView:
    data: StockData
    results: Results
    words: Words
    advice_model: str
    spawn_sections: list[dict[str, Any]]

    @cached_property
    def advice(self) -> dict[str, Any] | None:
        return next(iter(self.results.records("advice", selected=True)), None)

    @cached_property
    def sampled_models(self) -> set[str]:
        """Their advice is from the posterior's median; that of the others is from the mode."""
        return set(self.results.rows("convergence")["model"])

    def model_name(self, model: str) -> str:
        return self.words.term("model", model)
