"""Haida Gwaii beside sca_am2, which reproduces DFO's own fits."""

import numpy as np
import pytest

from benchmarks.comparisons.sisca import OPEN_SPAWN_FILE, TABLES, haida_gwaii
from clupea.inference.mode import find_mode
from clupea.models.registry import build_model
from tests.outside_data import outside


def at_mode(name, data):
    model = build_model(name, data)
    mode = find_mode(model)
    assert mode.converged
    assert mode.max_gradient < 0.01
    return model.describe(model.layout.values(mode.point))


@pytest.mark.parametrize(("by_section", "areas"), [(False, 1), (True, 3)])
def test_converges_at_a_biomass_of_the_order_of_sca_am2(by_section, areas):
    outside(TABLES), outside(OPEN_SPAWN_FILE)
    data = haida_gwaii(by_section)
    fit, other = at_mode("sisca", data), at_mode("sca_am2", data)
    assert fit.population.area_biomass_t.shape == (61, areas)
    ratio = fit.spawning_biomass_t / other.spawning_biomass_t
    assert 0.5 < np.median(ratio) < 2
    # Both models take the dive survey as absolute, so here they must agree year by year.
    assert np.abs(np.log(ratio[data.years >= 1988])).max() < np.log(2)


def test_three_areas_can_be_peeled():
    outside(TABLES), outside(OPEN_SPAWN_FILE)
    data = haida_gwaii(by_section=True)
    for last_year in (2006, 2010):
        assert at_mode("sisca", data.until(last_year)).spawning_biomass_t.size == last_year - 1950
