"""The reconstruction of a model that has one area and a Beverton-Holt curve."""

import numpy as np

from clupea.arrays import Floats
from clupea.models.forecast import RECRUITMENT_AGE, forecast_run
from clupea.models.reconstruction import BevertonHolt, Population, Reconstruction
from clupea.models.season import Season


def describe_single_area(
    season: Season,
    *,
    numbers: Floats,
    spawners_t: Floats,
    natural_mortality: Floats,
    m_share_before_run: float,
    fishing_mortality: Floats,
    selectivity: Floats,
    curve: tuple[float, float, float, float],
    catchability: Floats,
) -> Reconstruction:
    """`numbers` is (T + 1, A); `curve` is B0, R0, steepness and the recruitment SD."""
    lag = int(season.ages[0])
    stock_recruit = BevertonHolt(*np.array(curve)[:, None])
    expected = np.full((spawners_t.size, 1), np.nan)
    expected[lag:] = stock_recruit.recruits(spawners_t[:-lag, None])
    age3 = numbers[:-1, RECRUITMENT_AGE - lag]
    mature_weight_g = season.availability * season.spawner_share * season.weight_g[-1]
    return Reconstruction(
        spawning_biomass_t=spawners_t,
        age3_strength=age3,
        catchability=catchability,
        forecast=forecast_run(
            season.ages,
            numbers[-1],
            age3,
            mature_weight_g,
            m_share_before_run * natural_mortality[-1],
        ),
        population=Population(
            recruits=numbers[:-1, :1],
            expected_recruits=expected,
            first_numbers=numbers[:1],
            next_numbers=numbers[-1:],
            area_biomass_t=spawners_t[:, None],
            natural_mortality=natural_mortality[:, None],
            fishing_mortality=fishing_mortality[:, None],
            selectivity=selectivity[None],
        ),
        stock_recruit=stock_recruit,
    )
