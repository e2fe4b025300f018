"""Two records of the Alaska Department of Fish and Game, converted here to the four tables."""

import io

import numpy as np
import pandas as pd
import pytest

from clupea import api
from clupea.errors import CannotFitError
from clupea.models.registry import build_model
from tests.outside_data import outside
from tests.prepare.folders import prepare, write
from tests.running import clupea, read_table, selected, write_config

SHORT_TON_T = 0.90718474
# DFO's 200 eggs to a gram of female, with half the fish female.
TONNES_PER_TRILLION_EGGS = 10_000
PROPORTIONS = {"youngest_age": 3, "ages_as_proportions": True}
SITKA = PROPORTIONS | {"oldest_age": 8}
SOUND = PROPORTIONS | {"oldest_age": 9, "index_units": {"PWS": "mile-days of milt"}}


def block(name, heading):
    """The numbers under a comment. Both files write -9 for a missing value."""
    lines = outside(f"external/alaska/{name}").read_text(errors="replace").splitlines()
    start = next(at for at, line in enumerate(lines) if heading in line)
    rows = []
    for line in lines[start + 1 :]:
        if numbers := line.partition("#")[0].strip():
            rows.append(numbers)
        elif rows:
            break
    values = np.loadtxt(io.StringIO("\n".join(rows)))
    return np.where(values == -9, np.nan, values)


def table(stock, years, columns, values, **more):
    rows = pd.DataFrame(values, columns=columns).assign(stock=stock, year=years, **more)
    return rows.dropna(subset=columns, how="all")


def sitka():
    """Seine catch and its ages; the spawners' ages are of no fishery, and are left out."""
    catch, eggs = block("sitka.dat", "Catch.ton"), block("sitka.dat", "EggIndex")
    weights, ages = block("sitka.dat", "Spawn Weight age"), block("sitka.dat", "Commercial Age Co")
    years, across = catch[:, 0].astype(int), [f"age {age}" for age in (3, 4, 5, 6, 7, "8+")]
    index_t = TONNES_PER_TRILLION_EGGS * eggs[:, 1]
    return {
        "catch.csv": table("SITKA", years, ["Catch (short tons)"], catch[:, 1], gear="seine"),
        "index.csv": table("SITKA", years, ["tonnes"], index_t, method="dive"),
        "ages.csv": table("SITKA", years, across, ages[:, 1:], gear="seine"),
        "weights.csv": table("SITKA", years, across, weights[:, 1:]),
    }


def sound():
    """Catch in millions of fish at age is weighed. Of the fish in pounds, 75% die."""
    read = lambda heading: block("PWS_ASA.dat", heading)  # noqa: E731
    grams, milt, ages = read("(w_a_a)"), read("(mdm)"), read("(spac)")
    years, across = 1980 + np.arange(len(milt)), [f"age {age}" for age in range(3, 10)]
    millions = [read("(pk)") * read("(pc)") + read("(fbc)"), read("(gc)")]
    catch_t = np.transpose([*((fish * grams).sum(axis=1) for fish in millions), read("(sc)")])
    known = np.isfinite(milt) & (years <= years[np.isfinite(catch_t).all(axis=1)].max())
    tables = {
        "catch.csv": table("PWS", years, ["other", "gillnet", "seine"], catch_t),
        "index.csv": table("PWS", years, ["index"], milt, method="surface"),
        "ages.csv": table("PWS", years, across, ages[:, 3:], gear="seine"),
        "weights.csv": table("PWS", years, across, grams[:, 3:]),
    }
    return {name: rows[rows["year"] <= years[known].max()] for name, rows in tables.items()}


def saved(tables):
    return {name: rows.to_csv(index=False) for name, rows in tables.items()}


def doubts(prepared):
    return {one.code: one.message for one in prepared.problems if one.caveat == "check_data"}


def test_the_default_settings_draw_messages_that_name_the_right_ones(tmp_path):
    said = doubts(prepare(tmp_path, saved(sound())))
    assert "data.youngest_age" in said["ages_start_late"]
    assert "data.ages_as_proportions" in said["ages_as_shares"]
    assert "data.index_units" in said["catch_unit"]


def test_an_index_in_mile_days_is_never_taken_as_tonnes(tmp_path):
    prepared = prepare(tmp_path, saved(sound()), SOUND)
    assert doubts(prepared) == {}
    for model in ("escapement", "sca_am1", "siscah_dim"):
        with pytest.raises(CannotFitError, match="mile-days of milt"):
            build_model(model, prepared.stocks["PWS"])


def test_ages_from_three_are_fitted(tmp_path):
    prepared = prepare(tmp_path, saved(sitka()), SITKA)
    assert doubts(prepared) == {}
    data = prepared.stocks["SITKA"]
    for model in ("hcam", "escapement"):
        fitted = api.fit(data, model)
        assert fitted.converged
        assert np.median(fitted.spawning_biomass_t / data.index_t) == pytest.approx(1, abs=0.2)


def test_both_stocks_get_advice(tmp_path):
    """One run, so both are taken to the plus group that Sitka has."""
    tables = {f"sitka/{name}": rows for name, rows in sitka().items()}
    write(tmp_path / "raw_data", saved(tables | sound()))
    write_config(tmp_path, data=SOUND | SITKA, models=["sca_am2"])
    clupea("run", "advice", "--cores", 1, cwd=tmp_path)
    results = tmp_path / "results"
    advice = selected(results)
    assert "mile-days of milt" in advice["PWS"]["caveats"]
    assert [row["converged"] for row in read_table(results / "tables" / "fits.csv")] == ["true"] * 2
    catch = pd.read_parquet(results / "data" / "catch.parquet").query("stock == 'SITKA'")
    assert catch["tonnes"].iloc[0] == pytest.approx(686 * SHORT_TON_T)
    assert float(advice["SITKA"]["harvest_t"]) > 0
    assert not any("tiny_sample" in row["caveat_codes"] for row in advice.values())
    # The fit never saw the acoustic surveys, which are in tonnes.
    acoustic_t = np.nanmedian(block("PWS_ASA.dat", "(hyd) from PWSSC"))
    biomass = pd.read_csv(results / "tables" / "biomass.csv").query(
        "stock == 'PWS' and year > 1992"
    )
    assert acoustic_t / 2 < biomass["mode_t"].median() < 2 * acoustic_t
