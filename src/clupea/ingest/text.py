"""Bytes to lines of text."""

import codecs
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from clupea.ingest.limits import MAX_LINE_CHARACTERS, MAX_ROWS
from clupea.ingest.problems import UnreadableError
from clupea.ingest.wording import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = {chr(code) for code in range(32)} - set("\t\n\v\f\r\x1a\x1b")


def _as_windows_1252(failure: UnicodeError) -> tuple[str, int]:
    assert isinstance(failure, UnicodeDecodeError)
    return failure.object[failure.start : failure.end].decode("cp1252", "replace"), failure.end


# Byte by byte, so that a UTF-8 file with a season appended from Excel reads correctly too.
codecs.register_error("clupea-windows-1252", _as_windows_1252)


def text_lines(path: Path, encoding: str) -> Iterator[str]:
    """The file's lines, with any line end as a newline. A byte-order mark beats `encoding`."""
    with path.open("rb") as raw:
        start = raw.read(4096)
    chosen = _marked_encoding(start) or ("utf-8" if encoding == "auto" else encoding)
    lenient = encoding == "auto" and chosen.startswith("utf-8")
    if not _CONTROL.isdisjoint(start.decode(chosen, "ignore")):
        raise UnreadableError("binary_file", say("error.not_text"))
    _refuse_too_many_lines(path)
    with path.open(encoding=chosen, errors="clupea-windows-1252" if lenient else "strict") as file:
        try:
            for number, line in enumerate(iter(partial(file.readline, MAX_LINE_CHARACTERS), ""), 1):
                if len(line) == MAX_LINE_CHARACTERS:
                    message = say("error.long_line", limit=f"{MAX_LINE_CHARACTERS:,}")
                    raise UnreadableError("too_large", message, number)
                if "\0" in line:
                    raise UnreadableError("binary_file", say("error.damaged_here"), number)
                yield line
        except UnicodeError as failure:
            message = say("error.bad_encoding", encoding=chosen)
            raise UnreadableError("bad_encoding", message) from failure


def is_unicode(path: Path) -> bool:
    """Whether the file shows its encoding, by a mark or by being valid UTF-8 throughout."""
    with path.open("rb") as file:
        blocks = iter(partial(file.read, 1 << 20), b"")
        if _marked_encoding(start := next(blocks, b"")):
            return True
        try:
            deque(codecs.iterdecode(chain([start], blocks), "utf-8"), maxlen=0)
        except UnicodeError:
            return False
    return True


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark: Latin text leaves every other byte zero.
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > 0.4 * len(start):
            return encoding
    return None


def _refuse_too_many_lines(path: Path) -> None:
    feeds = returns = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            feeds += block.count(b"\n")
            returns += block.count(b"\r")
            if max(feeds, returns) > MAX_ROWS:
                raise UnreadableError("too_large", say("error.many_rows", limit=f"{MAX_ROWS:,}"))
