from clupea.ingest.schema import load_schemas
from clupea.ingest.schema_page import schema_page
from tests.outside_data import ROOT


def test_the_docs_page_is_current_and_has_every_table():
    page = (ROOT / "docs" / "input-tables.md").read_text(encoding="utf-8")
    assert page == schema_page(), "run python -m clupea.ingest.schema_page > docs/input-tables.md"
    assert all(f"### `{table}`" in page for table in load_schemas())


def test_no_header_could_mean_two_columns_of_a_table():
    for schema in load_schemas().values():
        spellings = sum(len(column.spellings) for column in schema.columns.values())
        assert spellings == len(schema.by_spelling), schema.name
