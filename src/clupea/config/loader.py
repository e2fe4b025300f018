"""YAML as people type it: what PyYAML would misread without a word is refused or read as meant."""

import re
from itertools import pairwise
from typing import Any

import yaml

_MOST_NODES = 20_000
_INT, _TIMESTAMP = "tag:yaml.org,2002:int", "tag:yaml.org,2002:timestamp"


class MisreadError(ValueError):
    """Valid YAML that does not say what its writer meant."""


def load_yaml(saved: bytes) -> Any:
    """Given bytes, the parser recognises UTF-16 and byte-order marks itself."""
    loader = yaml.SafeLoader(saved)
    try:
        if (root := loader.get_single_node()) is None:
            return None
        waiting: list[tuple[str, yaml.Node]] = [("", root)]
        for _ in range(_MOST_NODES):
            if not waiting:
                return loader.construct_document(root)
            waiting += _checked(*waiting.pop(), loader)
        raise MisreadError("it is too large, or an alias refers to itself")
    except RecursionError:
        raise MisreadError("it is nested too deeply") from None
    finally:
        loader.dispose()


def _checked(key: str, node: yaml.Node, loader: yaml.SafeLoader) -> list[tuple[str, yaml.Node]]:
    """Check one node, and return those within it."""
    place = f"line {node.start_mark.line + 1}" + (f", `{key}`" if key else "")
    if isinstance(node, yaml.SequenceNode):
        if key.endswith("_t"):
            _refuse_thousands(place, node.value)
        return [(key, item) for item in node.value]
    if isinstance(node, yaml.MappingNode):
        seen = set()
        for name, _ in node.value:
            if isinstance(name, yaml.ScalarNode) and name.value in seen:
                raise yaml.YAMLError(f"line {name.start_mark.line + 1} gives `{name.value}` twice")
            seen.add(str(name.value))
        for (_, value), (name, after) in pairwise(node.value):
            if after.value == "":  # as in `{cutoff_t: 21,200}`
                _refuse_thousands(place, [value, name])
        names = [(key, name) for name, _ in node.value]
        return names + [(f"{key}.{name.value!s:.60}".lstrip("."), one) for name, one in node.value]
    if node.tag == _TIMESTAMP:
        raise MisreadError(f"{place}: {node.value} reads as a date; put it in quotes")
    if re.fullmatch(r"0\d+", node.value) and not getattr(node, "style", None):
        # Section 021 is 21, and not the octal for 17.
        node.tag, node.value = _INT, node.value.lstrip("0") or "0"
    if not node.tag.endswith((":merge", ":value")):
        try:
            value = loader.construct_object(node)
        except (ValueError, LookupError, AttributeError):
            value = b""
        if isinstance(value, bytes):
            raise MisreadError(f"{place}: {node.value:.60} cannot be read as a value")
    return []


def _refuse_thousands(place: str, items: list[yaml.Node]) -> None:
    """`[1,000, 2,500]` is four numbers, and so is `[0,100,200,300]`, which is meant."""
    texts = [item.value if isinstance(item, yaml.ScalarNode) else "" for item in items]
    tight = [b.start_mark.index - a.end_mark.index == 1 for a, b in pairwise(items)]
    wholes = [int(text) for text in texts if re.fullmatch(r"\d{1,9}", text)]
    is_list = (
        all(tight)
        and wholes == sorted(set(wholes))
        and (len(items) > 2 or min(wholes, default=0) >= 100)
    )
    for (first, second), joined in zip(pairwise(texts), tight, strict=True):
        grouped = joined and re.fullmatch(r"[1-9]\d{0,2},\d{3}(\.\d*)?", f"{first},{second}")
        if grouped and (second.startswith("0") or not is_list):
            raise MisreadError(
                f"{place}: {first},{second} reads as two numbers; write it without thousands "
                "separators, or put a space after the comma if two are meant"
            )
