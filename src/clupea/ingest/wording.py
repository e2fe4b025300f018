"""Messages about the input, in English and able to be said again in French.

The words are in report/strings/*-inputs.toml, which the report shares.
"""

import tomllib
from functools import cache
from string import Formatter
from typing import Any

from clupea.resources import PACKAGE

LANGUAGES = ("en", "fr")


class Message(str):
    """English text that remembers its key in the catalogue, and the values that filled it."""

    key: str
    values: dict[str, Any]


@cache
def catalogue(language: str) -> dict[str, str]:
    path = PACKAGE / "report" / "strings" / f"{language}-inputs.toml"
    sections = tomllib.loads(path.read_text(encoding="utf-8"))
    texts = {f"{kind}.{key}": text for kind, own in sections.items() for key, text in own.items()}
    # The report has warnings as sentences. Here they follow a place and a colon.
    return {
        key: text[0].lower() + text[1:].removesuffix(".") if key.startswith("warning.") else text
        for key, text in texts.items()
    }


def say(key: str, /, **values: Any) -> Message:
    message = Message(catalogue("en")[key].format(**values))
    message.key, message.values = key, values
    return message


def worded(text: Any, language: str) -> Any:
    """A Message in `language`. Anything else, such as the user's own text, stays as it is."""
    if isinstance(text, float) and language == "fr":
        return f"{text:.15g}".replace(".", ",")
    if not isinstance(text, Message):
        return text
    values = {name: worded(value, language) for name, value in text.values.items()}
    return catalogue(language)[text.key].format(**values)


# The names in each warning's `details`.
WARNING_DETAILS = {
    key.removeprefix("warning."): tuple(
        dict.fromkeys(name for _, name, _, _ in Formatter().parse(text) if name)
    )
    for key, text in catalogue("en").items()
    if key.startswith("warning.")
}
