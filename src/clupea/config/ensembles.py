"""An ensemble's members, which the plan treats as models of their own."""

from collections.abc import Mapping

from clupea.advice.settings import ENSEMBLE, WEIGHTED
from clupea.config.keys import StockConfig
from clupea.config.parsing import parse_over
from clupea.errors import ClupeaError
from clupea.models.registry import Registration
from clupea.settings import Settings


def member_settings(
    stock: StockConfig, known: Mapping[str, Registration], prefix: str = ""
) -> dict[str, Settings]:
    """Each member's whole section. `prefix` leads the keys in messages."""
    ensemble, sections = stock.ensemble, {}
    taken = {name.lower() for name in (*known, ENSEMBLE, WEIGHTED)}
    for name, member in ensemble.members.items():
        where = f"{prefix}ensemble.members.{name}"
        # Some file systems ignore case, and each member has folders of its own.
        if name.lower() in taken:
            raise ClupeaError(f"Config: `{where}` has the name of a model or of another member.")
        taken.add(name.lower())
        kind, base = known[ensemble.model].settings, getattr(stock, ensemble.model)
        sections[name] = parse_over(kind, base, member.settings, (where, "settings"))
    return sections
