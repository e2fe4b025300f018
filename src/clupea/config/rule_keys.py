"""A control-rule key that its rule does not read would be ignored, and the harvest be wrong."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from clupea.advice.settings import KIND_OF_KEY, ControlRuleSettings, default_kind
from clupea.config.keys import StockConfig
from clupea.errors import ClupeaError


def check_rule_keys(written: Mapping[str, Any], parsed: StockConfig, stock: str) -> None:
    """For the run's settings (`stock` is empty) or one stock's. Inherited keys are not faults."""
    prefix = f"per_stock.{stock}." if stock else ""
    _check(written, parsed.control_rule.kind or default_kind(stock), prefix)
    for name, procedure in (written.get("closed_loop") or {}).get("procedures", {}).items():
        kind = procedure_rule(parsed, str(name)).kind or default_kind(stock)
        _check(procedure, kind, f"{prefix}closed_loop.procedures.{name}.")


def procedure_rule(stock: StockConfig, procedure: str) -> ControlRuleSettings:
    try:
        return stock.closed_loop.procedures[procedure].control_rule.over(stock.control_rule)
    except ValidationError as error:
        raise ClupeaError(
            f"Config: `closed_loop.procedures.{procedure}.control_rule`, laid over the stock's "
            f"`control_rule`: {error.errors()[0]['msg'].removeprefix('Value error, ')}."
        ) from None


def _check(section: Mapping[str, Any], kind: str, prefix: str) -> None:
    for key, value in (section.get("control_rule") or {}).items():
        if value is not None and KIND_OF_KEY.get(key, kind) != kind:
            raise ClupeaError(
                f"Config: `{prefix}control_rule.{key}` is not used by the {kind} rule. "
                f"Remove it, set it to null, or put `kind: {KIND_OF_KEY[key]}` beside it."
            )
