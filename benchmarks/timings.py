"""The measurements of `make bench`, in CPU time."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import other_methods
from benchmarks.markdown import table
from benchmarks.released import CHECKOUT, RELEASE, Sampling, released_checkout
from benchmarks.sampling_rate import CHAINS, effective_draws
from clupea.arrays import Floats
from clupea.inference.chain import sample_chains
from clupea.inference.mode import Mode, find_mode, fit_mode
from clupea.inference.samplers import sampler_named
from clupea.inference.settings import ChainSettings
from clupea.models.interface import Model
from clupea.models.registry import build_model
from clupea.stock.data import StockData
from tests.outside_data import OUTSIDE_DATA
from tests.stocks import simulated_stock, stocks_in

REFERENCE = OUTSIDE_DATA / "external" / "iscam-cc-2017"
MODELS = ("sca_am2", "hcam", "sisca")
SEEDS = range(1, CHAINS + 1)


def seconds(work: Callable[[], object], calls: int, repeats: int) -> float:
    """The median over repeats, after one call that compiles or loads."""
    work()
    times = []
    for _ in range(repeats):
        started = time.process_time()
        for _ in range(calls):
            work()
        times.append((time.process_time() - started) / calls)
    return float(np.median(times))


def gradient_us(model: Model, point: Floats) -> float:
    """For each point, with the lanes full."""
    points = np.tile(point, (200, 1))
    return 1e6 * seconds(partial(model.density().at_each, points), 1, 25) / len(points)


def fresh_mode(name: str, data: StockData) -> Mode:
    """Tracing included."""
    return fit_mode(build_model(name, data))


def release(folder: Path) -> str:
    rows = []
    with released_checkout() as released:
        for name in MODELS:
            both = [Sampling(checkout, folder, name) for checkout in (CHECKOUT, released)]
            for sampling in both:
                sampling.start()
            # The release is slower, so it is stopped first and has company to its end.
            then, now = (sampling.stop() for sampling in both[::-1])
            pairs = zip(now, then, strict=True)
            rows.append(
                (name, *(f"{a:,.0f} against {b:,.0f}: {a / b:.1f} times" for a, b in pairs))
            )
    return table(
        (f"effective draws a second, against {RELEASE}", "biomass or B0", "worst parameter"), rows
    )


def models(folder: Path) -> str:
    rows, data = [], stocks_in(folder)["CC"]
    for name in MODELS:
        model = build_model(name, data)
        point = fit_mode(model).point
        alone_us = 1e6 * seconds(partial(model.density().at, point), 200, 25)
        gradient = (f"{us:.0f} µs" for us in (alone_us, gradient_us(model, point)))
        mode_s = seconds(partial(fresh_mode, name, data), 1, 7)
        rows.append((name, model.layout.size, *gradient, f"{mode_s:.2f} s"))
    gradients = ("one gradient alone", "each of four in lanes")
    return table(("model", "parameters", *gradients, "tracing, mode and Hessian"), rows)


def baselines(folder: Path) -> str:
    model, rows = build_model("sca_am2", stocks_in(folder)["CC"]), []
    peak = find_mode(model, fit_mode(model).point, jacobian=True)

    def own(name: str) -> list[Floats]:
        chains = sample_chains(model, peak, sampler_named(name), ChainSettings(), SEEDS)
        return [chain.points for chain in chains]

    other_methods.nutpie_draws(model, peak, 0)  # its imports are not timed
    for name, draw in {
        "random-walk Metropolis, 4 x 100,000 iterations": lambda: [
            other_methods.metropolis(model, peak, seed) for seed in SEEDS
        ],
        "nutpie, whitened by the same Hessian": lambda: [
            other_methods.nutpie_draws(model, peak, seed) for seed in SEEDS
        ],
        "emcee (`sampler: emcee`)": partial(own, "emcee"),
    }.items():
        started = time.process_time()
        points = np.array(draw())
        cpu_s = time.process_time() - started
        rows.append((name, *(f"{rate:.0f}" for rate in effective_draws(model, points) / cpu_s)))
    quasi_newton = partial(other_methods.quasi_newton, model)
    return (
        table(("sampler, on sca_am2's tape", "draws/s, biomass or B0", "worst parameter"), rows)
        + f"\n\nscipy's L-BFGS-B takes {seconds(quasi_newton, 1, 3):.1f} s to stop "
        f"at a largest gradient of {quasi_newton():.0e}, before any Hessian."
    )


def years(_: Path) -> str:
    rows = []
    for name in MODELS:
        stocks = (simulated_stock(1, name == "hcam", length).data for length in (60, 600))
        pairs = zip(*(_costs(name, data) for data in stocks), strict=True)
        rows.append((name, *(f"{a:,.0f} to {b:,.0f}: {b / a:.1f} times" for a, b in pairs)))
    costs = ("gradient in lanes (µs)", "tracing (ms)", "memory allocated (MB)")
    return table(("simulated stock, 60 to 600 years", *costs), rows)


def _costs(name: str, data: StockData) -> tuple[float, float, float]:
    model = build_model(name, data)
    tracemalloc.start()
    model.density()
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    tracing_ms = 1e3 * seconds(lambda: build_model(name, data).density(), 1, 3)
    return gradient_us(model, model.start()), tracing_ms, peak_mb
