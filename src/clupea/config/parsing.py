"""Validating a mapping against a settings class, with messages that say what to write instead."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from types import NoneType
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from clupea.errors import ClupeaError

Section = TypeVar("Section", bound=BaseModel)


def parse_over(
    kind: type[Section], base: BaseModel, changes: Any, where: Sequence[str] = ()
) -> Section:
    """`base` with `changes` laid over it. `where` is the path of keys, for messages."""
    try:
        return kind.model_validate(_overlay(kind, base, changes))
    except ValidationError as error:
        lines = [_explain(kind, problem, where) for problem in error.errors()]
        raise ClupeaError("\n".join(dict.fromkeys(lines))) from None


def suggestion(word: object, known: Iterable[str]) -> str:
    choices = list(known)
    close = get_close_matches(str(word).lower(), choices, n=1) or get_close_matches(
        str(word), choices, n=1
    )
    return f"Did you mean `{close[0]}`?" if close else f"Allowed: {', '.join(choices)}."


def section_changed(kind: type[BaseModel], key: str, change: Any) -> type[BaseModel] | None:
    """The section that `change` lies over key by key, if it does not replace the value whole.

    Null leaves a section as it is, unless the section is one that null turns off."""
    annotation = kind.model_fields[key].annotation
    if NoneType in get_args(annotation):
        annotation = None if change is None else get_args(annotation)[0]
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return None


def _overlay(kind: type[BaseModel], base: BaseModel, changes: Any) -> Any:
    """A section keeps the keys that are not changed. Lists and maps are replaced whole."""
    if changes is None:
        changes = {}
    if not isinstance(changes, Mapping):
        return changes
    merged = {name: getattr(base, name) for name in kind.model_fields if hasattr(base, name)}
    for name, change in changes.items():
        current = merged.get(name)
        if isinstance(current, BaseModel) and section_changed(kind, name, change):
            change = _overlay(type(current), current, change)
        merged[name] = change
    return merged


def _explain(kind: type[BaseModel], problem: Any, where: Sequence[str]) -> str:
    path = [str(part) for part in problem["loc"] if "[" not in str(part)]
    key = ".".join([*where, *path]) or "the top level"
    if problem["type"] == "extra_forbidden":
        section = _section_at(kind, problem["loc"][:-1])
        return f"Config: unknown key `{key}`. {suggestion(path[-1], section.model_fields)}"
    message = problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "model_type":
        message = "should be a section of keys and values"
    given = "" if isinstance(problem["input"], dict) else f" (got {problem['input']!r:.60})"
    return f"Config: `{key}`: {message}{given}."


def _section_at(kind: type[BaseModel], path: Sequence[Any]) -> type[BaseModel]:
    for part in path:
        if part in kind.model_fields:
            kind = _section_in(kind.model_fields[part].annotation) or kind
    return kind


def _section_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)
