"""The quantities behind the advice, which must mix as well as the parameters."""

from clupea.arrays import Floats
from clupea.models.reconstruction import Reconstruction


def headline_quantities(draws: Reconstruction) -> dict[str, Floats]:
    quantities = {
        "spawning_biomass_t": draws.spawning_biomass_t[:, -1],
        "age4plus_t": draws.forecast.age4plus_t,
    }
    if draws.unfished_t is not None:
        quantities["unfished_biomass_t"] = draws.unfished_t
    if draws.stock_recruit is not None:
        quantities["steepness"] = draws.stock_recruit.steepness.mean(axis=1)
    if draws.population is not None:
        quantities["mean_m"] = draws.population.natural_mortality.mean(axis=(1, 2))
    return quantities
