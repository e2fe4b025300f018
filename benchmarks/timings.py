"""The measurements of `make bench`, in CPU time."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks import other_methods
from benchmarks.markdown import table
from clupea.arrays import Floats
from clupea.inference.chain import sample_chain
from clupea.inference.convergence import judge_chains
from clupea.inference.mode import Mode, find_mode, fit_mode
from clupea.inference.posterior import headline_quantities
from clupea.inference.samplers import sampler_named
from clupea.inference.settings import ChainSettings
from clupea.models.interface import Model
from clupea.models.registry import build_model
from clupea.stock.data import StockData
from tests.stocks import simulated_stock

CHAINS = 4
Draw = Callable[[Model, Mode, int], Floats]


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


def gradient_us(model: Model, point: Floats) -> tuple[float, float]:
    """Called from Python, and from compiled code as the sampler calls it."""
    from_python = seconds(partial(model.objective, point, np.empty(point.size)), 200, 25)
    compiled = seconds(other_methods.repeated_gradient(model, point, 200), 1, 25) / 200
    return 1e6 * from_python, 1e6 * compiled


def own_sampler(name: str) -> Draw:
    def draw(model: Model, peak: Mode, seed: int) -> Floats:
        return sample_chain(model, peak, sampler_named(name), ChainSettings(), seed).points

    brief = ChainSettings(draws=20, warmup=50, max_thinning=1)
    return lambda model, peak, seed: (
        draw(model, peak, seed)
        if seed
        else sample_chain(model, peak, sampler_named(name), brief, 0).points
    )


def effective_per_second(model: Model, draw: Draw) -> list[str]:
    """For the lesser of last-year biomass and B0, and for the worst parameter. Seed 0 compiles."""
    peak = find_mode(model, fit_mode(model).point, jacobian=True)
    draw(model, peak, 0)
    started = time.process_time()
    points = np.array([draw(model, peak, seed) for seed in range(1, CHAINS + 1)])
    elapsed = time.process_time() - started
    headline = headline_quantities(model.reconstruct(np.concatenate(points)))
    leading = np.column_stack([headline["spawning_biomass_t"], headline["unfished_biomass_t"]])
    rates = [
        judge_chains(q, 0).ess_bulk.min() / elapsed
        for q in (leading.reshape(CHAINS, -1, 2), points)
    ]
    return [f"{rate:.3g}" for rate in rates]


def models(data: StockData) -> str:
    rows = []
    for name in ("sca_am2", "hcam", "sisca"):
        model = build_model(name, data)
        gradient = (f"{us:.0f} µs" for us in gradient_us(model, fit_mode(model).point))
        mode = f"{seconds(partial(fit_mode, model), 1, 7):.3f} s"
        rows.append(
            (
                name,
                model.layout.size,
                *gradient,
                mode,
                *effective_per_second(model, own_sampler("nuts")),
            )
        )
    headings = (
        "model",
        "parameters",
        "gradient, from Python",
        "gradient, in the sampler",
        "mode and Hessian",
    )
    return table((*headings, "draws/s, biomass or B0", "draws/s, worst parameter"), rows)


def baselines(data: StockData) -> str:
    model = build_model("sca_am2", data)
    samplers = {
        "random-walk Metropolis, 4 x 100,000 iterations": other_methods.metropolis,
        "nutpie, whitened by the same Hessian": other_methods.nutpie_draws,
        "emcee (`sampler: emcee`)": own_sampler("emcee"),
    }
    rows = [(name, *effective_per_second(model, draw)) for name, draw in samplers.items()]
    quasi_newton = partial(other_methods.quasi_newton, model)
    return (
        table(("sampler, on the sca_am2 kernel", "draws/s, biomass or B0", "worst parameter"), rows)
        + f"\n\nImporting nutpie takes {other_methods.import_seconds('nutpie'):.1f} s, which every "
        f"chain's job would pay. scipy's L-BFGS-B takes {seconds(quasi_newton, 1, 3):.2f} s to stop "
        f"at a largest gradient of {quasi_newton():.0e}, before any Hessian."
    )


def years(_: StockData) -> str:
    rows = []
    for name in ("sca_am2", "hcam", "sisca"):
        sizes = [build_model(name, simulated_stock(1, name == "hcam", n).data) for n in (60, 600)]
        short, long = (gradient_us(model, model.start())[1] for model in sizes)
        rows.append((name, f"{short:.0f} µs", f"{long:.0f} µs", f"{long / short:.1f}"))
    return table(("gradient, simulated stock", "60 years", "600 years", "ratio"), rows)
