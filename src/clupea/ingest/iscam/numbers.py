"""A file's numbers in order, as ADMB reads them."""

import re
from decimal import Decimal
from pathlib import Path

from clupea.ingest.limits import MAX_ISCAM_BYTES, megabytes
from clupea.ingest.problems import UnreadableError, shown
from clupea.ingest.text import text_lines

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?")


def file_lines(path: Path, encoding: str) -> list[str]:
    if path.stat().st_size > MAX_ISCAM_BYTES:
        limit = megabytes(MAX_ISCAM_BYTES)
        raise UnreadableError("too_large", f"past the limit of {limit} for an iSCAM file")
    return list(text_lines(path, encoding))


class Numbers:
    def __init__(self, lines: list[str]) -> None:
        self.line = 1
        self._words = [
            (number, word)
            for number, line in enumerate(lines, 1)
            for word in re.findall(r"[^\s,\x1a]+", line.partition("#")[0])
        ][::-1]

    @property
    def left(self) -> int:
        return len(self._words)

    def ahead(self, places: int = 0) -> float:
        """A later number, without taking it; NaN if there is none."""
        word = self._words[-1 - places][1] if places < self.left else ""
        return float(word) if _NUMBER.fullmatch(word) else float("nan")

    def take(self, what: str, scale: int = 1) -> float:
        """Scaled as a decimal, so that 42.458 thousand tonnes is exactly 42,458 t."""
        if not self._words:
            raise self.fault(f"the file ends before {what}; was it cut short?")
        self.line, word = self._words.pop()
        if not _NUMBER.fullmatch(word) or len(word) > 40:
            raise self.fault(f"expected {what}, found {shown(word)}")
        return float(Decimal(word) * scale)

    def several(self, count: int, what: str) -> list[float]:
        return [self.take(what) for _ in range(count)]

    def whole(self, what: str, least: int = 0, most: int = 10_000) -> int:
        value = self.take(what)
        if not value.is_integer() or not least <= value <= most:
            raise self.fault(
                f"expected {what}, a whole number from {least} to {most}, but found "
                f"{shown(value)}; check it, and the number of rows stated for each block"
            )
        return int(value)

    def require(self, what: str, supported: float, otherwise: str) -> None:
        if (value := self.take(what)) != supported:
            raise self.unsupported(f"{what} is {shown(value)}, not {supported:g}: {otherwise}")

    def end(self, marker: int) -> None:
        if self.take(f"the end marker {marker}") != marker:
            raise self.fault(f"expected the end marker {marker}; a block has a wrong length")

    def fault(self, message: str) -> UnreadableError:
        return UnreadableError("iscam_format", message, self.line)

    def unsupported(self, message: str) -> UnreadableError:
        return UnreadableError("iscam_unsupported", message, self.line)
