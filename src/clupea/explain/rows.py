"""A stock's data as rows of its input tables, which can be exchanged or left out."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from clupea.advice.caveats import Observation
from clupea.arrays import Bools, Ints
from clupea.explain.shares import YEAR, Cause, Mixture
from clupea.ingest.iscam.conventions import USUAL_INDEX_WEIGHT
from clupea.stock.data import SURVEYS, StockData

NEW, REVISED = "new", "revised"
Arrays = dict[str, NDArray[Any]]


class Yearly(NamedTuple):
    table: str
    axes: str
    blank: float = 0


YEARLY = {
    "catch_t": Yearly("catch", "TG"),
    "catch_withheld": Yearly("catch", "T"),
    "areas.catch_t": Yearly("catch", "TPG"),
    "areas.mixed_catch_t": Yearly("catch", "TG"),
    "catch_at_age.catch_number": Yearly("catch", "TG"),
    "index_t": Yearly("spawn_index", "T", np.nan),
    "index_survey": Yearly("spawn_index", "T"),
    "index_weight": Yearly("spawn_index", "T", 1),
    "blend": Yearly("spawn_index", "T", 1),
    "areas.index_t": Yearly("spawn_index", "TP", np.nan),
    "catch_at_age.relative_index": Yearly("spawn_index", "T", np.nan),
    "age_counts": Yearly("age_composition", "TGA"),
    "areas.age_counts": Yearly("age_composition", "TPGA"),
    "areas.mixed_age_counts": Yearly("age_composition", "TGA"),
    "catch_at_age.proportions": Yearly("age_composition", "TGA"),
    "catch_at_age.number_aged": Yearly("age_composition", "TG"),
    "catch_at_age.sample_weight": Yearly("age_composition", "TG"),
    "observed_weight_g": Yearly("weight_at_age", "TA", np.nan),
    "spawn_on_kelp_kg": Yearly("spawn_on_kelp", "T"),
    "areas.spawn_on_kelp_kg": Yearly("spawn_on_kelp", "TP"),
    "areas.mixed_spawn_on_kelp_kg": Yearly("spawn_on_kelp", "T"),
}
TABLES = tuple(dict.fromkeys(field.table for field in YEARLY.values()))
# What these fields hold for all years. If that differs, the field can only be exchanged whole.
TIMELESS = {
    "maturity": (),
    "index_unit": (),
    "ages_as_proportions": (),
    "areas": ("names",),
    "catch_at_age": ("ages", "weight_g"),
}


def without(data: StockData, left_out: Observation) -> StockData:
    gears = np.array([left_out.gear in ("", gear) for gear in data.gears])
    cells, arrays = np.outer(data.years == left_out.year, gears), _spread(data, data.years)
    for name, array in arrays.items():
        if YEARLY[name].table == left_out.table:
            array[_over(cells, name, array)] = YEARLY[name].blank
    return _built(data, data.years, arrays, data.index_weight is not None)


@dataclass(frozen=True)
class TwoRecords:
    """Two records of one stock, over the same ages. `second` ends no earlier than `first`."""

    first: StockData
    second: StockData

    @cached_property
    def changes(self) -> dict[Cause, list[int]]:
        """The years that each cause touches. A row is new if only one of the two has it."""
        later = self._years[self._years > self.first.last_year].tolist()
        found: dict[Cause, list[int]] = {YEAR: later} if later else {}
        found |= {Cause(name, REVISED): [] for name in self._whole}
        for name in self._shared:
            first, second = (arrays[name] for arrays in self._arrays)
            differ = ~((first == second) | (np.isnan(first) & np.isnan(second)))
            for part in (REVISED, NEW):
                cause = Cause(YEARLY[name].table, part)
                rows = (differ & self._cells(cause, name, first)).reshape(len(first), -1).any(1)
                if rows.any():
                    found[cause] = sorted({*found.get(cause, ()), *self._years[rows].tolist()})
        if self._years[0] < self._late_start and not self._before_late_start(found):
            found.setdefault(Cause("catch", NEW), []).insert(0, int(self._years[0]))
        return found

    def mixed(self, taken: Mixture) -> StockData:
        """The first record, with the rows of the causes `taken` from the second."""
        own = taken.intersection(self.changes)
        if len(own) in (0, len(self.changes)):
            return self.second if own else self.first
        arrays, frame = dict(self._arrays[0]), self.first
        for name in self._shared:
            for cause in (cause for cause in own if cause.name == YEARLY[name].table):
                cells = self._cells(cause, name, arrays[name])
                arrays[name] = np.where(cells, self._arrays[1][name], arrays[name])
        for part in (part for part in self._whole if Cause(part, REVISED) in own):
            frame = replace(frame, **{part: getattr(self.second, part)})
            arrays |= {name: v for name, v in self._arrays[1].items() if name.startswith(part)}
        early = self._before_late_start(self.changes)
        starts_early = early - own if self.first.years[0] < self._late_start else early & own
        kept = self._years >= (self._years[0] if starts_early else self._late_start)
        kept &= self._years <= (self.second if YEAR in own else self.first).last_year
        weighted = self.first.index_weight is not None or self.second.index_weight is not None
        return _built(frame, self._years[kept], {n: v[kept] for n, v in arrays.items()}, weighted)

    @cached_property
    def _years(self) -> Ints:
        return np.arange(min(self.first.years[0], self.second.years[0]), self.second.last_year + 1)

    @property
    def _late_start(self) -> int:
        return int(max(self.first.years[0], self.second.years[0]))

    def _before_late_start(self, changes: dict[Cause, list[int]]) -> set[Cause]:
        return {cause for cause, years in changes.items() if years and years[0] < self._late_start}

    @cached_property
    def _arrays(self) -> tuple[Arrays, Arrays]:
        return _spread(self.first, self._years), _spread(self.second, self._years)

    @cached_property
    def _whole(self) -> list[str]:
        def timeless(data: StockData, name: str) -> object:
            part, inner = getattr(data, name), TIMELESS[name]
            values = [getattr(part, field, None) for field in inner] or [part]
            return [np.asarray(value).tolist() for value in values]

        return [n for n in TIMELESS if timeless(self.first, n) != timeless(self.second, n)]

    @property
    def _shared(self) -> list[str]:
        return [name for name in self._arrays[0] if name.split(".")[0] not in self._whole]

    def _cells(self, cause: Cause, name: str, array: NDArray[Any]) -> Bools:
        new = _observed(self._arrays[0], cause.name) != _observed(self._arrays[1], cause.name)
        outside = (self._years < self._late_start) | (self._years > self.first.last_year)
        return _over((new | outside[:, None]) == (cause.part == NEW), name, array)


def _observed(arrays: Arrays, table: str) -> Bools:
    """(T, G), or (T, 1). A year without a catch has a catch of zero, which can be revised."""
    seen: Bools = np.ones((len(arrays["index_t"]), 1), bool)
    if table == "age_composition":
        seen = arrays["age_counts"].sum(axis=2) > 0
    elif table in ("spawn_index", "weight_at_age"):
        values = arrays["index_t" if table == "spawn_index" else "observed_weight_g"]
        seen = np.isfinite(values.reshape(len(values), -1)).sum(axis=1, keepdims=True) > 0
    return seen


def _over(cells: Bools, name: str, array: NDArray[Any]) -> Bools:
    """A choice by year and gear, in the shape of a field."""
    axes = YEARLY[name].axes
    chosen = cells if "G" in axes else cells[:, :1]
    shape = [{"T": len(cells), "G": chosen.shape[1]}.get(axis, 1) for axis in axes]
    return np.broadcast_to(chosen.reshape(shape), array.shape)


def _spread(data: StockData, years: Ints) -> Arrays:
    """A copy of each yearly field, blank in the years that the record lacks."""
    usual = np.array([USUAL_INDEX_WEIGHT[survey] for survey in SURVEYS])[data.index_survey]
    weight = usual if data.index_weight is None else data.index_weight
    data, arrays = replace(data, blend=data.surface_share, index_weight=weight), {}
    for name, field in YEARLY.items():
        part, _, inner = name.rpartition(".")
        if (values := getattr(getattr(data, part) if part else data, inner, None)) is not None:
            arrays[name] = np.full((years.size, *values.shape[1:]), field.blank, values.dtype)
            arrays[name][data.years - years[0]] = values
    return arrays


def _built(frame: StockData, years: Ints, arrays: Arrays, weighted: bool) -> StockData:
    """Without the single age samples, which only the bootstrap reads."""
    parts: dict[str, dict[str, Any]] = {"": {}}
    for name, array in arrays.items():
        part, _, inner = name.rpartition(".")
        parts.setdefault(part, {})[inner] = array
    own: dict[str, Any] = parts.pop("") | ({} if weighted else {"index_weight": None})
    own |= {name: replace(p, **parts[name]) for name in parts if (p := getattr(frame, name))}
    return replace(frame, years=years, age_samples=None, **own).with_surface_share(arrays["blend"])
