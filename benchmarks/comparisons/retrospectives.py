"""Retrospective errors beside Christensen et al. 2010, and the self-test."""

import numpy as np

from benchmarks.comparisons.runs import BC_2011, MAJOR_STOCKS, run
from benchmarks.markdown import table
from clupea.diagnostics.recovery import bias_and_coverage, log_quantities
from clupea.diagnostics.self_test import self_test
from clupea.inference.mode import fit_mode
from clupea.models.registry import build_model
from tests.stocks import stocks_in

# Their table 2: percent by which each year's own estimate exceeded that of 2007, for 1998 to 2006.
PRINTED = {
    "HG": (-9.7, 10.3, 17.0, 89.0, -1.3, 5.6, 9.7, -4.0, -16.3),
    "PRD": (-13.3, 22.8, 17.5, 31.0, -10.1, 7.9, 8.7, 25.1, -10.9),
    "CC": (-22.8, -20.6, 4.1, 28.7, 18.3, 15.8, 28.7, 36.1, 20.0),
    "SOG": (-11.4, -6.6, -27.8, -19.0, -16.2, 3.8, 12.3, 23.5, 9.4),
    "WCVI": (46.3, 33.5, 6.3, -22.1, -17.6, 5.6, 16.6, 53.5, 28.0),
}
REPLICATES = 50
SELF_TESTS = {
    "hcam": ("hcam", {}),
    "sca_am2": ("sca_am2", {}),
    "sca_am2, constant M": ("sca_am2", {"constant_m": True}),
}


def section() -> str:
    # That assessment gave recruitment an SD of 0.6 in these two stocks.
    narrow = {stock: {"hcam": {"recruitment_sd": 0.6}} for stock in ("CC", "SOG")}
    settings = {"raw_data": str(BC_2011), "stocks": MAJOR_STOCKS, "models": ["hcam"]}
    tables = run("peels-2007", "retrospective", **settings, last_year=2007, per_stock=narrow)
    peels = tables["retrospective_peels"].query("last_year >= 1998").sort_values("last_year")
    rows, pairs = [], []
    for stock, printed in PRINTED.items():
        ours = 100 * peels[peels.stock == stock].relative_error.to_numpy()
        pairs.append((ours, printed))
        for source, errors in (("ours", ours), ("printed", np.array(printed))):
            figures = (errors.mean(), np.abs(errors).mean(), *errors)
            rows.append((stock, source, *(f"{value:.0f}" for value in figures)))
    correlation = np.corrcoef(*np.concatenate(pairs, axis=1))[0, 1]
    return f"""## Retrospectives beside Christensen et al. 2010

hcam on DFO's 2011 inputs cut at 2007, beside their table 2: the percent by which each year's own
estimate of spawning biomass exceeded the 2007 fit's. The mean is Mohn's rho.
{peels.converged.sum()} of these {len(peels)} peels converged, and the two sets of errors correlate at {correlation:.2f}.

{table(("stock", "", "mean", "absolute", *map(str, range(1998, 2007))), rows)}

### Self-test

{REPLICATES} data sets simulated from each fit to the 2011 inputs, each refitted from a cold start. Cells
are the median bias, and how often the 90% interval of the normal approximation covered the truth.
Only the observations are redrawn: the true recruitments and M stay as fitted, so the priors on them
pull every refit the same way, and coverage can fall on either side of 90%. A median is uncertain by
about 5 points.

sca_am2 comes out low in the last year. In all stocks but HG its fitted M falls in the last years, and
a refit smooths that fall away, so it expects fewer survivors. With M constant in both the truth and
the refits, most of the bias goes, but the intervals cover too seldom. The HG refits that miss the gate
mostly have the F of 1965 at its upper bound.

{_self_tests()}
"""


def _self_tests() -> str:
    rows = []
    stocks = stocks_in(BC_2011)
    for label, (name, settings) in SELF_TESTS.items():
        for stock in MAJOR_STOCKS:
            model = build_model(name, stocks[stock], settings)
            point = fit_mode(model).point
            test = self_test(model, point, 1, range(REPLICATES))
            scores = bias_and_coverage(test, log_quantities(model.reconstruct(point[None]))[0])
            cells = [f"{bias:+.0%}, {covered:.0%}" for bias, covered in zip(*scores, strict=True)]
            rows.append((label, stock, len(test.log_estimate), *cells))
    return table(("model", "stock", "converged", "last spawners", "age 4+", "B0"), rows)
