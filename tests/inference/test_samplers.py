from functools import partial

import numpy as np
import pytest
from scipy import stats

from clupea.inference.chain import rough_ess, sample_chains
from clupea.inference.convergence import judge_chains
from clupea.inference.metric import refined_covariance
from clupea.inference.mode import find_mode
from clupea.inference.samplers import sampler_named
from clupea.inference.settings import ChainSettings
from clupea.models.registry import build_model
from tests.inference.known_model import BETA_SHAPES, CORRELATION, GAMMA_SHAPE, SDS, KnownModel
from tests.stocks import simulated_stock

SAMPLERS = ("nuts", "emcee")
QUANTILES = np.array([0.05, 0.25, 0.5, 0.75, 0.95])


def chain_of(model, sampler, seed=1, draws=8000):
    settings = ChainSettings(draws=draws, warmup=300)
    peak = find_mode(model, jacobian=True)
    return sample_chains(model, peak, sampler_named(sampler), settings, [seed])[0]


def assert_follows(draws, distribution):
    shares = (draws[:, None] < distribution.ppf(QUANTILES)).mean(axis=0)
    np.testing.assert_allclose(shares, QUANTILES, atol=0.025)


def test_the_mode_leaves_out_the_jacobian():
    model = KnownModel()
    mode = find_mode(model)
    assert mode.converged
    np.testing.assert_allclose(
        model.layout.values(mode.point), [0, 0, 0, 2 / 7, np.log(4)], atol=1e-4
    )
    np.testing.assert_allclose(mode.hessian[:3, :3], model.precision, rtol=1e-5)


def test_a_mode_against_an_edge_is_not_converged():
    assert not find_mode(KnownModel(wall=-1.0)).converged


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_draws_follow_the_known_distribution(sampler):
    model = KnownModel()
    values = np.array([model.layout.values(point) for point in chain_of(model, sampler).points])
    for column, sd in enumerate(SDS):
        assert_follows(values[:, column], stats.norm(scale=sd))
    np.testing.assert_allclose(np.corrcoef(values[:, :3].T), CORRELATION, atol=0.04)
    assert_follows(values[:, 3], stats.beta(*BETA_SHAPES))
    assert_follows(np.exp(values[:, 4]), stats.gamma(GAMMA_SHAPE))


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_steps_back_from_an_edge_and_says_so(sampler):
    chain = chain_of(KnownModel(wall=1.5), sampler, draws=4000)
    assert chain.points[:, 1].max() <= 1.5
    assert chain.divergent_transitions > 0
    assert_follows(chain.points[:, 1], stats.truncnorm(-np.inf, 1.5))


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_the_seed_alone_decides_the_draws(sampler):
    first, again, other = (chain_of(KnownModel(), sampler, seed, 40).points for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def assert_independent_of_company(model, sampler, settings):
    run = partial(sample_chains, model, find_mode(model, jacobian=True), sampler, settings)
    together = run(range(6))
    for seeds in ([3], [5, 1, 0]):
        for seed, chain in zip(seeds, run(seeds), strict=True):
            np.testing.assert_equal(vars(chain), vars(together[seed]))


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_no_bit_of_a_chain_depends_on_which_others_share_its_process(sampler):
    """Beside the wall, chains diverge and start again, so their lengths differ."""
    settings = ChainSettings(draws=40 if sampler == "emcee" else 600, warmup=50)
    assert_independent_of_company(KnownModel(wall=1.5), sampler_named(sampler), settings)


def test_nor_does_it_where_lanes_wait_for_a_solver():
    model = build_model("hcam", simulated_stock(1, in_periods=True, years=15).data)
    settings = ChainSettings(draws=20, warmup=50, max_thinning=2)
    assert_independent_of_company(model, sampler_named("nuts"), settings)


def test_metric_is_exact_for_a_normal_up_to_its_shrinkage():
    covariance = CORRELATION * 100
    points = np.random.default_rng(0).multivariate_normal(np.zeros(3), covariance, 30)
    factor = 0.8 * np.linalg.cholesky(covariance)
    gradients = points @ np.linalg.inv(covariance)
    refined = refined_covariance(points @ np.linalg.inv(factor).T, gradients @ factor)
    np.testing.assert_allclose(factor @ refined @ factor.T, covariance, atol=6)


def test_rough_ess_of_an_autoregression():
    noise = np.random.default_rng(0).standard_normal(40_000)
    series = np.convolve(noise, 0.8 ** np.arange(100))[:40_000]
    assert rough_ess(series[None, :, None])[0] == pytest.approx(40_000 * 0.2 / 1.8, rel=0.15)


def test_the_gate_fails_for_each_reason():
    good = np.random.default_rng(0).standard_normal((4, 500, 2))
    assert judge_chains(good, 0.004).converged
    assert not judge_chains(good, 0.005).converged
    assert not judge_chains(good + 0.2 * np.arange(4)[:, None, None], 0).converged
    assert not judge_chains(good[:, :60], 0).converged
    assert not judge_chains(0 * good, 0).converged
