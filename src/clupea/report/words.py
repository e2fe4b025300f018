"""The report's text and numbers in one language."""

import math
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from importlib.resources import files
from typing import Any

MISSING = "\N{EN DASH}"
_PARTS = ("", "-inputs", "-caveats", "-status", "-explain", "-document")


class Words:
    """Call it with a key of the catalogue, and the values that the text names."""

    def __init__(self, language: str) -> None:
        self.language = language
        self.strings: dict[str, Any] = {}
        for part in _PARTS:
            catalogue = files("clupea.report") / "strings" / f"{language}{part}.toml"
            self.strings |= _flattened(tomllib.loads(catalogue.read_text(encoding="utf-8")))
        self._marks = str.maketrans(
            {",": self("number.thousands"), ".": self("number.decimal"), "-": "\N{MINUS SIGN}"}
        )

    def __call__(self, key: str, /, **values: object) -> str:
        return str(self.strings[key]).format(**values)

    def term(self, kind: str, name: str) -> str:
        """What a code is called. A name that the user chose stays as it is."""
        return str(self.strings.get(f"{kind}.{name}", name))

    def models(self, names: Iterable[str]) -> str:
        return ", ".join(self.term("model", name) for name in dict.fromkeys(names))

    def number(self, value: float, decimals: int = 0) -> str:
        return self._written(value, f"z,.{decimals}f")

    def significant(self, value: float, digits: int = 4) -> str:
        """Without trailing zeros; a large number keeps all its whole digits."""
        if abs(value) >= 10 ** (digits - 1):
            return self.number(value)
        return self._written(value, f"z,.{digits}g")

    def tonnes(self, value: float) -> str:
        return self("number.tonnes", value=self.number(value))

    def percent(self, share: float, decimals: int = 0) -> str:
        if math.isnan(share):
            return MISSING
        return self("number.percent", value=self.number(100 * share, decimals))

    def rate(self, share: float) -> str:
        """A share that the user set, with as many digits as it has."""
        return self("number.percent", value=self.significant(100 * share))

    def chance(self, probability: float) -> str:
        """A finite sample of draws never shows that something is certain."""
        if probability < 0.01:
            return "<" + self.percent(0.01)
        return ">" + self.percent(0.99) if probability > 0.99 else self.percent(probability)

    def _written(self, value: float, style: str) -> str:
        if math.isnan(value):
            return MISSING
        return format(value, style).replace("inf", "\N{INFINITY}").translate(self._marks)


def legible(text: str) -> str:
    """Without the control characters that XML, and so SVG and xlsx, cannot hold."""
    return re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def _flattened(nested: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The leaves of nested mappings, by dotted key."""
    for name, value in nested.items():
        if isinstance(value, Mapping) and value:
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value
