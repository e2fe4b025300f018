"""What a finished run holds, and what can be read back from it."""

import html

import duckdb
import numpy as np
import pandas as pd
import pytest
from prov.model import ProvDocument, ProvUsage

from clupea import api
from clupea.provenance.hashing import file_sha256
from tests.outside_data import ROOT
from tests.running import AWKWARD_STOCK, QUICK, clupea, read_table, selected

PROMISED_COLUMNS = {
    "advice.csv": "stock model forecast_year recruitment selected spawning_biomass_t age4plus_t "
    "forecast_t cutoff_t harvest_t converged caveats",
    "tables/fits.csv": "stock model n_parameters objective max_gradient unfished_biomass_t "
    "steepness q_surface q_dive",
    "tables/biomass.csv": "stock model year mode_t median_t lower_t upper_t",
    "tables/convergence.csv": "stock model sampler draws rhat_max ess_bulk_min divergences",
    "tables/retrospective.csv": "stock model last_year year mode_t converged",
    "last_run.csv": "step stock model status cpu_seconds",
}


@pytest.fixture(scope="module")
def tables(example_results):
    return api.read_results(example_results)


@pytest.mark.parametrize(("name", "columns"), PROMISED_COLUMNS.items())
def test_promised_columns_come_first(example_results, name, columns):
    assert list(read_table(example_results / name)[0])[: len(columns.split())] == columns.split()


def test_one_row_of_each_stock_is_the_advice_and_short_chains_are_marked(tables):
    advice = tables["advice"]
    assert len(advice) == 2 * 3 * 3
    chosen = advice[advice.selected]
    assert chosen.stock.tolist() == ["SOG", AWKWARD_STOCK]
    assert set(chosen.model) == {"hcam"}
    assert chosen.cutoff_t.tolist() == pytest.approx(
        [21_200, 0.25 * chosen.unfished_biomass_t.iloc[1]]
    )
    expected_t = np.clip(
        np.minimum(0.2 * advice.forecast_t, advice.forecast_t - advice.cutoff_t), 0, None
    )
    np.testing.assert_allclose(advice.harvest_t, expected_t)
    assert (chosen.forecast_lower_t < chosen.forecast_t).all()
    assert (chosen.forecast_t < chosen.forecast_upper_t).all()
    assert not chosen.converged.any()
    assert chosen.caveats.str.contains("NOT CONVERGED").all()
    for name in ("biomass", "decision_table", "reference_points", "comparison"):
        assert not tables[name].query("model == 'hcam'").converged.any()


def test_every_result_has_the_same_caveats(example_results, tables):
    said = selected(example_results)["SOG"]["caveats"]
    listed = tables["caveats"].query("stock == 'SOG' and selected").message.tolist()
    assert said.split("; ") == listed
    book = pd.read_excel(example_results / "results.xlsx", sheet_name="advice", engine="openpyxl")
    assert book.query("stock == 'SOG' and selected").caveats.item() == said
    page = html.unescape((example_results / "report.html").read_text())
    terminal = (example_results.parent / "terminal.txt").read_text()
    assert [line[7:] for line in terminal.splitlines() if line.startswith("* SOG: ")] == listed
    assert [caveat for caveat in listed if caveat not in page] == []


def test_the_tables_by_age_agree_with_the_series(tables):
    own = "stock == 'SOG' and model == 'hcam'"
    numbers = (
        tables["numbers_at_age"]
        .query(own)
        .pivot(index="year", columns="age", values="numbers_millions")
    )
    assert (numbers[4].to_numpy()[1:] < numbers[3].to_numpy()[:-1]).all()
    recruits = tables["age3_recruits"].query(own)
    np.testing.assert_allclose(recruits["mode"], numbers[3][recruits.year])
    assert np.ptp(recruits.recruitment.value_counts()) <= 1
    assert recruits.query("recruitment == 'poor'")["median"].max() == recruits.poor_up_to.iloc[0]


def test_the_results_are_plain_files(example_results):
    assert not [path for path in example_results.rglob("*") if path.is_symlink()]


def test_the_tables_can_be_read_while_the_database_is_open(example_results):
    with duckdb.connect(example_results / "clupea.duckdb", read_only=True):
        assert len(api.read_results(example_results)["advice"])
    storage_version = (example_results / "clupea.duckdb").read_bytes()[12:20]
    assert int.from_bytes(storage_version, "little") == 65  # that of DuckDB 1.2


def test_a_stock_name_is_text_in_csv_files_and_harmless_in_paths(example_results):
    stocks = {row["stock"] for row in read_table(example_results / "advice.csv")}
    assert stocks == {"SOG", f"'{AWKWARD_STOCK}"}
    assert not [path for path in example_results.parent.rglob("*") if set(path.name) & set("<$\"'")]


