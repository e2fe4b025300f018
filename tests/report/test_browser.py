"""The report of a real run, as headless Chromium shows it."""

import re
from base64 import b64decode
from html import unescape
from types import SimpleNamespace

import pytest
import yaml

from clupea.report.tables import SHOWN
from clupea.report.words import Words
from clupea.results.catalogue import TEXT, TRUE_OR_FALSE
from clupea.results.text_cells import read_rows
from clupea.stock.names import file_stem
from tests.running import AWKWARD_STOCK, QUICK

LAPTOP, PHONE = {"width": 1366, "height": 700}, {"width": 360, "height": 740}
# These rest on fits at the mode, and not on the chains.
AT_THE_MODE = (
    "retrospective|peel|hindcasts|jitter|profiles|sensitivity|age_quantiles|age_residuals|"
    "bridge_biomass|influence"
)
READ_TABLES = """() => [...document.querySelectorAll('[data-table]')].map(table => ({
    name: table.dataset.table,
    stock: table.closest('.chapter').querySelector('[data-stock]').dataset.stock,
    columns: [...table.tHead.rows[0].cells].map(cell => cell.dataset.column),
    rows: [...table.tBodies[0].rows].map(row => ({
        position: +row.dataset.row,
        marked: row.querySelector('.alarm') !== null,
        cells: [...row.cells].map(cell => cell.textContent)}))}))"""
READ_FIGURES = """() => [...document.querySelectorAll('.chapter figure')].map(figure => ({
    name: figure.dataset.figure,
    stock: figure.closest('.chapter').querySelector('[data-stock]').dataset.stock,
    drawn: figure.firstElementChild.naturalWidth > 0,
    alt: figure.firstElementChild.alt,
    source: figure.firstElementChild.src,
    warning: figure.querySelector('.warning')?.textContent ?? ''}))"""


@pytest.fixture(scope="module", params=["en", "fr"])
def report(request, browser):
    language = request.param
    folder = request.getfixturevalue({"en": "example_results", "fr": "french_results"}[language])
    page = browser.new_page(viewport=LAPTOP)
    errors, requests = [], []
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda sent: requests.append(sent.url))
    address = (folder / "report.html").as_uri()
    page.goto(address)
    fetched = [url for url in requests if url != address and not url.startswith("data:")]
    yield SimpleNamespace(
        page=page, folder=folder, language=language, errors=errors, fetched=fetched
    )
    page.close()


def rows_of(report, table):
    return read_rows(report.folder / ("" if table == "advice" else "tables") / f"{table}.csv")


def agrees(shown, written, language):
    """Whether a number on the page is the CSV file's, to the digits shown."""
    if written in ("", "inf"):
        return shown == {"": "\u2013", "inf": "∞"}[written]
    thousands, decimal = (",", ".") if language == "en" else ("\u00a0", ",")
    plain = shown.replace(thousands, "").replace(decimal, ".").replace("\u2212", "-")
    value = float(written) * (100 if plain.endswith("%") else 1)
    plain = plain.removesuffix("%")
    if plain[0] in "<>":
        return value < float(plain[1:]) if plain[0] == "<" else value > float(plain[1:])
    digits, _, exponent = plain.partition("e")
    last_digit = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    return abs(float(plain) - value) <= 0.5001 * last_digit


def test_it_opens_without_errors_or_requests(report):
    assert (report.errors, report.fetched) == ([], [])
    assert report.page.locator("html").get_attribute("lang") == report.language


def test_every_link_leads_somewhere_and_the_menus_scroll_there(report):
    page = report.page
    targets = page.evaluate("[...document.links].map(link => link.getAttribute('href'))")
    anchors = page.evaluate("[...document.querySelectorAll('[id]')].map(part => '#' + part.id)")
    assert len(set(anchors)) == len(anchors)
    assert set(targets) <= set(anchors)
    for anchor in ("#stock-2", "#stock-1", "#summary"):
        page.locator(f"nav a[href='{anchor}']").click()
        menu, heading = (page.locator(s).first.bounding_box() for s in ("nav", f"{anchor} > *"))
        assert menu["y"] == 0
        assert menu["height"] <= heading["y"] < 150


def test_diagnostics_are_folded_until_asked_for_but_their_warnings_are_not(report):
    page = report.page
    fits, figure = page.locator("#stock-2-fits"), page.locator("#stock-2-fits figure").first
    assert page.locator("#stock-2-advice figure").first.is_visible()
    assert not figure.is_visible()
    for section in page.locator(".chapter > details").all():
        warned = section.locator(".warning, tbody .alarm").count() > 0
        assert section.locator("summary .alarm").is_visible() == warned
    fits.locator("summary").click()
    assert figure.is_visible()
    fits.evaluate("part => scrollBy(0, part.getBoundingClientRect().top + 500)")
    menu, heading = page.locator("nav").bounding_box(), fits.locator("summary").bounding_box()
    assert heading["y"] == pytest.approx(menu["height"], abs=1)
    fits.locator("summary").click()
    folded = page.evaluate("document.body.scrollHeight")
    page.locator("nav input").check()
    assert page.evaluate("document.body.scrollHeight") > 3 * folded
    page.locator("nav input").uncheck()
    page.emulate_media(media="print")
    assert figure.evaluate("part => part.checkVisibility()")
    page.emulate_media(media="screen")


