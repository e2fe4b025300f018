"""The recipes of the bridge between two assessments, and of the influence of observations.

Refits are steps apart from their summaries, so that a changed control rule refits nothing.
"""

from typing import Annotated

from pydantic import BeforeValidator

from clupea.recipes.advising import GiveAdvice, PolicySettings
from clupea.recipes.base import Part, Recipe, Ref
from clupea.recipes.refitting import Pair, RefitMixtures, RefitWithout

Figures = Annotated[
    list[float | None], BeforeValidator(lambda values: [t if t == t else None for t in values])
]
"""The forecast, the harvest, the last biomass and B0, in tonnes. JSON has no NaN."""


class Published(Part):
    """What a results folder says of a stock."""

    advised: Figures
    at_mode: Figures | None = None
    """From the fits in its store, whichever code made them."""
    recruitment: str
    converged: bool


class End(Part):
    policy: PolicySettings
    advice: Published | Ref[GiveAdvice] | None
    """A folder's, this run's, or none for data that were cut short."""


class SummariseBridge(Recipe):
    step, rule = "bridge", "summarise_bridge"
    pair: Pair
    refits: Ref[RefitMixtures]
    first: End
    second: End
    backwards: bool
    """Whether the old assessment is the second of the pair."""
    code_changes: list[str]


class Place(Part):
    input_table: str
    year: int
    gear: str
    file: str
    sheet: str
    lines: str


class SummariseInfluence(Recipe):
    step, rule = "influence", "summarise_influence"
    refits: Ref[RefitWithout]
    advice: Ref[GiveAdvice]
    policy: PolicySettings
    places: list[Place]
    """Handed over, so that a change to another stock's values leaves this alone."""
