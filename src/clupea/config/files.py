"""Reading config files, and finding the folders that they name."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel
from yaml.reader import ReaderError

from clupea.config.keys import Config
from clupea.config.loader import MisreadError, load_yaml
from clupea.config.parsing import section_changed
from clupea.errors import ClupeaError
from clupea.resources import BUNDLE
from clupea.settings import Settings

DEFAULT_CONFIG = BUNDLE / "config" / "config.yaml"
PROJECT_CONFIG = "config.yaml"


@dataclass(frozen=True)
class Folders:
    raw_data: Path
    results: Path
    store: Path
    base: Path
    """What the config's other paths start from."""
    document_template: Path | None = None


def read_config_file(path: Path) -> dict[str, Any]:
    try:
        saved = path.read_bytes()
        values = load_yaml(saved) or {}
    except MisreadError as error:
        raise ClupeaError(f"The config file {path}, {error}.") from None
    except OSError as error:
        raise ClupeaError(f"Cannot read the config file {path}: {error.strerror}.") from None
    except ReaderError as error:
        line = saved.count(b"\n", 0, error.position) + 1
        raise ClupeaError(
            f"The config file {path} has a character on line {line} that is not UTF-8 text. "
            "Save it as UTF-8."
        ) from None
    except yaml.YAMLError as error:
        problem = " ".join(str(error).replace('in "<byte string>", ', "at ").split())
        raise ClupeaError(f"The config file {path} is not valid YAML: {problem}") from None
    # A failed save leaves a blank file, and advice under the defaults would look right.
    if not isinstance(values, dict) or not saved.strip():
        raise ClupeaError(f"The config file {path} must hold `key: value` lines.")
    return values


def merge(base: Any, changes: Any, section: type[BaseModel] = Config) -> Any:
    """Sections key by key. A map is replaced whole: two files' `weights` must not be pooled."""
    if changes is None:
        return base
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    if "models" in changes and isinstance(by_stock := base.get("per_stock"), Mapping):
        # Or `--models` would do nothing for a stock that names its own.
        base = {**base, "per_stock": {name: _less_models(own) for name, own in by_stock.items()}}
    merged = {**base, **changes}
    for key in base.keys() & changes.keys():
        old, new = base[key], changes[key]
        if key not in section.model_fields:  # a user's model, whose keys are not yet known
            merged[key] = merge(old, new, Settings) if section is Config else new
        elif key == "per_stock":
            merged[key] = _merge_stocks(old, new)
        elif inner := section_changed(section, key, new):
            merged[key] = merge(old, new, inner)
    return merged


def _less_models(own: Any) -> Any:
    return (
        {key: v for key, v in own.items() if key != "models"} if isinstance(own, Mapping) else own
    )


def _merge_stocks(old: Any, new: Any) -> Any:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return {**old, **{name: merge(old.get(name), new[name]) for name in new}}
    return old if new is None else new


def configured_values(base: Path, configfile: Path | None) -> dict[str, Any]:
    """The defaults, then the config of a folder that `clupea init` made, then `configfile`."""
    values = read_config_file(DEFAULT_CONFIG)
    if (base / PROJECT_CONFIG).is_file():
        own = read_config_file(base / PROJECT_CONFIG)
        # Another tool's config.yaml is not ours to read.
        if "raw_data" in own or (base / "raw_data").is_dir():
            values = merge(values, {"raw_data": "raw_data"} | own)
    if configfile is not None:
        values = merge(values, read_config_file(own_or_shipped(configfile, base)))
    return values


def own_or_shipped(path: str | Path, base: Path) -> Path:
    """A path from `base`; but a shipped data set, config or model is found from anywhere."""
    given = Path(path).expanduser()
    is_example = len(given.parts) == 2 and given.parts[0] in (
        "raw_data",
        "config",
        "example_models",
    )
    if is_example and not (base / given).exists() and (BUNDLE / given).exists():
        return BUNDLE / given
    return base / given


def folders_of(config: Config, base: Path) -> Folders:
    for key in ("raw_data", "results", "store"):
        try:
            (base / Path(getattr(config, key) or "").expanduser()).resolve()
        except (RuntimeError, ValueError) as error:
            raise ClupeaError(f"Config: `{key}` is not a usable path: {error}") from None
    results = (base / Path(config.results).expanduser()).resolve()
    store = (base / Path(config.store).expanduser()).resolve() if config.store else None
    raw_data = own_or_shipped(config.raw_data, base).resolve()
    template = config.document_template
    styles = base / Path(template).expanduser() if template else None
    folders = Folders(raw_data, results, store or results / "store", base, styles)
    if raw_data in (folders.results, folders.store):
        raise ClupeaError(f"Results cannot be written into the raw-data folder {raw_data} itself.")
    return folders
