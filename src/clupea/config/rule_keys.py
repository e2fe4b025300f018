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
    kind = parsed.control_rule.kind or default_kind(stock)
    _check(written.get("control_rule"), kind, f"{prefix}control_rule")
    for name, option in (written.get("options") or {}).items():
        kind = option_rule(parsed, str(name)).kind or default_kind(stock)
        _check(option, kind, f"{prefix}options.{name}")
    for name, procedure in (written.get("closed_loop") or {}).get("procedures", {}).items():
        kind = procedure_rule(parsed, str(name)).kind or default_kind(stock)
        where = f"{prefix}closed_loop.procedures.{name}.control_rule"
        _check(procedure.get("control_rule"), kind, where)


def procedure_rule(stock: StockConfig, procedure: str) -> ControlRuleSettings:
    rule = stock.closed_loop.procedures[procedure].control_rule
    return _laid_over(rule, stock, f"closed_loop.procedures.{procedure}.control_rule")


def option_rule(stock: StockConfig, option: str) -> ControlRuleSettings:
    return _laid_over(stock.options[option], stock, f"options.{option}")


def _laid_over(rule: ControlRuleSettings, stock: StockConfig, key: str) -> ControlRuleSettings:
    try:
        return rule.over(stock.control_rule)
    except ValidationError as error:
        raise ClupeaError(
            f"Config: `{key}`, laid over the stock's `control_rule`: "
            f"{error.errors()[0]['msg'].removeprefix('Value error, ')}."
        ) from None


def _check(rule: Mapping[str, Any] | None, kind: str, where: str) -> None:
    for key, value in (rule or {}).items():
        if value is not None and KIND_OF_KEY.get(key, kind) != kind:
            raise ClupeaError(
                f"Config: `{where}.{key}` is not used by the {kind} rule. "
                f"Remove it, set it to null, or put `kind: {KIND_OF_KEY[key]}` beside it."
            )
