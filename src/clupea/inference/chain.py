"""Chains of any sampler: each settles from its own start, then draws until it has mixed."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.special import ndtri

from clupea.arrays import Bools, Floats
from clupea.autodiff.lanes import LANES
from clupea.inference.coordinates import Coordinates
from clupea.inference.headline import headline_quantities
from clupea.inference.mode import Mode
from clupea.inference.pilot import FIRST_STEP, ROUGH_ACCEPT, Tuning, dispersed, tune
from clupea.inference.settings import ChainSettings
from clupea.inference.walkers import Moves, Sampler, Stretch
from clupea.models.interface import Model

_SETTLING = 0.1  # of the warm-up
_DIVERGENCE_LIMIT, _RETRIES, _RETRY_STEP = 0.004, 2, 0.7
_GROWTH = 0.25
# Of `draws`, for the worst parameter. With less, R-hat misses 1.01 by chance in many posteriors.
_EFFECTIVE_SHARE = 0.24
_LONGEST_STRETCH = 250  # a lane that is done waits for the others' stretches to end


@dataclass(frozen=True)
class Chain:
    points: Floats  # (D, N), walker after walker
    diverged: Bools  # (D,)
    transitions: int  # after warm-up and before thinning
    divergent_transitions: int
    gradient_calls: int  # warm-up included
    step_size: float


def sample_chains(
    model: Model, mode: Mode, sampler: Sampler, settings: ChainSettings, seeds: Sequence[int]
) -> list[Chain]:
    """A chain for each seed. No bit of one depends on the other seeds, or on their order.

    `mode` is that of the sampled density; the Hessian there gives the first metric.
    """
    space = Coordinates(model, mode.point)
    tuning = tune(space, sampler, settings)
    runs = []
    for rng in map(np.random.default_rng, seeds):
        start = dispersed(space, tuning.whitened, sampler.walkers, rng)
        runs.append(_run(model, space, tuning, tuning.whitened.positions_of(start), settings, rng))
    waiting, chains = {run: next(run) for run in runs}, {}
    while batch := dict(islice(waiting.items(), LANES)):
        made = sampler.advance(tuning.whitened, list(batch.values()))
        for run, moves in zip(batch, made, strict=True):
            try:
                waiting[run] = run.send(moves)
            except StopIteration as finished:
                chains[run] = finished.value
                del waiting[run]
    return [chains[run] for run in runs]


def _run(
    model: Model,
    space: Coordinates,
    tuning: Tuning,
    start: Floats,
    settings: ChainSettings,
    rng: np.random.Generator,
) -> Generator[Stretch, Moves, Chain]:
    """One chain. It yields each stretch that it needs, so that others can share the lanes."""
    settling = math.ceil(_SETTLING * settings.warmup)
    moves = yield Stretch(start, settling, FIRST_STEP, rng, ROUGH_ACCEPT)
    step, retries, calls = tuning.step, 0, tuning.gradient_calls + moves.gradient_calls
    wanted = kept = math.ceil(settings.draws / len(start))
    longest = kept * settings.max_thinning
    pieces: list[Floats] = []
    diverged = moves.diverged[:, :0]
    while True:
        more = min(wanted - diverged.shape[1], _LONGEST_STRETCH)
        moves = yield Stretch(moves.positions[:, -1], more, step, rng)
        pieces.append(tuning.whitened.points_at(moves.positions))
        diverged, calls = np.hstack([diverged, moves.diverged]), calls + moves.gradient_calls
        if retries < _RETRIES and diverged.sum() > _DIVERGENCE_LIMIT * wanted * len(start):
            # What a user would do: count it all as warm-up, and go again with a smaller step.
            step, retries = step * _RETRY_STEP, retries + 1
            wanted, pieces, diverged = kept, [], diverged[:, :0]
        if (length := diverged.shape[1]) < wanted:
            continue
        points = space.points_at(np.concatenate(pieces, axis=1))
        if length == longest or _has_mixed(model, points, _EFFECTIVE_SHARE * settings.draws):
            break
        wanted = min(math.ceil((1 + _GROWTH) * length), longest)
    thinned = np.arange(kept) * length // kept
    return Chain(
        points=np.concatenate(points[:, thinned])[: settings.draws],
        diverged=np.concatenate(diverged[:, thinned])[: settings.draws],
        transitions=diverged.size,
        divergent_transitions=int(diverged.sum()),
        gradient_calls=calls,
        step_size=step,
    )


def _has_mixed(model: Model, points: Floats, least_ess: float) -> bool:
    """A sum of parameters, such as mean M, can mix more slowly than any one of them."""
    if rough_ess(points).min() < least_ess:
        return False
    quantities = headline_quantities(model.reconstruct(np.concatenate(points))).values()
    ess = rough_ess(np.column_stack(list(quantities)).reshape(*points.shape[:2], -1))
    return bool(np.all((ess == 0) | (ess >= least_ess)))  # a fixed quantity has none


def rough_ess(points: Floats) -> Floats:
    """Geyer's effective sample size by parameter, from the normal scores of (W, D, N) draws.

    It only decides when a chain stops, and spares the job ArviZ's import. The verdict is ArviZ's.
    """
    walkers, length = len(points), points.shape[1] // 2 * 2
    series = points[:, :length].transpose(2, 0, 1).reshape(-1, walkers * length)
    scores, shares = (
        np.empty(series.shape),
        (np.arange(walkers * length) + 0.5) / (walkers * length),
    )
    np.put_along_axis(scores, series.argsort(), ndtri(shares), axis=1)
    padded = 1 << (2 * length - 1).bit_length()
    power = np.abs(np.fft.rfft(scores.reshape(-1, walkers, length), padded)) ** 2
    covariance = np.fft.irfft(power.sum(axis=1), padded)[:, :length]
    pairs = (covariance[:, 0::2] + covariance[:, 1::2]) / covariance[:, :1]
    time = 2 * np.minimum.accumulate(np.maximum(pairs, 0), axis=1).sum(axis=1) - 1
    ess: Floats = np.where(np.ptp(series, axis=1), walkers * length / np.maximum(time, 0.1), 0)
    return ess
