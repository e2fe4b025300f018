"""The advice without each observation, and the observations that it should not rest on."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from clupea.advice.caveats import DECISIVE, Caveat, Observation
from clupea.advice.harvest import Harvest, Outlook, Policy
from clupea.explain.refits import Assessed, load_assessed, save_assessed
from clupea.stock.data import StockData

SURPRISING_SDS = 2.5
DECISIVE_SHARE = 0.2
"""Of the harvest. An ordinary last index often moves it by a tenth."""
OBSERVATIONS_FILE, BASE = "observations.json", "all"


@dataclass(frozen=True)
class LeftOut:
    observation: Observation
    surprise_sd: float
    assessed: Assessed


def save_influence(base: Assessed, left_out: list[LeftOut], folder: Path) -> None:
    save_assessed({BASE: base} | {str(n): one.assessed for n, one in enumerate(left_out)}, folder)
    listed = [[vars(one.observation), one.surprise_sd] for one in left_out]
    (folder / OBSERVATIONS_FILE).write_bytes(json.dumps(listed).encode())


def load_influence(folder: Path) -> tuple[Assessed, list[LeftOut]]:
    assessed, listed = load_assessed(folder), json.loads((folder / OBSERVATIONS_FILE).read_bytes())
    return assessed[BASE], [
        LeftOut(Observation(**which), sds, assessed[str(n)])
        for n, (which, sds) in enumerate(listed)
    ]


def decisive_caveats(
    base: Assessed,
    left_out: list[LeftOut],
    policy: Policy,
    data: StockData,
    advised: Harvest,
    outlook: Outlook,
) -> Iterator[Caveat]:
    """The advice is from the posterior, so it is moved by the proportions that the mode moves."""
    rule, run_t, unfished_t = policy.rule, advised.forecast_t, outlook.unfished_t
    for one in left_out:
        if not (one.surprise_sd >= SURPRISING_SDS and one.assessed.converged):
            continue
        after_t, before_t = (fit.figures(policy, data, unfished_t) for fit in (one.assessed, base))
        run, _, _, unfished = after_t / np.where(before_t > 0, before_t, np.nan)
        step_t = rule.harvest_t(run_t * run, unfished_t * unfished) - rule.harvest_t(
            run_t, unfished_t
        )
        moved_t = max(advised.harvest_t + float(step_t), 0.0)
        if abs(moved_t - advised.harvest_t) > DECISIVE_SHARE * advised.harvest_t:
            details = {"sds": round(one.surprise_sd, 1), "harvest_t": moved_t}
            yield Caveat(DECISIVE[one.observation.table], details, one.observation)
