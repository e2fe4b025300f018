"""How often an observation is called surprising and decisive: `python -m benchmarks.decisive`."""

import warnings
from dataclasses import replace

from benchmarks.markdown import table, write_part
from clupea import api
from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import Policy
from clupea.advice.settings import MINOR_STOCKS, ControlRuleSettings
from clupea.explain.influence import decisive_caveats
from clupea.explain.refits import Assessed, Refit
from clupea.explain.surprise import leave_out
from clupea.inference.bootstrap import refit
from clupea.inference.mode import fit_mode
from clupea.models.registry import build_model
from tests.outside_data import OUTSIDE_DATA

FOLDERS = ("bc-2011", "iscam-cc-2017", "sog-2024")
MODEL, LAST_YEARS = "hcam", 10


def assessed(model, mode):
    fit = Refit(model.reconstruct(mode.point[None]), model.season, mode.converged)
    return Assessed({MODEL: 1}, {MODEL: fit})


def judge(data):
    """Whether the fishery is open, the count of refits, and whether there is a caveat; at the mode."""
    model = build_model(MODEL, data)
    mode, policy = fit_mode(model), Policy(control_rule(data.stock, ControlRuleSettings()))

    def assess(less):
        other = model.refitted_to(less)
        return assessed(other, refit(other, mode.point))

    base, fits = assessed(model, mode), [model.predict(model.layout.values(mode.point))]
    suspects = list(leave_out(data, base, fits, assess, only_suspects=True))
    outlook = base.outlook(policy)
    advised = policy.chosen(outlook, data)
    caveats = list(decisive_caveats(base, suspects, policy, data, advised, outlook))
    return advised.harvest_t > 0, len(suspects), bool(caveats)


def with_last_index(data, factor):
    index_t = data.index_t.copy()
    index_t[-1] *= factor
    return replace(data, index_t=index_t)


def row(name, records):
    opened, refits, caveats = zip(*map(judge, records), strict=True)
    return name, len(records), sum(opened), sum(refits), sum(caveats)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    stocks = [d for name in FOLDERS for d in api.load(OUTSIDE_DATA / "external" / name).values()]
    cut = [data.until(data.last_year - back) for data in stocks for back in range(LAST_YEARS)]
    major = [data for data in cut if data.stock not in MINOR_STOCKS]
    minor = [data for data in cut if data.stock in MINOR_STOCKS]
    rows = [row("major stocks", major), row("minor stocks", minor)]
    spoilt = [data for data in major[::5] if data.surveyed[-1]]
    for name, factor in (("times 5", 5), ("over 5", 0.2)):
        rows.append(
            row(
                f"major stocks, last index {name}",
                [with_last_index(data, factor) for data in spoilt],
            )
        )
    headings = ("data", "assessments", "fishery open", "refits", "with the caveat")
    write_part("bridge.md", "decisive", table(headings, rows))
