"""Against the output of DFO's iSCAM."""

import json

import numpy as np
import pytest

from clupea import api
from clupea.inference.mode import fit_mode
from clupea.models.registry import build_model
from tests.outside_data import outside
from tests.running import read_table
from tests.stocks import stocks_in

CENTRAL_COAST = "iscam-cc-2017 CC sca_am2"
CASES = (CENTRAL_COAST, "bc-2011 HG sca_am2", "bc-2011 HG sca_am1", "bc-2011 SOG sca_am2")


def case_named(case):
    folder, stock, name = case.split()
    expected = json.loads(outside("expected/iscam_modes.json").read_text())[case]
    return build_model(name, stocks_in(outside(f"external/{folder}"))[stock]), expected


def values_from_iscam(model, iscam):
    """The values for parameters as iSCAM reports them."""
    mortality = np.exp(np.cumsum([iscam["log_m"], *(iscam["m_nodes"] @ model.basis)]))
    first, cohort = model.shears(mortality)
    log_a50, log_spread = np.transpose(iscam["log_selectivity_a50_and_spread"])
    alike = ("log_r0", "steepness", "log_m", "rho", "precision")
    return model.layout.pack(
        {
            **{name: iscam[name] for name in alike},
            "log_first_numbers": iscam["log_initial_recruitment"] + first.mean(),
            "log_a50": log_a50,
            "log_spread": log_spread,
            "m_node": iscam["m_nodes"],
            "first_deviation": iscam["initial_deviations"] + first - first.mean(),
            "log_mean_cohort": iscam["log_mean_recruitment"] - cohort.mean(),
            "cohort_deviation": iscam["recruitment_deviations"] - cohort + cohort.mean(),
            "log_f": iscam["log_f_by_gear_then_year"],
        }
    )


def test_objective_and_components_at_iscams_parameters():
    model, expected = case_named(CENTRAL_COAST)
    point = model.layout.point(values_from_iscam(model, expected["parameters"]))
    assert model.objective(point, np.empty(point.size)) == pytest.approx(
        expected["objective"], abs=1e-4
    )
    assert model.components(point) == pytest.approx(expected["components"], abs=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_a_cold_start_reaches_iscams_mode(case):
    model, expected = case_named(case)
    mode = fit_mode(model)
    fit = model.reconstruct(mode.point[None])
    assert mode.converged
    assert mode.point.size == expected["n_parameters"]
    assert mode.objective == pytest.approx(expected["objective"], abs=0.01)
    found = {
        "spawning_biomass_t": fit.spawning_biomass_t[0],
        "unfished_biomass_t": fit.stock_recruit.unfished_biomass_t[0, 0],
        "steepness": fit.stock_recruit.steepness[0, 0],
        "q_surface": fit.catchability[0, 0],
        "q_dive": fit.catchability[0, 1],
    }
    for name, value in found.items():
        np.testing.assert_allclose(value, expected[name], rtol=1e-3, err_msg=name)


def test_central_coast_follows_kronlund_2018():
    model, _ = case_named(CENTRAL_COAST)
    biomass_t = api.fit(model.data, "sca_am2").spawning_biomass_t
    rows = read_table(outside("expected/kronlund2018_production.csv"))
    printed = [row for row in rows if (row["stock"], row["case"]) == ("CC", "AM2")]
    errors = [biomass_t[int(row["year"])] / float(row["spawning_biomass_t"]) - 1 for row in printed]
    assert np.median(np.abs(errors)) < 0.05


def test_both_samplers_agree_with_each_other_and_with_iscam():
    """A percentile p from a chain of effective size n has a standard error of sqrt(p (1 - p) / n)
    in probability. Each percentile has its own n: in the tails it is half the bulk's."""
    import arviz

    expected = json.loads(outside("expected/iscam_posterior.json").read_text())
    fitted = api.fit(case_named(CENTRAL_COAST)[0].data, "sca_am2")
    shares, draws = np.array([0.05, 0.5, 0.95]), []
    for sampler in ("nuts", "emcee"):
        posterior = api.sample(fitted, sampler=sampler, chains=6).posterior
        last_t, unfished_t = (
            posterior.spawning_biomass_t.sel(year=2017),
            posterior.unfished_biomass_t,
        )
        ordered = (unfished_t, last_t, last_t / unfished_t, posterior.steepness)
        draws.append(dict(zip(expected["bulk_ess"], (q.values for q in ordered), strict=True)))

    def ess(sample):
        return np.array([arviz.ess(sample, method="quantile", prob=share) for share in shares])

    def assert_near(sample, percentiles, other_ess, errors=3):
        error = np.sqrt(shares * (1 - shares) * (1 / other_ess + 1 / ess(sample)))
        below = (sample.ravel()[:, None] < percentiles).mean(axis=0)
        assert (np.abs(below - shares) < errors * error).all()

    for name, percentiles in expected["percentiles_5_50_95"].items():
        nuts, emcee = (sample[name] for sample in draws)
        assert_near(nuts, percentiles, expected["bulk_ess"][name])
        assert_near(emcee, percentiles, expected["bulk_ess"][name])
        # Twelve comparisons of fresh chains on each CPU type; the band is 0.017 in the tails.
        assert_near(nuts, np.quantile(emcee, shares), ess(emcee), errors=3.5)
