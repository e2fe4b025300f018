"""What is taken from a user's Word template: styles, lists, theme and page. Never its text."""

import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from docx.oxml import parse_xml
from docx.oxml.ns import nsmap, qn
from lxml import etree

from clupea.errors import ClupeaError

LARGEST_PART_BYTES = 20_000_000
_W = f"{{{nsmap['w']}}}"
# Each points at a part of the template that is not carried over.
_PICTURE_BULLETS = (qn("w:numPicBullet"), qn("w:lvlPicBulletId"))


@dataclass(frozen=True)
class Template:
    styles: Any
    numbering: Any | None
    theme: bytes | None
    page: list[Any]
    """The page size and margins of its last section."""


def read_template(path: Path) -> Template:
    try:
        with ZipFile(path) as package:
            styles, numbering, theme, body = (
                _part(package, path, name)
                for name in ("styles", "numbering", "theme/theme", "document")
            )
        if styles is None or body is None or parse_xml(styles).tag != qn("w:styles"):
            raise BadZipFile
        page = _plain(body).xpath("w:body/w:sectPr/w:pgSz | w:body/w:sectPr/w:pgMar")
        usable = theme and not parse_xml(theme).findall(f".//*[@{qn('r:embed')}]")
        lists = None if numbering is None else _plain(numbering)
        return Template(_plain(styles), lists, theme if usable else None, page)
    except OSError as error:
        raise ClupeaError(
            f"Config: cannot read the `document_template` {path}: {error.strerror}."
        ) from None
    except (BadZipFile, etree.XMLSyntaxError, zlib.error, RuntimeError, AttributeError):
        raise ClupeaError(
            f"Config: the `document_template` {path} is not a Word file that can be read. Save it "
            "as .docx or .dotx, without a password, and not as Strict Open XML."
        ) from None


def _part(package: ZipFile, path: Path, stem: str) -> bytes | None:
    """Word numbers some parts, as in `document2.xml`."""
    for entry in sorted(package.infolist(), key=lambda one: one.filename):
        if entry.filename.removesuffix(".xml").rstrip("0123456789") == f"word/{stem}":
            if entry.file_size > LARGEST_PART_BYTES:
                raise ClupeaError(
                    f"Config: the `document_template` {path} is too large. Only its styles are "
                    "used, so delete its text."
                )
            return package.read(entry)
    return None


def _plain(xml: bytes) -> Any:
    """Without the extensions of later Words, which need declarations that are not carried over."""
    root = parse_xml(xml)
    for element in list(root.iterdescendants()):
        if not str(element.tag).startswith(_W) or element.tag in _PICTURE_BULLETS:
            element.getparent().remove(element)
        elif isinstance(element.tag, str):
            for name in [name for name in element.attrib if not name.startswith(_W)]:
                del element.attrib[name]
    return root
