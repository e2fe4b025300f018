"""A control-rule key that its rule does not read would be ignored, and the harvest be wrong."""

from collections.abc import Mapping
from typing import Any

from clupea.advice.settings import KIND_OF_KEY, default_kind
from clupea.config.keys import StockConfig
from clupea.errors import ClupeaError


def check_rule_keys(written: Mapping[str, Any], parsed: StockConfig, stock: str) -> None:
    """For the run's settings (`stock` is empty) or one stock's. Inherited keys are not faults."""
    prefix = f"per_stock.{stock}." if stock else ""
    _check(written, parsed.control_rule.kind or default_kind(stock), prefix)
    for name, procedure in (written.get("closed_loop") or {}).get("procedures", {}).items():
        kind = parsed.closed_loop.procedures[str(name)].control_rule.kind or default_kind(stock)
        _check(procedure, kind, f"{prefix}closed_loop.procedures.{name}.")


def _check(section: Mapping[str, Any], kind: str, prefix: str) -> None:
    for key, value in (section.get("control_rule") or {}).items():
        if value is not None and KIND_OF_KEY.get(key, kind) != kind:
            raise ClupeaError(
                f"Config: `{prefix}control_rule.{key}` is not used by the {kind} rule. "
                f"Remove it, set it to null, or put `kind: {KIND_OF_KEY[key]}` beside it."
            )
