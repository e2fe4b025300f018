"""The samplers by name. Each is imported only by the jobs that use it."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from clupea.inference.walkers import Sampler

SAMPLERS = {
    "nuts": ("clupea.inference.nuts", "NUTS"),
    "emcee": ("clupea.inference.ensemble", "EMCEE"),
}


def sampler_named(name: str) -> "Sampler":
    module, member = SAMPLERS[name]
    return cast("Sampler", getattr(import_module(module), member))
