"""A model's year as data, so that projections and equilibria follow the fitted dynamics."""

from dataclasses import dataclass

from clupea.arrays import Floats, Ints


@dataclass(frozen=True)
class Ponding:
    """Spawn on kelp: seined just before spawning, fish spawn in a pond and are let go."""

    product_share: float  # tonnes of product from a tonne of mature fish
    mortality: float
    beside_m: bool  # or in place of the rest of the year's M


@dataclass(frozen=True)
class Season:
    """A year of K periods, over G gears and A ages.

    Available fish pass through the periods; the rest suffer natural mortality alone and rejoin
    them at the year's end.
    """

    ages: Ints  # (A,)
    weight_g: Floats  # (T, A) as the model uses them
    availability: Floats  # (A,)
    spawner_share: Floats  # (A,) of available fish
    mortality_shares: Floats  # (K,) of the year's natural mortality; they sum to 1
    gear_period: Ints  # (G,)
    spawning_period: int  # fish spawn at the end of this period
    discrete: bool = False
    """False for Baranov catches. True for one gear a period, which takes the share
    1 - exp(-F) of the selected fish at the period's end."""
    movement: Floats | None = None  # (A, P, P) from row to column, at the start of the year
    recruitment_correlation: float = 0.0  # among areas
    assumed_cohorts: int = 0
    """Next year's youngest cohorts that the fit assumes, and that a projection draws afresh."""
    ponding: Ponding | None = None
