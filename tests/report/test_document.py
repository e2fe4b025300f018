"""advice.docx, read back by python-docx and by LibreOffice."""

import io
import re
import subprocess
from zipfile import ZipFile

import docx
import pytest
from docx.shared import Mm, Pt
from docx.table import Table

from clupea.errors import ClupeaError
from clupea.report.document.basis import Sources
from clupea.report.document.outline import document_bytes
from clupea.report.document.template import read_template
from clupea.report.words import Words
from clupea.results.rows import Rows
from tests.report.made_up import YEARS, advised, results_of
from tests.running import AWKWARD_STOCK, read_table, selected

OUTLINE = [
    *("Context", "Science advice", "Status", "Trends"),
    *("Ecosystem and climate change considerations", "Stock advice", "Basis for assessment"),
    *("Assessment details", "Stock structure", "Reference points", "Management objectives"),
    *("Data", "Assessment", "Prince Rupert District"),
    *("Sources of uncertainty", "Prince Rupert District", "Sources of information"),
]


def written(rows, template=None, stock="PRD", language="en"):
    sources = Sources("1.0", ["a.csv"], 0, {stock: 0.75})
    styles = template and read_template(template)
    return document_bytes(Words(language), results_of(rows), {stock: []}, None, sources, styles)


def opened(*arguments, **options):
    return docx.Document(io.BytesIO(written(*arguments, **options)))


def text_of(document, *styles):
    return [one.text for one in document.paragraphs if not styles or one.style.name in styles]


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


@pytest.fixture(scope="module", params=["en", "fr"])
def run(request):
    folder = {"en": "example_results", "fr": "french_results"}[request.param]
    return request.getfixturevalue(folder), Words(request.param)


def test_it_follows_the_outline_in_arial_11_as_a_draft_by_clupea():
    document = opened(advised())
    assert text_of(document, "Heading 1", "Heading 2") == OUTLINE
    font = document.styles["Normal"].font
    assert (font.name, font.size) == ("Arial", Pt(11))
    assert document.core_properties.author == "clupea"
    assert "DRAFT made by clupea" in document.sections[0].header.paragraphs[0].text
    assert not re.search("DFO|Fisheries and Oceans", " ".join(text_of(document)))
    gaps = text_of(document, "To Write")
    assert len(gaps) == 9
    assert all(gap.startswith("[TO BE WRITTEN: ") for gap in gaps)
    assert written(advised()) == written(advised())


def test_status_trend_and_advice_are_the_tables_numbers():
    rows = advised(converged=False)
    rows.add("biomass", year=YEARS, mode_t=1.0, median_t=[20e3, 31e3, 8e3, 9e3, 12e3, 14e3])
    rows.add("convergence", sampler="nuts")
    points = {"unfished_biomass_t": 30e3, "lrp_t": 9e3, "usr_t": 18e3, "b0_basis": "parameter"}
    rows.add("status", spawning_biomass_t=14e3, zone="cautious", **points)
    which = {"recruitment": "average", "selected": True, "details": "{}"}
    rows.add("caveats", rank=[1, 2], code=["fit_not_converged", "withheld_catch"], **which)
    document = opened(rows)
    status, trend, advice = (t.replace("\xa0", " ") for t in text_of(document, "List Bullet")[:3])
    assert "14,000 t in 2006, above the limit reference point of 9,000 t" in status
    assert status.endswith(
        "Cautious zone, with an upper stock reference of 18,000 t. NOT CONVERGED"
    )
    assert "from 20,000 t in 2001 to 14,000 t in 2006" in trend
    assert "lowest was 8,000 t in 2003, and its highest 31,000 t in 2002" in trend
    assert "harvest of up to 3,100 t" in advice
    assert "NOT CONVERGED: the fit missed its gate. There are more caveats" in advice
    assert cells(document.tables[0])[1][2:] == ["14,000", "30,000", "9,000", "18,000", "cautious"]


def test_a_stock_without_advice_says_why_and_its_name_stays_text():
    name = "<w:b/>&{x}\x07"
    rows = Rows(name, "hcam")
    rows.add("failures", step="advice", code="settings", message="no area North")
    bullets = text_of(opened(rows, stock=name), "List Bullet")
    assert "<w:b/>&{x} : HCAM gave no advice: no area North. No advice" in bullets


def test_a_real_run_has_its_numbers_caveats_and_figures(run):
    results, words = run
    document = docx.Document(results / "advice.docx")
    text, advice = "\n".join(text_of(document)), selected(results)
    decisions = [t for t in document.tables if cells(t)[0][0].startswith(words("axis.catch")[:5])]
    for (stock, row), table in zip(advice.items(), decisions, strict=True):
        for column in ("harvest_t", "forecast_t", "cutoff_t", "spawning_biomass_t", "lrp_t"):
            assert words.tonnes(float(row[column])) in text
        expected = [
            [f"{float(one[column]):.0f}" for column in ("catch_t", "spawning_biomass_t")]
            for one in read_table(results / "tables/decision_table.csv")
            if (one["stock"], one["model"]) == (stock, row["model"])
        ]
        assert [[re.sub(r"\D", "", c) for c in line[:2]] for line in cells(table)[1:]] == expected
    if words.language == "en":
        caveats = [r for r in read_table(results / "tables/caveats.csv") if r["selected"] == "true"]
        assert caveats
        assert all(row["message"][1:] in text for row in caveats)
        first = next(r for r in read_table(results / "tables/bridge.csv") if r["stock"] == "SOG")
        assert f"the forecast run goes from {words.tonnes(float(first['old_forecast_t']))}" in text
    pictures = document.element.xpath("//wp:docPr")
    each = ["four_panels", "control_rule", "bridge"]
    assert [one.get("name") for one in pictures] == ["coast", *each, *each]
    assert all(len(one.get("descr")) > 30 for one in pictures)
    assert AWKWARD_STOCK in text_of(document, "Heading 2")
    assert document.styles.element.xpath("//w:lang/@w:val") == [f"{words.language}-CA"]


