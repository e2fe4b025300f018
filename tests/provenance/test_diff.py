from clupea.examples.records import write_simulated_records
from clupea.provenance.diff import ROW_NAMES
from tests.prepare.folders import prepare


def test_every_row_of_every_data_table_has_its_own_name(tmp_path):
    """Of two rows under one name, the diff would see only the second."""
    write_simulated_records(tmp_path, seed=1, years=14, samples_per_gear=1)
    locations = tmp_path / "locations.csv"
    locations.write_text(locations.read_text().replace(",90,901,", ",91,901,"))
    tables = prepare(tmp_path, data={"section_areas": {"SIM": {"A": [901], "B": [902]}}}).tables
    assert tables["spawn_statistical_areas"]["statistical_area"].nunique() == 2
    repeated = [name for name, rows in tables.items() if rows.filter(ROW_NAMES).duplicated().any()]
    assert repeated == []
