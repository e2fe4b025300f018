"""Writing measured figures into the docs."""

import re
from collections.abc import Iterable, Sequence

from clupea.resources import BUNDLE


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def write_part(page: str, name: str, text: str) -> None:
    """Replace what stands between `<!-- name -->` and `<!-- end -->` in a page of docs/."""
    path = BUNDLE / "docs" / page
    part = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.S)
    written, count = part.subn(lambda m: f"{m[1]}{text.strip()}\n{m[2]}", path.read_text())
    assert count == 1, f"{page} has no part {name}"
    path.write_text(written)
    print(text, flush=True)
