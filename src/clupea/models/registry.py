"""The models by name. A new model is one folder and one line here."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, cast

from clupea.settings import Settings

if TYPE_CHECKING:
    from clupea.models.interface import Model
    from clupea.stock.data import StockData


@dataclass(frozen=True)
class Registration:
    """Classes are named, not imported, so that a job loads and depends on its own model alone."""

    folder: str
    model_class: str
    settings_class: str
    uncertainty: Literal["posterior", "bootstrap", "none"]

    @property
    def module(self) -> str:
        return f"clupea.models.{self.folder}.model"

    @property
    def address(self) -> str:
        """What `binding.bind` takes."""
        return f"{self.module}:{self.model_class}"

    @property
    def settings(self) -> type[Settings]:
        module = import_module(f"clupea.models.{self.folder}.settings")
        return cast(type[Settings], getattr(module, self.settings_class))


MODELS = {
    "hcam": Registration("hcam", "Hcam", "HcamSettings", "posterior"),
    "sca_am1": Registration("sca", "ScaAm1", "Am1Settings", "posterior"),
    "sca_am2": Registration("sca", "ScaAm2", "Am2Settings", "posterior"),
    "escapement": Registration("escapement", "Escapement", "EscapementSettings", "none"),
    "age1987": Registration("age1987", "Age1987", "Age1987Settings", "bootstrap"),
    "sisca": Registration("sisca", "Sisca", "SiscaSettings", "posterior"),
}


def build_model(name: str, data: "StockData", settings: Any = None) -> "Model":
    """Bind a model to a stock. `settings` is its settings object, a dict of them, or None."""
    from clupea.models.binding import bind

    return bind(MODELS[name].address, data, dict(settings or {}))
