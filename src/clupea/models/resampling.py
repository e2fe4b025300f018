"""Random observations: new samples from known proportions, and bootstrap replicates."""

from dataclasses import replace

import numpy as np

from clupea.arrays import Floats
from clupea.stock.data import AgeSamples, StockData

CATCH_SD = 0.05  # the variance of 0.0025 in Haist et al. 1988


def proportions(counts: Floats) -> Floats:
    """Shares along the last axis; zeros where there is nothing to share."""
    totals = counts.sum(axis=-1, keepdims=True)
    shares: Floats = counts / np.where(totals > 0, totals, 1)
    return shares


def draw_ages(shares: Floats, sample_size: Floats, rng: np.random.Generator) -> Floats:
    """Proportions in multinomial samples of the given sizes; zeros where the size is 0."""
    fish = np.where(shares.sum(axis=-1) > 0, np.ceil(sample_size), 0).astype(np.int64)
    return proportions(rng.multinomial(fish, proportions(shares)).astype(np.float64))


def resample_observations(data: StockData, index_sd: Floats, rng: np.random.Generator) -> StockData:
    """Log-normal noise on index and catch, and ages drawn by sample and then by fish."""
    fish = data.age_counts.sum(axis=2)
    counts = draw_ages(data.age_counts, fish, rng) * fish[..., None]
    if data.age_samples is not None:
        _redraw_by_sample(data.age_samples, int(data.years[0]), counts, rng)
    index_noise = np.exp(index_sd * rng.standard_normal(data.years.size))
    catch_noise = np.exp(CATCH_SD * rng.standard_normal(data.catch_t.shape))
    return replace(
        data,
        index_t=data.index_t * index_noise,
        catch_t=data.catch_t * catch_noise,
        age_counts=counts,
        age_samples=None,
    )


def _redraw_by_sample(
    samples: AgeSamples, first_year: int, counts: Floats, rng: np.random.Generator
) -> None:
    for year, gear in sorted(set(zip(samples.year.tolist(), samples.gear.tolist(), strict=True))):
        taken = samples.counts[(samples.year == year) & (samples.gear == gear)]
        chosen = taken[rng.integers(len(taken), size=len(taken))]
        fish = chosen.sum(axis=1)
        counts[year - first_year, gear] = fish @ draw_ages(chosen, fish, rng)
