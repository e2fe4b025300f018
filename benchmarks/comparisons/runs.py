"""Pipeline runs for the comparisons. They share a store, so a second pass takes seconds."""

from collections.abc import Mapping
from typing import Any

import yaml

from benchmarks.markdown import table
from clupea import api
from tests.outside_data import OUTSIDE_DATA, ROOT
from tests.running import clupea

WORK = ROOT / "results-validation"
BC_2011 = OUTSIDE_DATA / "external" / "bc-2011"
MAJOR_STOCKS = ["HG", "PRD", "CC", "SOG", "WCVI"]


def run(name: str, target: str, **settings: Any) -> Mapping[str, Any]:
    WORK.mkdir(exist_ok=True)
    config = {"results": name, "store": "store"} | settings
    (WORK / f"{name}.yaml").write_text(yaml.safe_dump(config))
    clupea("run", target, "--configfile", f"{name}.yaml", cwd=WORK)
    return api.read_results(WORK / name)


def beside(ours_t: float, published_t: float) -> str:
    return f"{ours_t:,.0f} / {published_t:,.0f} ({ours_t / published_t - 1:+.1%})"


def convergence_table(convergence: Any) -> str:
    rows = [
        (
            *(row.stock, row.sampler, f"{row.rhat_max:.4f}", f"{row.ess_bulk_min:,.0f}"),
            *(f"{row.divergence_rate:.2%}", "passed" if row.converged else "**missed**"),
        )
        for row in convergence.itertuples()
    ]
    return table(
        ("stock", "sampler", "largest R-hat", "least bulk ESS", "divergences", "gate"), rows
    )
