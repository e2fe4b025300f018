"""Settings that come with the raw data, in an iSCAM model folder. The config overrides them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

from pydantic import JsonValue

from clupea.config.files import merge
from clupea.config.keys import Config
from clupea.config.resolve import parse_config, stock_config
from clupea.errors import ClupeaError
from clupea.prepare.index import StatedSettings
from clupea.settings import flatten


def config_over_stated(
    config: Config, written: Mapping[str, JsonValue], stated: Sequence[StatedSettings]
) -> Config:
    """`written` is `config` as its files give it, without the defaults."""
    if not stated:
        return config
    try:
        values: dict[str, JsonValue] = reduce(merge, [*(p.values for p in stated), written], {})
        return parse_config(values, config.own_models)
    except ClupeaError as error:
        raise ClupeaError(f"From {', '.join(part.file for part in stated)}: {error}") from None


def origins(
    config: Config, written: Mapping[str, JsonValue], stock: str, stated: Sequence[StatedSettings]
) -> Iterator[dict[str, JsonValue]]:
    """Each key that a file states, its value there, and the value that is used."""
    if stated:
        settings = stock_config(config_over_stated(config, written, stated), stock)
        used = flatten(settings.model_dump(mode="json"))
        for part in stated:
            for key, value in flatten(part.values).items():
                yield {"key": key, "file": part.file, "stated": value, "used": used.get(key)}
