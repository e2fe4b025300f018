"""Effective draws a CPU second, from a process that samples until it is told to stop.

This file runs on the release's code too, so it uses only what both have.
"""

import itertools
import sys
import threading
import time
from pathlib import Path

import numpy as np
from arviz_stats.base import array_stats

from clupea.arrays import Floats
from clupea.inference import chain
from clupea.inference.mode import find_mode, fit_mode
from clupea.inference.posterior import headline_quantities
from clupea.inference.samplers import sampler_named
from clupea.inference.settings import ChainSettings
from clupea.models.interface import Model
from clupea.models.registry import build_model
from tests.stocks import stocks_in

CHAINS, LEAST_POSTERIORS = 4, 3


def effective_draws(model: Model, points: Floats) -> Floats:
    """Of (chains, D, N) points: the lesser of last-year biomass and B0, and the worst parameter."""
    headline = headline_quantities(model.reconstruct(np.concatenate(points)))
    leading = np.column_stack([headline["spawning_biomass_t"], headline["unfished_biomass_t"]])
    both = (leading.reshape(len(points), -1, 2), points)
    return np.array([array_stats.ess(q, chain_axis=0, draw_axis=1).min() for q in both])


def sample_until_stopped(folder: Path, name: str) -> None:
    model, nuts = build_model(name, stocks_in(folder)["CC"]), sampler_named("nuts")
    peak = find_mode(model, fit_mode(model).point, jacobian=True)

    def posterior(settings: ChainSettings, seeds: range) -> Floats:
        if hasattr(chain, "sample_chains"):
            chains = chain.sample_chains(model, peak, nuts, settings, seeds)
        else:
            chains = [chain.sample_chain(model, peak, nuts, settings, seed) for seed in seeds]
        return np.array([one.points for one in chains])

    effective_draws(model, posterior(ChainSettings(draws=20, warmup=50, max_thinning=1), range(2)))
    input("ready\n")
    listener = threading.Thread(target=sys.stdin.read)
    listener.start()
    effective, cpu_s = np.zeros(2), 0.0
    for first in itertools.count(1, CHAINS):
        started = time.process_time()
        points = posterior(ChainSettings(), range(first, first + CHAINS))
        cpu_s += time.process_time() - started
        effective += effective_draws(model, points)
        if first + CHAINS > LEAST_POSTERIORS * CHAINS and not listener.is_alive():
            break
    print(*effective / cpu_s)


if __name__ == "__main__":
    sample_until_stopped(Path(sys.argv[1]), sys.argv[2])
