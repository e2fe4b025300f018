"""The base of every section of the config."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator


class Settings(BaseModel):
    """Immutable and closed to unknown keys."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _no_truth_values_as_numbers(cls, value: Any, info: ValidationInfo) -> Any:
        """YAML reads `yes` as true, which would pass for a harvest rate of 1."""
        annotation = cls.model_fields[info.field_name or ""].annotation
        if _holds_truth_value(value) and not _may_hold_truth_value(annotation):
            raise ValueError("true or false is not allowed here")
        return value


def flatten(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """By dotted key."""
    flat: dict[str, Any] = {}
    for name, value in values.items():
        nested = isinstance(value, dict)
        flat |= flatten(value, f"{prefix}{name}.") if nested else {prefix + name: value}
    return flat


def changed_keys(first: Mapping[str, Any], second: Mapping[str, Any]) -> list[str]:
    old, new = flatten(first), flatten(second)
    return sorted(key for key in old.keys() | new.keys() if old.get(key) != new.get(key))


def _holds_truth_value(value: Any) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return any(map(_holds_truth_value, value))
    return isinstance(value, bool)


def _may_hold_truth_value(annotation: Any) -> bool:
    """A section within makes this check for itself."""
    is_section = isinstance(annotation, type) and issubclass(annotation, Settings)
    admits = is_section or annotation is bool or annotation is Any
    return admits or any(map(_may_hold_truth_value, get_args(annotation)))
