"""Harvest control rules (Cleary et al. 2010, section 4.7; Kronlund et al. 2018)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from clupea.advice.settings import ControlRuleSettings, default_kind
from clupea.arrays import Floats

FIXED_CUTOFFS_T = {"HG": 10_700, "PRD": 12_100, "CC": 17_600, "SOG": 21_200, "WCVI": 18_800}
CUTOFF_B0_SHARE = 0.25
MAJOR_RATE, MINOR_RATE = 0.2, 0.1


@dataclass(frozen=True)
class ControlRule:
    """A rule with its defaults filled in. Its methods take numbers or arrays of them."""

    kind: str
    harvest_rate: float
    fixed_cutoff_t: float | None
    cutoff_b0_share: float
    upper_b0_share: float
    cap_t: float
    forecast: str = "by_recruitment"

    def cutoff_t(self, unfished_t: ArrayLike) -> Floats:
        """The run at or below which the fishery is closed; NaN if the run does not matter."""
        if self.kind in ("fixed_rate", "closed"):
            return np.full(np.shape(unfished_t), np.nan)
        if self.fixed_cutoff_t is not None:
            return np.full(np.shape(unfished_t), float(self.fixed_cutoff_t))
        return self.cutoff_b0_share * np.asarray(unfished_t, dtype=np.float64)

    def harvest_t(self, run_t: ArrayLike, unfished_t: ArrayLike = math.nan) -> Floats:
        """NaN if the rule needs B0 and has none."""
        run = np.asarray(run_t, dtype=np.float64)
        harvest = self.harvest_rate * run
        above_cutoff = run - self.cutoff_t(unfished_t)
        if self.kind in ("cutoff", "minimum_escapement"):
            harvest = np.minimum(harvest, above_cutoff)
        elif self.kind == "hockey_stick":
            ramp_t = (self.upper_b0_share - self.cutoff_b0_share) * np.asarray(unfished_t)
            harvest = harvest * np.minimum(above_cutoff / ramp_t, 1)
        return np.asarray(np.clip(harvest, 0, self.cap_t))

    def by_area_t(self, run_t: Floats, unfished_t: Floats) -> Floats:
        """The rule in each area (last axis). A cutoff or cap in tonnes is shared out by B0."""
        total_t = unfished_t.sum(axis=-1, keepdims=True)
        share: Floats = unfished_t / total_t
        return share * self.harvest_t(run_t / share, total_t)

    def outcome(self, run_t: float, unfished_t: float) -> str:
        """Which part of the rule sets the harvest."""
        harvest_t = float(self.harvest_t(run_t, unfished_t))
        if math.isnan(harvest_t):
            return "needs_b0"
        if harvest_t == 0:
            return "closed"
        if harvest_t == self.cap_t:
            return "capped"
        return "full_rate" if harvest_t == self.harvest_rate * run_t else "reduced_rate"


def control_rule(stock: str, settings: ControlRuleSettings) -> ControlRule:
    kind = settings.kind or default_kind(stock)
    rate, fixed_t, share = settings.harvest_rate, settings.cutoff_t, settings.cutoff_b0_share
    if kind == "closed":
        rate = 0.0
    elif rate is None:
        rate = MINOR_RATE if kind == "fixed_rate" else MAJOR_RATE
    if kind == "hockey_stick":
        fixed_t, share = None, settings.lower_b0_share
    elif kind == "minimum_escapement":
        fixed_t, share = None, settings.escapement_b0_share
    elif share is None:
        share = CUTOFF_B0_SHARE
        fixed_t = FIXED_CUTOFFS_T.get(stock) if fixed_t is None else fixed_t
    cap_t = math.inf if settings.cap_t is None else settings.cap_t
    return ControlRule(
        kind, rate, fixed_t, share, settings.upper_b0_share, cap_t, settings.forecast
    )
