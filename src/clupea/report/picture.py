"""A finished figure, as the page and the document need it, and its files."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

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
    png: bytes = b""
    """Only for a figure of the document."""


def save_pictures(pictures: Iterable[Picture], output: Path, folder: str) -> None:
    """The SVG files go in `folder`, which is published."""
    (output / folder).mkdir(parents=True)
    index = []
    for picture in pictures:
        svg, png = f"{folder}/{picture.name}.svg", f"{picture.name}.png" if picture.png else ""
        (output / svg).write_bytes(picture.svg.encode())
        if png:
            (output / png).write_bytes(picture.png)
        index.append(asdict(picture) | {"svg": svg, "png": png})
    (output / INDEX_FILE).write_text(json.dumps(index))


def load_pictures(output: Path) -> list[Picture]:
    pictures = []
    for entry in json.loads((output / INDEX_FILE).read_bytes()):
        png = (output / entry["png"]).read_bytes() if entry["png"] else b""
        svg = (output / entry["svg"]).read_bytes().decode()
        pictures.append(Picture(**entry | {"svg": svg, "png": png}))
    return pictures
