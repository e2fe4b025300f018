"""Biomass and production beside Kronlund et al. 2018."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from benchmarks.markdown import table
from clupea import api
from clupea.advice.equilibrium import Equilibrium
from clupea.advice.production import low_states, surplus_production
from clupea.advice.settings import ProductionSettings, ReferencePointSettings
from clupea.inference.mode import fit_mode
from clupea.ingest.problems import year_spans
from clupea.models.registry import build_model
from tests.outside_data import OUTSIDE_DATA, ROOT
from tests.stocks import stocks_in

YEARS = np.arange(1951, 2017)
# Their table 4 (AM2): the cutoff and its depletion, which give B0; the early years of low biomass;
# and the recent years of low production and low biomass.
TABLE_4 = {
    "HG": (10_700, 0.447, "1965-1969", "2000-2010"),
    "PRD": (12_100, 0.227, "1967-1972", "none"),
    "CC": (17_600, 0.345, "1964-1969", "2006-2011"),
    "SOG": (21_200, 0.192, "1965-1970", "none"),
    "WCVI": (18_800, 0.444, "1966-1969", "2004-2014"),
}
# Their tables 5 and 6 (AM1): depletion and F at each point. Infinity stands for "above 4".
POINTS = ("f_rep", "f_msy", "f_spr40", "f_spr30", "f_0.1")
TABLES_5_AND_6 = {
    "CC": ((0.639, 0.586, 0.366, 0.260, 0.509), (0.41, 0.54, 2.02, np.inf, 0.82)),
    "SOG": ((0.771, 0.719, 0.350, 0.242, 0.540), (0.39, 0.55, np.inf, np.inf, 1.62)),
}
INPUTS_TO_2016 = {"CC": "iscam-cc-2017", "SOG": "sog-2024"}


def section() -> str:
    printed = pd.read_csv(OUTSIDE_DATA / "expected" / "kronlund2018_production.csv")
    folders = [ROOT / "raw_data" / name for name in ("bc-2009", "seasons-2010-2016")]
    catch = pd.concat(pd.read_csv(folder / "catch.csv") for folder in folders)
    errors_t, rows = [], []
    for (stock, case), own in printed.groupby(["stock", "case"]):
        by_year = own.set_index("year").reindex(YEARS)
        caught_t = catch[catch.stock == stock].groupby("year").tonnes.sum().reindex(YEARS).fillna(0)
        production_t = surplus_production(
            by_year.spawning_biomass_t.to_numpy(), caught_t.to_numpy()
        )
        errors_t += list((production_t - by_year.production_t).dropna().abs())
        if case == "AM2":
            cutoff_t, depletion, *by_eye = TABLE_4[stock]
            biomass_t = by_year.spawning_biomass_t.interpolate().to_numpy()
            production_t = surplus_production(biomass_t, caught_t.to_numpy())
            states = np.array(
                low_states(biomass_t, production_t, cutoff_t / depletion, ProductionSettings())
            )
            spans = [
                year_spans(YEARS[states == s]) or "none"
                for s in ("low_biomass", "low_production_low_biomass")
            ]
            rows.append((stock, spans[0], by_eye[0], spans[1], by_eye[1]))
    data = stocks_in(OUTSIDE_DATA / "external" / "iscam-cc-2017")["CC"]
    theirs_t = printed.query("stock == 'CC' and case == 'AM2'").set_index("year").spawning_biomass_t
    difference = (api.fit(data, "sca_am2").spawning_biomass_t / theirs_t - 1).abs().median()
    headings = (
        "stock",
        "low biomass, our rule",
        "theirs",
        "low production too, our rule",
        "theirs",
    )
    return f"""## Production beside Kronlund et al. 2018

Our Central Coast AM2 biomass (2017 file) differs from their series (2016 data) by a median of
{difference:.1%}. From their printed biomass and catch, our production code returns their {len(errors_t)}
values to within {max(errors_t):.0f} t; they print to the nearest 10 t.

They picked persistent low states by eye (table 4). [Our rule](advice.md#production), at its defaults
and applied to their AM2 series, gives:

{table(headings, rows)}

### Equilibrium reference points

sca_am1 at the mode, beside their tables 5 and 6, for the two stocks whose inputs we have up to 2016.
Cells are F, and in brackets the share of the unfished equilibrium.

{_equilibria()}

Counting spawners before the year's mortality (`spawners_counted: year_start`) reproduces their SPR and F0.1
columns, but not replacement or MSY, whose convention we have not found. As fitted, the shares at SPR agree and
the rates are about a third of theirs, or less.
"""


def _equilibria() -> str:
    def cells(pairs: Iterable[tuple[float, float]]) -> list[str]:
        return ["above 4" if np.isinf(f) else f"{f:.2f} ({share:.2f})" for f, share in pairs]

    rows = []
    for stock, (depletions, rates) in TABLES_5_AND_6.items():
        rows.append((stock, "printed", *cells(zip(rates, depletions, strict=True))))
        data = stocks_in(OUTSIDE_DATA / "external" / INPUTS_TO_2016[stock], 2016)[stock]
        model = build_model("sca_am1", data)
        fit = model.reconstruct(fit_mode(model).point[None])
        for counted in ("as_fitted", "year_start"):
            settings = ReferencePointSettings(spawners_counted=counted)
            seine = data.gears.index("roe_seine")
            found = Equilibrium(model.season, fit.population, fit.stock_recruit, seine, settings)
            points = map(found.reference_points().get, POINTS)
            rows.append(
                (stock, counted, *cells((p.fishing_mortality, p.depletion) for p in points))
            )
    return table(("stock", "spawners counted", *POINTS), rows)
