"""The models by name. A new model is one folder and one line here."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from clupea.models.age1987.settings import Age1987Settings
from clupea.models.escapement.settings import EscapementSettings
from clupea.models.hcam.settings import HcamSettings
from clupea.models.sca.settings import Am1Settings, Am2Settings
from clupea.models.sisca.settings import SiscaSettings
from clupea.models.siscah.settings import DdmSettings, DimSettings
from clupea.settings import Settings

if TYPE_CHECKING:
    from clupea.models.interface import Model
    from clupea.stock.data import StockData


@dataclass(frozen=True)
class Registration:
    """A class is named, not imported, so that a job loads and depends on its own model alone."""

    address: str
    """What `binding.bind` takes."""
    settings: type[Settings]
    uncertainty: Literal["posterior", "bootstrap", "none"] = "posterior"
    files: dict[str, Path] = field(default_factory=dict)
    """The source of a user's model, by its name in the lineage."""
    modules: tuple[str, ...] = ()
    """The modules of clupea that the model's own source imports or is."""


def _shipped(folder: str, name: str, settings: type[Settings], uncertainty: Any) -> Registration:
    module = f"clupea.models.{folder}.model"
    return Registration(f"{module}:{name}", settings, uncertainty, modules=(module,))


MODELS = {
    "hcam": _shipped("hcam", "Hcam", HcamSettings, "posterior"),
    "sca_am1": _shipped("sca", "ScaAm1", Am1Settings, "posterior"),
    "sca_am2": _shipped("sca", "ScaAm2", Am2Settings, "posterior"),
    "escapement": _shipped("escapement", "Escapement", EscapementSettings, "none"),
    "age1987": _shipped("age1987", "Age1987", Age1987Settings, "bootstrap"),
    "sisca": _shipped("sisca", "Sisca", SiscaSettings, "posterior"),
    "siscah_dim": _shipped("siscah", "SiscahDim", DimSettings, "posterior"),
    "siscah_ddm": _shipped("siscah", "SiscahDdm", DdmSettings, "posterior"),
}


def build_model(name: str, data: "StockData", settings: Any = None) -> "Model":
    """Bind a model to a stock. `settings` is its settings object, a dict of them, or None."""
    from clupea.models.binding import bind  # reading the config needs no numba

    return bind(MODELS[name].address, data, dict(settings or {}))
