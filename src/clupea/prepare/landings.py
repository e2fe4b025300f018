"""Catch by gear from sales slips, a catch table or DFO's open roe catch."""

import numpy as np
import pandas as pd

from clupea.ingest.wording import say
from clupea.prepare.reduction import SEASON, Reduction, Source, source, summed
from clupea.validation.relations import ROE_DISPOSALS, SEINE_CODE

_SPAWN_ON_KELP_DISPOSAL = 2


def from_landings(work: Reduction) -> list[Source]:
    slips = work.within_stocks("landings")
    caught = slips["disposal_code"] != _SPAWN_ON_KELP_DISPOSAL
    slips = work.keep(slips, caught, "landings", say("reason.not_catch"))
    roe_gear = np.where(slips["gear_code"] == SEINE_CODE, "roe_seine", "roe_gillnet")
    gear = np.where(slips["disposal_code"].isin(ROE_DISPOSALS), roe_gear, "other")
    return [_catch(slips.assign(gear=pd.array(gear, dtype="str")))]


def from_open_roe_catch(work: Reduction) -> list[Source]:
    return [_catch(work.within_stocks("open_roe_catch"))]


def from_catch_table(work: Reduction) -> list[Source]:
    return [_catch(work.with_areas(work.frames["catch"]))]


def _catch(rows: pd.DataFrame) -> Source:
    """Tonnes stay blank where every row is withheld."""
    catch = summed(rows, [*SEASON, "gear", "area"], ["tonnes", "withheld"])
    return source("catch", catch.assign(withheld=catch["withheld"] > 0), rows)
