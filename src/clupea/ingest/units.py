"""Units of mass and length, as headers, cells and remarks state them."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache

from clupea.ingest.schema import Column, plain

_GRAMS = {
    "g|grams?|grammes?": 1.0,
    "kgs?|kilos?|kilograms?|kilogrammes?": 1e3,
    "t|mt|tonnes?|metrict(?:on(?:ne)?s?)?|tonnes?metriques?|tm": 1e6,
    "kt|kilotonnes?": 1e9,
    "lbs?|pounds?|livres?": 453.59237,
    "(?:us)?shorttons?|ustons?|tonnes?courtes?": 907_184.74,
    "longtons?": 1_016_046.9088,
    "oz|ounces?": 28.349523125,
    "tons?": math.nan,  # BC's older records are in short tons
}
_METRES = {
    "m|metres?|meters?": 1.0,
    "km|kilometres?|kilometers?": 1e3,
    "cm": 0.01,
    "ft|feet|pieds": 0.3048,
    "yds?|yards?|verges": 0.9144,
}
_SCALES = {"thousands?|milliers?|1?000s?|103": 1e3, "millions?|1000000|106": 1e6}
_SIZES = _GRAMS | _METRES
_SCALE = "|".join(_SCALES)
_UNIT = re.compile(rf"(?:in|en)?(?:x?({_SCALE})(?:of|de)?)?({'|'.join(_SIZES)})?(?:x({_SCALE}))?")
_FISH = re.compile(r"n|no|nb|counts?|numbers?(offish)?|fish|nombres?|poissons|individuals")
_LONGEST_UNIT_WORDS = 4


def unit_factor(text: str, column: Column) -> float | None:
    """What a value in the unit `text` is multiplied by, to be in the column's own.

    None if `text` is no unit for this column, and NaN if it could be more than one."""
    if column.name == "count":
        return 1.0 if _FISH.fullmatch(plain(text)) else None
    return _factor(plain(text), column.unit)


@lru_cache(4096)
def _factor(text: str, own_unit: str) -> float | None:
    sizes = next((one for one in (_GRAMS, _METRES) if _size(own_unit, one)), None)
    stated = _UNIT.fullmatch(text)
    if not (sizes and stated and any(stated.groups())):
        return None
    size, own_size = _size(stated[2] or own_unit, sizes), _size(own_unit, sizes)
    scale = _size(stated[1] or stated[3] or "", _SCALES) or 1.0
    return size and own_size and scale * size / own_size


def _size(word: str, sizes: dict[str, float]) -> float | None:
    return next((size for names, size in sizes.items() if re.fullmatch(names, word)), None)


def words_of(text: str) -> list[str]:
    """`CatchKg`, `catch_kg` and `Catch (kg)` alike."""
    return [
        plain(word)
        for word in re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    ]


@lru_cache(4096)
def name_and_unit(cell: str) -> list[tuple[str, str]]:
    """The ways to read a header as a name and then a unit, the longest unit first."""
    words = words_of(cell)
    starts = range(max(0, len(words) - _LONGEST_UNIT_WORDS), len(words))
    splits = [("".join(words[:start]), "".join(words[start:])) for start in starts]
    return [(name, unit) for name, unit in splits if _UNIT.fullmatch(unit) or _FISH.fullmatch(unit)]


def units_mentioned(text: str, column: Column) -> Iterator[tuple[str, float]]:
    """Each unit that free text gives the values, with its factor.

    `Catch in kg` gives one. `Converted from kg` and `includes 300 kg of samples` do not."""
    words, start = words_of(text[:1000]), 0
    if any(word.startswith(("conver", "original")) for word in words):
        return
    while start < len(words):
        for end in range(min(len(words), start + _LONGEST_UNIT_WORDS), start, -1):
            unit = words[start:end]
            factor = _factor("".join(unit), column.unit)
            # Alone, a letter is an initial, a number is a number, and a pound holds herring.
            vague = unit[-1].isdigit() or unit in (["g"], ["m"], ["t"], ["pound"])
            if factor is not None:
                before = words[start - 1] if start else ""
                if not (vague or before.isdigit() or before == "from"):
                    yield " ".join(unit), factor
                start = end - 1
                break
        start += 1