def test_the_probability_below_the_limit_is_one_count_of_the_draws(tables):
    for (stock, model), draws in tables["draws"].groupby(["stock", "model"]):
        share = (draws.spawning_biomass_t < 0.3 * draws.unfished_biomass_t).mean()
        mine = "stock == @stock and model == @model"
        assert set(tables["advice"].query(mine).p_below_lrp) == {share}, (stock, model)
        assert (
            tables["reference_points"].query(f"{mine} and quantity == 'lrp'").p_below.item()
            == share
        )


def test_the_decision_table_counts_the_stored_projection(example_results, tables):
    steps = read_table(example_results / "last_run.csv")
    key = next(row["key"] for row in steps if row["step"] == "projection")
    stored = np.load(example_results / "store/entries" / key / "projection.npz")
    rows = tables["decision_table"].query("stock == 'SOG' and model == 'hcam'")
    below = (stored["spawning_biomass_t"] < 0.3 * stored["unfished_t"]).mean(axis=1)
    assert rows.p_below_lrp.tolist() == below.tolist()
    assert rows.spawning_biomass_t.is_monotonic_decreasing
    np.testing.assert_allclose(rows.catch_taken_t, rows.catch_t)


def test_diagnostics_hold_the_four_outstanding_cases(tables):
    cases = tables["sensitivity"].query("stock == 'SOG'")
    assert len(set(cases.spawning_biomass_t)) == len(cases) == 5
    assert (
        tables["profiles"].query("component == 'total' and converged").objective_change.min()
        > -1e-6
    )
    assert set(tables["self_test"].converged_replicates) <= {3, 4}


def test_the_database_leads_from_the_advice_to_the_raw_files(example_results):
    query = """
        WITH RECURSIVE behind AS (
            SELECT key FROM lineage_entries WHERE step = 'advice' AND stock = 'SOG'
            UNION SELECT input_key FROM lineage_edges JOIN behind USING (key))
        SELECT file, sha256 FROM lineage_raw_files JOIN behind USING (key)"""
    with duckdb.connect(example_results / "clupea.duckdb", read_only=True) as database:
        found = dict(database.sql(query).fetchall())
        [(rows,)] = database.sql("SELECT count(*) FROM input_catch").fetchall()
    raw = example_results.parent / "raw_data"
    assert found == {path.name: file_sha256(path) for path in raw.iterdir()}
    assert rows == len(read_table(raw / "catch.csv"))


def test_lineage_names_the_lines_and_exports_as_prov(example_results, tmp_path):
    said = clupea("lineage", "Strait of Georgia", cwd=example_results.parent).stdout
    rows = read_table(example_results.parent / "raw_data/spawn_index.csv")
    lines = [number for number, row in enumerate(rows, 2) if row["stock"] == "SOG"]
    assert f"spawn_index.csv -> spawn_index: lines {lines[0]}-{lines[-1]}\n" in said
    assert f"2009: line {lines[-1]}\n" in said
    harvest_t = float(selected(example_results)["SOG"]["harvest_t"])
    assert said.startswith(f"SOG: harvest {harvest_t:,.0f} t in 2010\n")
    assert "setting posterior.draws: 40 (default 1000)" in said
    assert not [word for word in ("null", "{", "recruitment_sd", "harvest_rate") if word in said]
    assert len(said.splitlines()) < 30
    detail = clupea("lineage", "SOG", "--detail", cwd=example_results.parent).stdout
    assert "chain SOG hcam 2" in detail
    clupea("lineage", "--results", example_results, "--prov", "run.json", cwd=tmp_path)
    usages = ProvDocument.deserialize(str(tmp_path / "run.json")).get_records(ProvUsage)
    raw_sha256 = file_sha256(example_results.parent / "raw_data/catch.csv")
    assert f"sha256:{raw_sha256}" in {str(usage.args[1]) for usage in usages}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_python_interface_gives_the_pipelines_draws(example_results):
    fitted = api.fit(api.load(example_results.parent / "raw_data")["SOG"], "sca_am2")
    with pytest.warns(UserWarning, match="NOT CONVERGED: the chains"):
        sampled = api.sample(fitted, **QUICK["posterior"]).posterior
    stored = api.read_posterior(example_results, "SOG", "sca_am2").posterior
    assert stored.spawning_biomass_t.shape == (2, 40, 35)
    assert sampled.equals(stored)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_worked_example_in_the_docs_runs(example_results, monkeypatch, capsys):
    monkeypatch.chdir(example_results.parent)
    page = (ROOT / "docs" / "python.md").read_text()
    exec(page.split("```python")[1].split("```")[0], {})
    assert "steepness" in capsys.readouterr().out
