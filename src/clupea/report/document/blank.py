"""An empty document with every style that the draft uses: the template's, or else ours."""

from importlib.resources import files
from typing import Any

import docx
from docx.document import Document
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Inches

from clupea.report.document.template import Template

# python-docx's own blank document has these.
_UNWANTED = ("stylesWithEffects", "customXml", "thumbnail")
_VALUE = qn("w:val")


def blank_document(template: Template | None, language: str) -> Document:
    document = docx.Document()
    for relations in (document.part.rels, document.part.package.rels):
        for key in [key for key, one in relations.items() if one.reltype.endswith(_UNWANTED)]:
            del relations[key]
    for mode in document.settings.element.xpath("//*[@w:name='compatibilityMode']"):
        mode.set(_VALUE, "15")
    section = document.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    styles, lists = _ours("styles.xml"), _ours("numbering.xml")
    if template:
        styles = _completed(template.styles, styles)
        lists = _joined(template.numbering, lists)
        _take_theme_and_page(document, template)
    document.styles.element[:] = list(styles)
    document.part.numbering_part.element[:] = list(lists)
    _set_language(document, language)
    return document


def _ours(name: str) -> Any:
    return parse_xml((files("clupea.report") / "templates" / name).read_bytes())


def _completed(theirs: Any, ours: Any) -> Any:
    """Styles are matched by name: Word translates a style's id, but keeps its name in English."""
    found = {(one.name_val or "").casefold(): one.styleId for one in theirs.style_lst}
    taken = {one.styleId for one in theirs.style_lst}
    ids = {}
    for style in ours.style_lst:
        unused = style.styleId + "Clupea" * (style.styleId in taken)
        ids[style.styleId] = found.get(style.name_val.casefold(), unused)
    for style in ours.style_lst:
        if style.name_val.casefold() not in found:
            style.styleId = ids[style.styleId]
            for link in style.xpath("w:basedOn | w:next"):
                link.set(_VALUE, ids[link.get(_VALUE)])
            theirs.append(style)
    return theirs


def _joined(theirs: Any | None, ours: Any) -> list[Any]:
    """The format wants every definition before any list."""
    sources = [ours] if theirs is None else [theirs, ours]
    kinds = (qn("w:abstractNum"), qn("w:num"))
    found = [(kind, one) for kind in kinds for source in sources for one in source.findall(kind)]
    # An earlier draft may be the template, and then has our list already.
    ids = (qn("w:abstractNumId"), qn("w:numId"))
    return list({(kind, *map(one.get, ids)): one for kind, one in found}.values())


def _take_theme_and_page(document: Document, template: Template) -> None:
    if template.theme:
        relations = document.part.rels
        del relations[next(k for k, v in relations.items() if v.reltype == RELATIONSHIP_TYPE.THEME)]
        name = PackURI("/word/theme/theme1.xml")
        theme = Part(name, CONTENT_TYPE.OFC_THEME, template.theme, document.part.package)
        document.part.relate_to(theme, RELATIONSHIP_TYPE.THEME)
    section = document.element.body.sectPr
    for setting in template.page:
        section.replace(section.find(setting.tag), setting)


def _set_language(document: Document, language: str) -> None:
    """For spelling and screen readers. A template's own would be that of its last author."""
    styles = document.styles.element
    for stated in styles.xpath("//w:lang"):
        stated.getparent().remove(stated)
    for defaults in styles.xpath("w:docDefaults/w:rPrDefault/w:rPr"):
        defaults.insert_element_before(OxmlElement("w:lang", {_VALUE: language}), "w:specVanish")
    document.core_properties.language = language