def test_captions_stand_above_tables_and_below_figures(run):
    results, words = run
    blocks = list(docx.Document(results / "advice.docx").iter_inner_content())
    tables = [blocks[i - 1] for i, one in enumerate(blocks) if isinstance(one, Table)]
    figures = [blocks[i + 1] for i, one in enumerate(blocks) if one.style.name == "Figure"]
    for kind, captions in (("table", tables), ("figure", figures)):
        assert len(captions) > 3
        for number, caption in enumerate(captions, 1):
            assert caption.style.name == "Caption"
            assert caption.text.startswith(words(f"page.{kind}", number=number))


@pytest.fixture
def template(tmp_path):
    """A French Word's .dotx: translated style ids, few styles, and a letterhead."""
    theirs = docx.Document()
    theirs.add_paragraph("Last year's secret")
    theirs.sections[0].header.paragraphs[0].text = "Agency letterhead"
    theirs.sections[0].page_width = Mm(210)
    theirs.styles["Normal"].font.name = "Courier New"
    theirs.styles["Heading 1"].font.size = Pt(30)
    theirs.styles["Heading 1"].style_id = "Titre1"
    for name in ("Caption", "List Bullet", "Body Text"):
        theirs.styles[name].delete()
    theirs.save(saved := io.BytesIO())
    with ZipFile(saved) as source, ZipFile(tmp_path / "house.dotx", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"document.main", b"template.main"))
    return tmp_path / "house.dotx"


def test_a_template_gives_its_styles_and_page_but_none_of_its_text(template):
    content = written(advised(), template)
    document = docx.Document(io.BytesIO(content))
    heading = next(one for one in document.paragraphs if one.text == "Context")
    assert (heading.style.style_id, heading.style.font.size) == ("Titre1", Pt(30))
    assert document.styles["Caption"].base_style.font.name == "Courier New"
    assert document.sections[0].page_width.mm == pytest.approx(210, abs=0.1)
    assert text_of(document) == text_of(opened(advised()))
    with ZipFile(io.BytesIO(content)) as package:
        assert not re.search(b"secret|letterhead", b"".join(map(package.read, package.namelist())))


def test_an_earlier_draft_serves_as_a_template(tmp_path):
    (tmp_path / "old.docx").write_bytes(written(advised()))
    document = opened(advised(), tmp_path / "old.docx")
    assert len(document.styles) == len(opened(advised()).styles)
    assert len(document.part.numbering_part.element) == 2


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (None, "cannot read"),
        (b"\xd0\xcf\x11\xe0 an old .doc", "not a Word file"),
        ({"xl/styles.xml": "<a/>"}, "not a Word file"),
        ({"word/styles.xml": "<a", "word/document.xml": "<a/>"}, "not a Word file"),
        ({"word/styles.xml": "<a/>", "word/document.xml": "<a/>"}, "not a Word file"),
        ({"word/styles.xml": " " * 21_000_000}, "too large"),
    ],
)
def test_a_bad_template_is_named(tmp_path, parts, message):
    path = tmp_path / "house.docx"
    if isinstance(parts, bytes):
        path.write_bytes(parts)
    elif parts:
        with ZipFile(path, "w", 8) as package:
            for name, content in parts.items():
                package.writestr(name, content)
    with pytest.raises(ClupeaError, match=message) as raised:
        read_template(path)
    assert "house.docx" in str(raised.value)


def converted(path, folder):
    """The pages' text, and the fonts and images, as LibreOffice lays them out."""

    def output(*command):
        done = subprocess.run(command, cwd=folder, capture_output=True, check=True, timeout=300)
        return done.stdout.decode()

    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    output("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, path)
    pdf = f"{path.stem}.pdf"
    pages = output("pdftotext", "-layout", pdf, "-").split("\f")[:-1]
    return pages, output("pdffonts", pdf), output("pdfimages", "-list", pdf)


@pytest.mark.document
def test_libreoffice_lays_it_out(run, tmp_path):
    results, words = run
    pages, fonts, images = converted(results / "advice.docx", tmp_path)
    assert 5 <= len(pages) <= 12
    assert all(words("document.header") in page for page in pages)
    assert [page.split()[-1] for page in pages] == [str(n + 1) for n in range(len(pages))]
    assert re.search("Arial|LiberationSans", fonts)
    assert not re.search("Serif|Times", fonts)
    # Each figure is on the page of its caption.
    drawn = [int(line.split()[0]) for line in images.splitlines()[2:] if "smask" not in line]
    captioned = [n for n, page in enumerate(pages, 1) for _ in re.findall(r"Figure\s\d+\. ", page)]
    assert len(drawn) == 7
    assert drawn == captioned
    first_pages = "".join("".join(pages[:2]).split())
    for row in selected(results).values():
        assert "".join(words.tonnes(float(row["harvest_t"])).split()) in first_pages


@pytest.mark.document
def test_libreoffice_uses_a_templates_font(template, tmp_path):
    (tmp_path / "styled.docx").write_bytes(written(advised(), template))
    pages, fonts, _ = converted(tmp_path / "styled.docx", tmp_path)
    assert re.search("Courier|Mono", fonts)
    assert "•" in pages[0]
