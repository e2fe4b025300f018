from html import unescape

from clupea.config.keys import Config
from clupea.report.page import render_page
from clupea.report.words import Words
from clupea.results.rows import Rows
from tests.report.made_up import results_of

LINEAGE = {"raw_files": {"<i>.csv": "ab"}, "libraries": {}, "version": "1", "entries": []}


def test_a_run_without_any_advice_still_has_a_report_and_its_text_stays_text():
    rows = Rows("HG", "hcam")
    rows.add("failures", step="advice", code="settings", message="no area <i>North</i>")
    warning = {"severity": "warning", "code": "missing_tables", "details": {"tables": "<i>{a}"}}
    warning |= {"stock": "<i>", "file": None, "sheet": None, "line": None, "column": None}
    config = Config(stocks=["<i>"], per_stock={"HG": {"closed_loop": None}}).model_dump(mode="json")
    page = render_page(
        Words("en"), results_of(rows), {"HG": []}, [warning], config, LINEAGE, {"HG": 0.75}
    )
    assert "<i>" not in page.lower()
    for text in ("No advice", "HCAM gave no advice: no area <i>North</i>.", "rows of <i>{a}."):
        assert text in unescape(page)
