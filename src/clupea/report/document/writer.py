"""Headings, lists, tables and figures as Word's own structures, so that they can be edited."""

import io
import re
from collections import Counter
from collections.abc import Sequence
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Inches
from docx.text.paragraph import Paragraph

from clupea.report.document.blank import blank_document
from clupea.report.document.template import Template
from clupea.report.picture import Picture
from clupea.report.words import Words, legible

FIGURE_INCHES, TALLEST_FIGURE_INCHES = 5.0, 7.0
LONGEST_UNBROKEN_TABLE = 25  # rows


class Writer:
    def __init__(self, words: Words, template: Template | None, title: str) -> None:
        self.words = words
        self._document = document = blank_document(template, f"{words.language}-CA")
        # python-docx would search the styles again for every paragraph.
        self._ids = {(s.name or "").casefold(): s.style_id for s in document.styles}
        self._counts: Counter[str] = Counter()
        section = document.sections[0]
        margins = (section.left_margin or 0) + (section.right_margin or 0)
        self._width = (section.page_width or Inches(8.5)) - margins
        self._styled(section.header.paragraphs[0], "Header").add_run(words("document.header"))
        _field(self._styled(section.footer.paragraphs[0], "Footer"), "PAGE", "1")
        about = document.core_properties
        about.title, about.author, about.last_modified_by = title[:255], "clupea", "clupea"
        about.comments, about.content_status = "", words("document.draft")
        self.paragraph(title, "Title")

    def paragraph(self, text: str, style: str = "Body Text", lead: str = "") -> Paragraph:
        """`lead` comes first, in bold."""
        paragraph = self._styled(self._document.add_paragraph(), style)
        if lead:
            self._run(paragraph, f"{lead} ", "Strong")
        self._run(paragraph, text)
        return paragraph

    def heading(self, text: str, level: int) -> None:
        self.paragraph(text, f"Heading {level}")

    def bullet(self, text: str, lead: str = "", warning: str = "") -> None:
        self._run(self.paragraph(text, "List Bullet", lead), warning and f" {warning}", "Warning")

    def gap(self, name: str) -> None:
        """What only a person can write."""
        self.paragraph(self.words("document.gap", what=self.words(f"gap.{name}")), "To Write")

    def table(
        self,
        caption: str,
        rows: Sequence[Sequence[str]],
        numeric: Sequence[bool],
        warning: str = "",
    ) -> None:
        """The first row holds the headings."""
        self._caption("table", caption, warning).paragraph_format.keep_with_next = True
        table = self._document.add_table(len(rows), len(numeric))
        table._tbl.tblPr.style = self._ids["clupea table"]
        table.autofit = False
        table._tbl.tblPr.append(OxmlElement("w:tblCaption", {qn("w:val"): legible(caption)[:255]}))
        needs = [_letters_needed(column) for column in zip(*rows, strict=True)]
        widths = [Emu(int(self._width * need / sum(needs))) for need in needs]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        for number, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
            for flag in ("w:cantSplit", "w:tblHeader")[: 1 + (number == 0)]:
                row._tr.get_or_add_trPr().append(OxmlElement(flag))
            for cell, text, width, right in zip(row.cells, texts, widths, numeric, strict=True):
                cell.width = width
                paragraph = self._styled(cell.paragraphs[0], "Table Text")
                self._run(paragraph, text, "" if number else "Strong")
                if right:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if number + 1 < len(rows) <= LONGEST_UNBROKEN_TABLE:
                    paragraph.paragraph_format.keep_with_next = True
        self.paragraph("", "Table Text")

    def figure(self, picture: Picture | None) -> None:
        if picture is None:
            return
        inches = min(FIGURE_INCHES, TALLEST_FIGURE_INCHES * picture.width_px / picture.height_px)
        run = self.paragraph("", "Figure").add_run()
        run.add_picture(io.BytesIO(picture.png), Emu(min(Inches(inches), self._width)))
        (described,) = run.element.xpath(".//wp:docPr")
        described.set("name", picture.name)
        described.set("descr", legible(picture.alt))
        self._caption("figure", picture.caption, picture.warning)

    def to_bytes(self) -> bytes:
        """With no date in it, so that equal results give equal bytes."""
        saved, fixed = io.BytesIO(), io.BytesIO()
        self._document.save(saved)
        with ZipFile(saved) as source, ZipFile(fixed, "w") as target:
            for path in source.namelist():
                content = source.read(path)
                if path == "docProps/core.xml":
                    content = re.sub(
                        rb"<dcterms:(created|modified)\b.*?</dcterms:\1>", b"", content
                    )
                packing = ZIP_STORED if path.endswith(".png") else ZIP_DEFLATED
                target.writestr(ZipInfo(path), content, packing)
        return fixed.getvalue()

    def _caption(self, kind: str, text: str, warning: str) -> Paragraph:
        """The number is a field, which Word renumbers when the authors add a figure."""
        self._counts[kind] += 1
        before, after = self.words(f"page.{kind}", number="\0").split("\0")
        paragraph = self.paragraph(before, "Caption")
        _field(paragraph, f"SEQ {before.strip()} \\* ARABIC", str(self._counts[kind]))
        self._run(paragraph, f"{after} {text}")
        self._run(paragraph, warning and f" {warning}", "Warning")
        return paragraph

    def _styled(self, paragraph: Paragraph, style: str) -> Paragraph:
        paragraph._p.style = self._ids[style.casefold()]
        return paragraph

    def _run(self, paragraph: Paragraph, text: str, style: str = "") -> None:
        if text:
            run = paragraph.add_run(legible(text))
            if style:
                run.element.style = self._ids[style.casefold()]


def _field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    def mark(kind: str) -> None:
        paragraph.add_run().element.append(OxmlElement("w:fldChar", {qn("w:fldCharType"): kind}))

    code = OxmlElement("w:instrText")
    code.text = instruction
    mark("begin")
    paragraph.add_run().element.append(code)
    mark("separate")
    paragraph.add_run(shown)
    mark("end")


def _letters_needed(column: Sequence[str]) -> float:
    """No word is broken, and a long cell takes about two lines."""
    longest_word = max(len(word) for text in column for word in text.split(" "))
    return 2 + min(max(longest_word, max(map(len, column[1:])) / 2), 30)
