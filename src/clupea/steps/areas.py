"""The names of a reconstruction's areas in the result tables."""

from clupea.models.reconstruction import Population
from clupea.stock.data import StockData


def area_names(data: StockData, population: Population) -> tuple[str, ...]:
    """A model with one area describes the whole stock, whose name is empty."""
    several = population.area_biomass_t.shape[-1] > 1
    return data.areas.names if several and data.areas else ("",)
