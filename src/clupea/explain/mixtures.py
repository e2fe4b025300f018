"""What differs between two assessments of a stock, and the assessments between them."""

from collections.abc import Callable
from functools import cached_property

from clupea.archive import unpacked_record
from clupea.errors import CannotFitError
from clupea.explain.rows import NEW, TABLES, TwoRecords
from clupea.explain.shares import YEAR, Cause, Mixture, routes, steps
from clupea.ingest.problems import year_spans
from clupea.recipes.refitting import Basis, Pair, Side
from clupea.settings import changed_keys
from clupea.stock.data import StockData

SETTINGS = "settings"
MODEL = Cause("model")


class Mixtures:
    """Of the causes that need a new fit. `until` gives this run's data up to a year."""

    def __init__(self, pair: Pair, until: Callable[[int], StockData]) -> None:
        def own(side: Side) -> StockData:
            return unpacked_record(StockData, side.data) if side.data else until(side.last_year)

        def crossed(side: Side) -> StockData | None:
            return unpacked_record(StockData, side.crossed) if side.crossed else None

        self._pair, self._ends = pair, (own(pair.first), own(pair.second))
        only_first_year = pair.data_keys == ["first_year"]
        self._reading = Cause("first_year" if only_first_year else "data", SETTINGS)
        (first, second), differ = self._ends, bool(pair.data_keys)
        # By whether the files are read with the second side's data settings.
        self._records: dict[bool, TwoRecords] = {}
        if other := crossed(pair.second) if differ else second:
            self._records[False] = TwoRecords(first, other)
        if other := crossed(pair.first):
            self._records[True] = TwoRecords(other, second)

    @cached_property
    def causes(self) -> dict[Cause, str]:
        """With the years or the keys that each touches, in the order in which they are shown."""
        first, second = self._pair.first.basis, self._pair.second.basis
        years = self._years
        found = {cause: year_spans(years[cause]) for cause in sorted(years, key=_shown_order)}
        if self._pair.data_keys:
            found[self._reading] = ", ".join(self._pair.data_keys)
        for name in sorted(first.models.keys() & second.models.keys()):
            if keys := changed_keys(first.models[name].settings, second.models[name].settings):
                found[Cause(name, SETTINGS)] = ", ".join(keys)
        if first.weights != second.weights:
            found[MODEL] = ", ".join(sorted({first.name, second.name}))
        return found

    @cached_property
    def routes(self) -> list[list[Mixture]]:
        last_year = self._pair.first.last_year
        later = {cause for cause, years in self._years.items() if max(years, default=0) > last_year}
        return routes(list(self.causes), frozenset(later - {YEAR}))

    @cached_property
    def to_fit(self) -> list[Mixture]:
        """The two ends come first. The order that is shown is fitted, sampled or not."""
        shown = steps(list(self.causes))
        between = (taken for route in self.routes for taken in route)
        return list(dict.fromkeys([shown[0], shown[-1], *shown, *between]))

    def data(self, taken: Mixture) -> StockData:
        if len(taken) in (0, len(self.causes)):
            return self._ends[bool(taken)]
        if (records := self._records.get(self._reading in taken)) is None:
            raise CannotFitError("settings", "these files cannot be read with these data settings")
        return records.mixed(taken)

    def basis(self, taken: Mixture) -> Basis:
        first, second = self._pair.first.basis, self._pair.second.basis
        if len(taken) in (0, len(self.causes)):
            return second if taken else first
        changed = {name: v for name, v in second.models.items() if Cause(name, SETTINGS) in taken}
        chosen, models = second if MODEL in taken else first, second.models | first.models | changed
        return Basis(name=chosen.name, weights=chosen.weights, models=models)

    def name(self, taken: Mixture) -> str:
        return " + ".join(" ".join(cause).strip() for cause in self.causes if cause in taken)

    @cached_property
    def _years(self) -> dict[Cause, list[int]]:
        years: dict[Cause, list[int]] = {}
        for records in self._records.values():
            for cause, own in records.changes.items():
                years[cause] = sorted({*years.get(cause, ()), *own})
        return years


def _shown_order(cause: Cause) -> tuple[int, int, str]:
    """Revisions, the year, and then what is new, as bridging runs are usually set out."""
    stage = 1 if cause == YEAR else 2 * (cause.part == NEW)
    return stage, TABLES.index(cause.name) if cause.name in TABLES else len(TABLES), cause.name
