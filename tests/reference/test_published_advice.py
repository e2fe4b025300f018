import math

import numpy as np
import pytest

from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import Outlook, advise, weighted_outlook
from clupea.advice.production import surplus_production
from clupea.advice.settings import ControlRuleSettings
from clupea.config.files import read_config_file
from clupea.config.resolve import parse_config, stock_config
from clupea.inference.mode import fit_mode
from clupea.models.registry import build_model
from tests.outside_data import ROOT, outside
from tests.reference import published
from tests.running import BC_2009, read_table
from tests.stocks import stocks_in

PRINTED_RULES = [
    *((stock, *row[2:]) for stock, row in published.CLEARY_2010.items()),
    ("A2W", *published.CLEARY_2010_A2W_MODEL_A),
]


@pytest.mark.parametrize(("stock", "runs_t", "harvests_t"), PRINTED_RULES)
def test_every_harvest_of_2010_follows_from_its_run(stock, runs_t, harvests_t):
    rule = control_rule(stock, ControlRuleSettings())
    np.testing.assert_allclose(rule.harvest_t(runs_t), harvests_t, atol=0.5)


@pytest.mark.parametrize("stock", published.HAIST_1988)
def test_every_catch_of_1988_follows_from_the_printed_forecasts(stock):
    *by_model, run_t, catch_t = published.HAIST_1988[stock]
    settings = stock_config(parse_config(read_config_file(ROOT / "config/bc-1987.yaml")), stock)
    outlooks = {
        model: Outlook(0, 0, 1000 * np.array(runs), math.nan, math.nan, np.ones(3))
        for model, runs in zip(("age1987", "escapement"), by_model, strict=True)
    }
    rule = control_rule(stock, settings.control_rule)
    harvests = advise(weighted_outlook(outlooks, settings.weights), rule, 0, settings.recruitment)
    (chosen,) = (harvest for harvest in harvests if harvest.chosen)
    assert (chosen.forecast_t, chosen.harvest_t) == pytest.approx((run_t, catch_t), abs=5.001)


@pytest.mark.parametrize(("stock", "published_t"), published.CLEARY_2010_BIOMASS_T.items())
def test_hcam_on_complete_data_is_near_the_2009_assessment(stock, published_t):
    model = build_model("hcam", stocks_in(outside("external/bc-2011"))[stock].until(2009))
    mode = fit_mode(model)
    biomass_t = model.reconstruct(mode.point[None]).spawning_biomass_t[0, -1]
    assert mode.converged
    assert biomass_t == pytest.approx(published_t, rel=0.25 if stock in ("PRD", "SOG") else 0.05)


@pytest.mark.parametrize("name", ["hcam", "sca_am2"])
@pytest.mark.parametrize("stock", published.CLEARY_2010_BIOMASS_T)
def test_all_ten_peels_converge(stock, name):
    data = stocks_in(outside("external/bc-2011"))[stock]
    missed = [
        y for y in range(2001, 2011) if not fit_mode(build_model(name, data.until(y))).converged
    ]
    assert not missed


def test_production_follows_from_the_printed_biomass_and_catch():
    """The report prints thousand tonnes to two decimals, so four terms may each be 5 t out."""
    catch_t = {}
    for folder in (BC_2009, ROOT / "raw_data" / "seasons-2010-2016"):
        for row in read_table(folder / "catch.csv"):
            key = row["stock"], int(row["year"])
            catch_t[key] = catch_t.get(key, 0) + float(row["tonnes"])
    rows = read_table(outside("expected/kronlund2018_production.csv"))
    years, checked = range(1951, 2017), 0
    for stock, case in {(row["stock"], row["case"]) for row in rows}:
        own = {int(r["year"]): r for r in rows if (r["stock"], r["case"]) == (stock, case)}
        biomass_t, printed_t = (
            np.array([float(own.get(year, {}).get(column) or "nan") for year in years])
            for column in ("spawning_biomass_t", "production_t")
        )
        caught_t = np.array([catch_t.get((stock, year), 0) for year in years])
        errors_t = surplus_production(biomass_t, caught_t) - printed_t
        assert np.nanmax(np.abs(errors_t)) <= 20
        checked += np.isfinite(errors_t).sum()
    assert checked > 600
