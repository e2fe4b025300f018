"""The checks behind CHECK THE DATA, measured as a detector of slips."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from benchmarks.comparisons.slips import SLIPS
from benchmarks.markdown import table
from clupea.advice import caveats
from clupea.advice.checks import fit_caveats
from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import Policy, outlook_of
from clupea.advice.settings import ControlRuleSettings
from clupea.errors import CannotFitError
from clupea.inference.mode import fit_mode
from clupea.ingest.folder import list_raw_files
from clupea.models.registry import build_model
from clupea.prepare.folder import prepare_folder
from clupea.prepare.settings import DataSettings
from clupea.stock.data import StockData
from tests.outside_data import OUTSIDE_DATA

LAST_YEARS = {"bc-2011": 2011, "iscam-cc-2017": 2017, "sog-2024": 2024}
CUTS, SEED = 20, 2026


@dataclass(frozen=True)
class Verdict:
    harvest_t: float
    slips: dict[str, int]
    """The year that each CHECK THE DATA is about, by its code."""
    years: set[int]


def judge(name: str, data: StockData) -> Verdict:
    model = build_model(name, data)
    point = fit_mode(model).point
    at_mode, values = model.reconstruct(point[None]), model.layout.values(point)
    found = fit_caveats(data, at_mode, model.predict(values))
    slips = [(one.code, one.about.year) for one in found if one.code in caveats.SLIPS]
    policy = Policy(control_rule(data.stock, ControlRuleSettings()))
    harvest_t = policy.chosen(outlook_of(at_mode), data).harvest_t
    return Verdict(harvest_t, dict(slips), {year for _, year in slips})


def stock_years(first: int, count: int) -> Iterator[tuple[StockData, set[str]]]:
    """Each stock cut at each year, and the doubts that reading its files raised."""
    for folder, last_year in LAST_YEARS.items():
        files = list_raw_files(OUTSIDE_DATA / "external" / folder)
        for year in range(last_year - first, last_year - first - count, -1):
            prepared = prepare_folder(files, DataSettings(), last_year=year)
            doubts = [problem for problem in prepared.problems if problem.caveat == "check_data"]
            for stock, data in prepared.stocks.items():
                if data.years.size >= 12:
                    yield data, {one.code for one in doubts if one.stock in (stock, None)}


def section() -> str:
    rng, counts, alarms = np.random.default_rng(SEED), Counter(), Counter()
    for data, doubts in stock_years(0, CUTS):
        sound = judge("hcam", data)
        alarms.update([*doubts, *sound.slips])
        counts["untouched"] += 1
        counts["hcam"] += bool(doubts or sound.slips)
        counts["sca_am2"] += bool(doubts or judge("sca_am2", data).slips)
        for kind, slip in SLIPS.items():
            t = data.years.size - rng.integers(1, 4)
            if (spoilt := slip(data, t, rng)) is not None:
                counts.update(
                    (kind, outcome) for outcome in _outcomes(sound, spoilt, data.years[t])
                )
    for data, doubts in stock_years(CUTS, CUTS // 2):
        counts["earlier"] += 1
        counts["earlier alarms"] += bool(doubts or judge("hcam", data).slips)
    names = ("planted", "flagged", "material", "material and flagged")
    sums = {kind: [counts[kind, name] for name in names] for kind in SLIPS}
    sums["**all**"] = list(np.sum(list(sums.values()), axis=0))
    rows = [
        (kind, n, _share(hit, n), m, _share(both, m)) for kind, (n, hit, m, both) in sums.items()
    ]
    untouched = counts["untouched"]
    return f"""## The checks as a detector of slips

Every stock of DFO's inputs of 2011, 2017 and 2024 is cut at each of its last {CUTS} years, and fitted by hcam at
the mode. One slip of each kind goes into one of the last three years, chosen at random. It is material if
it opens or closes the fishery or moves the harvest by over a quarter. It is flagged if the advice gets a
[CHECK THE DATA](caveats.md) about that year, or no fit can be made. The checks on the files, which would
add to the count, are left out of it.

{table(("slip", "planted", "flagged", "material", "of those, flagged"), rows)}

Of the {untouched} untouched stock-years, {counts["hcam"]} ({counts["hcam"] / untouched:.1%}) get CHECK THE DATA from the fit or the files, and
{counts["sca_am2"]} ({counts["sca_am2"] / untouched:.1%}) under sca_am2. Some may be true slips.

{table(("check, under hcam", "untouched stock-years"), [(code, _share(n, untouched, 1)) for code, n in alarms.most_common()])}

The thresholds were chosen on these stock-years, with other random slips, so both rates may flatter. On the
{counts["earlier"]} stock-years of the ten years before, which played no part, {counts["earlier alarms"]} ({counts["earlier alarms"] / counts["earlier"]:.1%}) get CHECK THE DATA.
"""


def _outcomes(sound: Verdict, spoilt: StockData, year: int) -> list[str]:
    try:
        verdict = judge("hcam", spoilt)
    except CannotFitError:
        return ["planted", "flagged", "material", "material and flagged"]
    flagged = year in verdict.years
    material = abs(verdict.harvest_t - sound.harvest_t) > sound.harvest_t / 4
    material |= (verdict.harvest_t > 0) != (sound.harvest_t > 0)
    found = {"flagged": flagged, "material": material, "material and flagged": flagged and material}
    return ["planted", *(name for name, holds in found.items() if holds)]


def _share(count: int, total: int, digits: int = 0) -> str:
    return f"{count} ({count / total:.{digits}%})" if total else "0"
