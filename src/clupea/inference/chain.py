"""One chain of any sampler: warm up from the mode, then draw until it has mixed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from clupea.arrays import Bools, Floats
from clupea.inference.metric import refined_covariance
from clupea.inference.mode import Mode
from clupea.inference.settings import ChainSettings
from clupea.inference.walkers import Move, Walkers
from clupea.inference.whitened import covariance_from, make_frame
from clupea.models.interface import Model

Sampler = Callable[[Model, np.random.Generator], Walkers]

# Shares of the warm-up: finding the bulk, two windows that refine the metric, and the step size.
_SETTLING, _WINDOWS, _FINAL = 0.06, (0.24, 0.5), 0.2
_WINDOW_ACCEPT = 0.8
_WARMUP_DIVERGENCE_LIMIT = 0.01
_DIVERGENCE_LIMIT, _RETRIES, _RETRY_STEP = 0.004, 2, 0.7
_GROWTH = 0.25
_LEAST_STEP = 0.03  # no step is small enough beside an edge, and tuning would chase it to zero
_STEP_JITTER = 0.2  # a fixed step can resonate with the period of a whitened normal
_EFFECTIVE_SHARE = 0.18  # of `draws`, for the worst parameter; R-hat <= 1.01 needs about this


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
    """A chain for each seed. Its draws do not depend on the other seeds."""
    return [sample_chain(model, mode, sampler, settings, seed) for seed in seeds]


def sample_chain(
    model: Model, mode: Mode, sampler: Sampler, settings: ChainSettings, seed: int
) -> Chain:
    """`mode` is that of the sampled density; its Hessian gives the first metric."""
    rng = np.random.default_rng(seed)
    walkers = sampler(model, rng)
    step, warmup = _warm_up(model, mode, walkers, settings, rng)
    kept = math.ceil(settings.draws / walkers.count)

    def more(count: float) -> list[Move]:
        return [walkers.move(_jittered(step, rng)) for _ in range(math.ceil(count))]

    moves, retries, longest = more(kept), 0, kept * settings.max_thinning
    while True:
        points = np.stack([move.points for move in moves], axis=1)
        if retries < _RETRIES and _divergence_rate(moves) > _DIVERGENCE_LIMIT:
            # What a user would do: count it all as warm-up, and go again with a smaller step.
            warmup += moves
            step, retries = step * _RETRY_STEP, retries + 1
            moves = more(kept)
        elif len(moves) < longest and rough_ess(points).min() < _EFFECTIVE_SHARE * settings.draws:
            moves += more(min(_GROWTH * len(moves), longest - len(moves)))
        else:
            break
    thinned = np.arange(kept) * len(moves) // kept
    diverged = np.stack([move.diverged for move in moves], axis=1)
    return Chain(
        points=np.concatenate(points[:, thinned])[: settings.draws],
        diverged=np.concatenate(diverged[:, thinned])[: settings.draws],
        transitions=diverged.size,
        divergent_transitions=int(diverged.sum()),
        gradient_calls=sum(move.gradient_calls for move in warmup + moves),
        step_size=step,
    )


def _divergence_rate(moves: list[Move]) -> float:
    return float(np.mean([move.diverged for move in moves]))


def rough_ess(points: Floats) -> Floats:
    """Geyer's effective sample size by parameter, from (W, D, N) draws.

    It only decides when a chain stops, and spares the job ArviZ's import. The verdict is ArviZ's.
    """
    length = points.shape[1] // 2 * 2
    centred = (points - points.mean(axis=(0, 1)))[:, :length]
    power = (np.abs(np.fft.rfft(centred, 2 * length, axis=1)) ** 2).sum(axis=0)
    covariance = np.fft.irfft(power, axis=0)[:length]
    pairs = (covariance[0::2] + covariance[1::2]) / np.maximum(covariance[0], 1e-300)
    time = 2 * np.minimum.accumulate(np.maximum(pairs, 0)).sum(axis=0) - 1
    ess: Floats = np.where(covariance[0] > 0, len(points) * length / np.maximum(time, 0.1), 0)
    return ess


def _warm_up(
    model: Model, mode: Mode, walkers: Walkers, settings: ChainSettings, rng: np.random.Generator
) -> tuple[float, list[Move]]:
    frame = make_frame(model, mode.point, covariance_from(mode.hessian))
    starts = [_dispersed(model, mode, frame.factor, rng) for _ in range(walkers.count)]
    walkers.place(frame, np.array(starts))
    step, moves = _tune(walkers, 0.1, _SETTLING * settings.warmup, _WINDOW_ACCEPT, rng)
    points, gradients = np.empty((2, 0, mode.point.size))
    for share in _WINDOWS:
        step, window = _tune(walkers, step, share * settings.warmup, _WINDOW_ACCEPT, rng)
        factor = frame.factor.astype(np.float64)
        whitened = np.concatenate([move.gradients for move in window])
        points = np.concatenate([points, *(move.points for move in window)])
        gradients = np.concatenate([gradients, np.linalg.solve(factor.T, whitened.T).T])
        covariance = refined_covariance(factor, points, gradients)
        frame = make_frame(model, points.mean(axis=0), covariance)
        walkers.place(frame, window[-1].points)
        moves += window
    target = settings.target_accept
    if _divergence_rate(window) > _WARMUP_DIVERGENCE_LIMIT:
        target = 1 - (1 - target) / 3
    step, final = _tune(walkers, step, _FINAL * settings.warmup, target, rng)
    return step, moves + final


def _dispersed(model: Model, mode: Mode, factor: np.ndarray, rng: np.random.Generator) -> Floats:
    """A draw from the normal approximation, pulled in until the posterior supports it."""
    offset, gradient = factor @ rng.standard_normal(mode.point.size), np.empty(mode.point.size)
    while model.objective(mode.point + offset, gradient, True) > mode.objective + offset.size + 5:
        offset *= 0.7
    start: Floats = mode.point + offset
    return start


def _tune(
    walkers: Walkers, step: float, iterations: float, target: float, rng: np.random.Generator
) -> tuple[float, list[Move]]:
    """Robbins-Monro on the log step size, averaged over the later half."""
    log_steps, moves = [math.log(step)], []
    for i in range(math.ceil(iterations)):
        moves.append(walkers.move(_jittered(math.exp(log_steps[-1]), rng)))
        change = 2 * (moves[-1].acceptance - target) / (i + 5) ** 0.6
        log_steps.append(max(log_steps[-1] + change, math.log(_LEAST_STEP)))
    return math.exp(np.mean(log_steps[len(log_steps) // 2 :])), moves


def _jittered(step: float, rng: np.random.Generator) -> float:
    return step * rng.uniform(1 - _STEP_JITTER, 1 + _STEP_JITTER)
