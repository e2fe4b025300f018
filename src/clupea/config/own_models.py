"""The users' models that a config names. Loading one runs its code, so this is never given values
that came from raw data or from stored results."""

import re
from collections.abc import Iterator, Mapping
from importlib.metadata import entry_points
from itertools import product
from pathlib import Path
from typing import Any

from clupea.advice.settings import WEIGHTED
from clupea.config.files import own_or_shipped
from clupea.config.keys import Config
from clupea.config.parsing import parse_over
from clupea.errors import ClupeaError
from clupea.models.registry import Registration

ENTRY_POINTS = "clupea.models"
_RESERVED = (WEIGHTED, "index", "perfect")  # the last two are estimates of the closed loop


def own_models(values: Mapping[str, Any], base: Path, *received: Path) -> dict[str, Registration]:
    """An installed model is loaded only if the config mentions it, and a file of its name wins.

    No file is run from the raw-data folder, or from the `received` ones."""
    files = parse_over(
        Config, Config(), {"model_files": values.get("model_files") or {}}
    ).model_files
    mentioned = set(_words(values)) - {*files, *Config.model_fields, *_RESERVED}
    installed = [point for point in entry_points(group=ENTRY_POINTS) if point.name in mentioned]
    if not files and not installed:
        return {}
    from clupea.own_models import finding  # reading any other config needs no science

    names = [*files, *(point.name for point in installed)]
    for name in names:
        if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
            raise ClupeaError(
                f"Config: `{name}` cannot name a model. Use up to 40 lower-case letters, digits "
                "and underscores, starting with a letter."
            )
        if name in (*Config.model_fields, *_RESERVED) or hasattr(Config, name):
            raise ClupeaError(
                f"Config: `{name}` cannot name your model: clupea uses it. Try `my_{name}`."
            )
        if names.count(name) > 1:
            raise ClupeaError(f"Two installed packages offer a model `{name}`. Remove one.")
    paths = {name: own_or_shipped(file, base) for name, file in files.items()}
    raw_data = own_or_shipped(str(values.get("raw_data") or Config().raw_data), base)
    for path, folder in product(paths.values(), (raw_data, *received)):
        if (path.parent.resolve() / path.name).is_relative_to(folder.resolve()):
            raise ClupeaError(
                f"Config: the model {path} lies in {folder}, and code is never run from a folder "
                "of data or results. If you trust the file, move it."
            )
    return {
        **{point.name: finding.from_entry_point(point) for point in installed},
        **{name: finding.from_file(name, path) for name, path in paths.items()},
    }


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for part in value:
            yield from _words(part)
    elif isinstance(value, str):
        yield from (word.strip() for word in value.split(","))