def test_every_number_in_a_table_equals_its_csv_file(report):
    tables = report.page.evaluate(READ_TABLES)
    written_tables = {"advice", *(path.stem for path in report.folder.glob("tables/*.csv"))}
    assert {table["name"] for table in tables} == SHOWN.keys() & written_tables >= {"self_test"}
    marks = set()
    for table in tables:
        written = rows_of(report, table["name"])
        own = [row for row in written if row["stock"] == table["stock"]]
        assert len(table["rows"]) == sum("[" not in row.get("parameter", "") for row in own)
        for row in table["rows"]:
            expected = written[row["position"]]
            assert expected["stock"] == table["stock"]
            assert row["marked"] == (expected["converged"] == "false")
            marks.add(row["marked"])
            for column, shown in zip(table["columns"], row["cells"], strict=True):
                if column not in TEXT | TRUE_OR_FALSE:
                    assert agrees(shown, expected[column], report.language), (table["name"], column)
                elif column not in ("worst_quantity", "at_bounds"):
                    assert "_" not in shown, "a code without words in the catalogue"
    assert marks == {True, False}


def test_the_first_screen_holds_the_selected_advice(report):
    report.page.evaluate("scrollTo(0, 0)")
    selected = [row for row in rows_of(report, "advice") if row["selected"] == "true"]
    lines = report.page.locator("#summary tbody tr").all()
    for line, advice in zip(lines, selected, strict=True):
        assert line.get_attribute("data-stock") == advice["stock"]
        assert line.bounding_box()["y"] + line.bounding_box()["height"] < LAPTOP["height"]
        assert line.locator(".state.open").count() == (float(advice["harvest_t"]) > 0)
        assert line.locator(".alarm").count() == (advice["converged"] == "false")
        said = re.sub(r"90% interval|à 90\s%", "", line.inner_text())
        shown = re.findall(r"([<>]?\d[\d,\u00a0]*?)(?:\u00a0t\b|(\u00a0?%))", said)
        columns = ("harvest_t", "forecast_t", "cutoff_t", "spawning_biomass_t", "lrp_t")
        for parts, column in zip(shown[:6], (*columns, "p_below_lrp"), strict=True):
            assert agrees("".join(parts), advice[column], report.language), column


def test_every_figure_is_drawn_described_saved_and_marked(report):
    figures = report.page.evaluate(READ_FIGURES)
    files = list(report.folder.glob("figures/*/*.svg"))
    assert len(figures) == len(files) > 60
    words = Words(report.language)
    unconverged = {
        (row["stock"], row["model"])
        for row in rows_of(report, "biomass")
        if row["converged"] == "false"
    }
    assert unconverged
    for figure in figures:
        assert figure["drawn"]
        assert len(figure["alt"]) > 30
        svg = b64decode(figure["source"].partition(",")[2])
        saved = report.folder / "figures" / file_stem(figure["stock"]) / f"{figure['name']}.svg"
        assert svg == saved.read_bytes()
        assert bool(figure["warning"]) == (words("mark.short") in unescape(svg.decode()))
        kind = re.sub(r"_(hcam|sca_am2)$", "", figure["name"])
        if kind in ("catch", "spawn_index", "ages", "weights"):
            assert not figure["warning"]
        elif not re.match(AT_THE_MODE, kind):
            model = "sca_am2" if figure["name"].endswith("sca_am2") else "hcam"
            named = words.term("model", model) in figure["warning"]
            assert named == ((figure["stock"], model) in unconverged), figure["name"]


def test_the_summary_has_the_map_of_the_coast(report):
    image = report.page.locator("#summary figure img")
    svg = b64decode(image.get_attribute("src").partition(",")[2])
    assert svg == (report.folder / "figures" / "coast.svg").read_bytes()
    assert "SOG" in image.get_attribute("alt")


def test_the_settings_read_back_as_the_config(report):
    cells = report.page.locator("#settings td").all_text_contents()
    shown = dict(zip(cells[::2], map(yaml.safe_load, cells[1::2]), strict=True))
    assert shown["language"] == report.language
    assert shown["posterior"].items() >= QUICK["posterior"].items()


def test_a_stock_name_stays_text(report):
    page = report.page
    assert AWKWARD_STOCK in page.locator("nav.top a").all_text_contents()
    assert AWKWARD_STOCK in page.locator("#summary tbody a").all_text_contents()
    assert not any("NEIL" in text for text in page.locator("a b, h2 b, td b").all_text_contents())
    assert page.locator("script").count() == 0


def test_nothing_is_wider_than_a_phone_or_a_printed_page(report):
    page = report.page
    page.locator("nav input").check()
    for media, size in (("screen", PHONE), ("print", {"width": 700, "height": 1000})):
        page.emulate_media(media=media)
        page.set_viewport_size(size)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"], media
    page.emulate_media(media="screen")
    page.set_viewport_size(LAPTOP)
    page.locator("nav input").uncheck()
