from dataclasses import fields, replace

import numpy as np
import pytest

from clupea.advice.caveats import Observation
from clupea.archive import digest_record
from clupea.explain.rows import TIMELESS, YEARLY, TwoRecords, without
from clupea.explain.shares import YEAR, Cause
from clupea.stock.data import AreaData, CatchAtAge, StockData
from tests.outside_data import ROOT
from tests.running import BC_2009
from tests.stocks import stocks_in

NEW_INDEX, NEW_AGES = Cause("spawn_index", "new"), Cause("age_composition", "new")


def changed(data, name, where, value):
    array = getattr(data, name).copy()
    array[where] = value
    return replace(data, **{name: array})


def test_every_field_of_a_stock_can_be_exchanged():
    """One that is missed here would move the advice with no cause to show for it."""
    parts = {"": StockData, "areas.": AreaData, "catch_at_age.": CatchAtAge}
    names = {prefix + field.name for prefix, kind in parts.items() for field in fields(kind)}
    whole = {*TIMELESS, *(f"{part}.{name}" for part, own in TIMELESS.items() for name in own)}
    assert names - YEARLY.keys() - whole == {"stock", "years", "ages", "gears", "age_samples"}


def test_revised_rows_are_told_from_new_ones_and_taken_apart():
    full = stocks_in(BC_2009)["SOG"]
    old = changed(changed(full.until(2008), "index_t", -3, 1234), "age_counts", (-1, 1), 0)
    records = TwoRecords(old, full)
    assert records.changes == {
        YEAR: [2009],
        Cause("catch", "new"): [2009],
        Cause("spawn_index", "revised"): [2006],
        NEW_INDEX: [2009],
        NEW_AGES: [2008, 2009],
        Cause("weight_at_age", "new"): [2009],
    }
    mixed = records.mixed(frozenset([YEAR, NEW_INDEX]))
    assert mixed.index_t[-4:].tolist() == [1234, *full.index_t[-3:]]
    assert not mixed.catch_t[-1].any() and not mixed.age_counts[-1].any()
    assert not mixed.age_counts[-2, 1].any()
    assert np.isnan(mixed.observed_weight_g[-1]).all()
    revised = records.mixed(frozenset([Cause("spawn_index", "revised")]))
    assert revised.index_t.tolist() == full.index_t[:-1].tolist()


@pytest.mark.parametrize("folder", ["bc-2009", "bc-1987", "simulated-areas"])
def test_all_the_new_rows_together_make_the_new_record(folder):
    full = replace(next(iter(stocks_in(ROOT / "raw_data" / folder).values())), age_samples=None)
    revision = Cause("catch", "revised")
    records = TwoRecords(changed(full.until(full.last_year - 2), "catch_t", (0, 0), 7), full)
    mixed = records.mixed(frozenset(records.changes) - {revision})
    assert digest_record(mixed) == digest_record(changed(full, "catch_t", (0, 0), 7))


def test_a_record_starts_with_the_earliest_rows_that_it_holds():
    full = stocks_in(BC_2009)["SOG"]
    arrays = {name: getattr(full, name) for name in ["years", *YEARLY] if "." not in name}
    late = replace(full, **{name: v[5:] for name, v in arrays.items() if v is not None})
    records = TwoRecords(changed(late, "index_t", -1, 1), full)
    assert records.mixed(frozenset([Cause("spawn_index", "revised")])).years[0] == 1956
    assert records.mixed(frozenset([NEW_INDEX])).index_t[0] == full.index_t[0]


def test_an_observation_is_left_out_of_its_areas_too():
    (data,) = stocks_in(ROOT / "raw_data" / "simulated-areas").values()
    t, g = np.argwhere(data.areas.age_counts.any(axis=(1, 3)))[-1]
    less = without(data, Observation("age_composition", data.years[t], data.gears[g]))
    assert less.age_counts.sum() == data.age_counts.sum() - data.age_counts[t, g].sum()
    lost = data.areas.age_counts - less.areas.age_counts
    assert lost.sum() == data.areas.age_counts[t, :, g].sum() > 0
    assert np.isnan(
        without(data, Observation("spawn_index", data.last_year)).areas.index_t[-1]
    ).all()
