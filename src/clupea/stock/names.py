"""The names of DFO's stocks, and safe file names for any stock."""

import hashlib
import re
import unicodedata

STOCK_NAMES = {
    "HG": "Haida Gwaii",
    "PRD": "Prince Rupert District",
    "CC": "Central Coast",
    "SOG": "Strait of Georgia",
    "WCVI": "West Coast of Vancouver Island",
    "A27": "Area 27",
    "A2W": "Area 2 West",
}
_OTHER_NAMES = {
    "HG": ("QCI", "Queen Charlotte Islands", "Îles de la Reine-Charlotte"),
    "PRD": ("Prince Rupert", "District de Prince Rupert"),
    "CC": ("Côte centrale",),
    "SOG": ("GS", "Georgia Strait", "Détroit de Georgie", "Détroit de Georgia"),
    "WCVI": ("West Coast Vancouver Island", "Côte ouest de l'île de Vancouver"),
    "A27": ("Zone 27",),
    "A2W": ("Area 2W", "Zone 2 Ouest"),
}


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name)).casefold()


_CODES = {
    _letters(name): code
    for code, full_name in STOCK_NAMES.items()
    for name in (code, full_name, *_OTHER_NAMES[code])
}


def stock_code(name: str) -> str:
    """DFO's code for any of a stock's names. A user's own code is trimmed and put in capitals."""
    tidy = " ".join(unicodedata.normalize("NFC", name).split())
    return _CODES.get(_letters(tidy), tidy.upper())


def file_stem(name: str) -> str:
    """A name that is harmless in a path or a shell word, and distinct for distinct names."""
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_]{0,31}", name):
        return name
    plain = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:24] or "stock"
    return f"{plain}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
