"""The recipe of a fit."""

from clupea.recipes.base import ModelSource, Recipe, Ref


class OnModel(Recipe):
    """A step that builds its model."""

    model: ModelSource
    surface_q_from: "Ref[FitModel] | None"


class FitModel(OnModel):
    """A peel and a sensitivity case are fits too."""

    step, rule = "fit", "fit_model"


class OnFit(OnModel):
    fit: Ref[FitModel]
    seed: int
