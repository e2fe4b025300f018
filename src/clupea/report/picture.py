"""A finished figure, as the page needs it."""

from dataclasses import dataclass

INDEX_FILE = "figures.json"


@dataclass(frozen=True)
class Picture:
    name: str
    section: str
    area: str
    """The area whose page it is on; empty for the whole stock."""
    caption: str
    alt: str
    warning: str
    """What in it did not converge, if anything."""
    width_px: int
    height_px: int
    svg: str
