"""The lines of a bridge: each cause at the mode, the code, and the gap to the posterior."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from clupea.arrays import Floats
from clupea.explain.mixtures import SETTINGS, Mixtures
from clupea.explain.refits import FIGURES, Assessed
from clupea.explain.rows import NEW, REVISED
from clupea.explain.shares import YEAR, Cause, Mixture, share_out
from clupea.recipes.advising import PolicySettings
from clupea.recipes.explaining import Published
from clupea.settings import changed_keys
from clupea.stored.policy import policy_of

CODE, POSTERIOR, UNEXPLAINED = Cause("code"), Cause("posterior"), Cause("unexplained")
BORROWED_B0, FORECAST_TABLE = Cause("borrowed_b0"), "recruitment_forecast"
NEGLIGIBLE_T = 0.01
HARVEST, B0 = FIGURES.index("harvest"), FIGURES.index("unfished_biomass")


@dataclass(frozen=True)
class Line:
    cause: Cause
    change_t: Floats
    detail: str = ""
    error_t: Floats | None = None


@dataclass(frozen=True)
class Bridge:
    """Each pair is of the first side and the second. A side that was cut short has no advice."""

    stock: str
    mixtures: Mixtures
    assessed: Mapping[str, Assessed]
    policies: tuple[PolicySettings, PolicySettings]
    advice: tuple[Published | None, Published | None]
    code_changes: list[str]

    @cached_property
    def ends_t(self) -> Floats:
        """(2, FIGURES) as advised, or else at the mode."""
        pairs = zip(self.advice, self._refitted_t, strict=True)
        return np.array([own.advised if own else mode_t for own, mode_t in pairs], float)

    def lines(self) -> list[Line]:
        """They add up to the second side's advice less the first's."""
        total_t = self.ends_t[1] - self.ends_t[0]
        if np.isnan(self._refitted_t[:, HARVEST]).any():
            return [Line(UNEXPLAINED, total_t)]
        routes = self.mixtures.routes
        shares = share_out(routes, list(self._free), self._figures)
        errors = shares.error if len(routes) > 1 else {}
        lines = [
            Line(cause, shares.mean[cause].round(6), detail, errors.get(cause))
            for cause, detail in (self.mixtures.causes | self._free).items()
        ]
        # What each side's own code made of its inputs, beyond what today's makes of them.
        first_t, second_t = (
            np.array(own.at_mode, float) - mode_t if own and own.at_mode else 0 * mode_t
            for own, mode_t in zip(self.advice, self._refitted_t, strict=True)
        )
        if self.code_changes or (np.abs(second_t - first_t) > NEGLIGIBLE_T).any():
            lines.append(Line(CODE, (second_t - first_t).round(6), ", ".join(self.code_changes)))
        return [*lines, Line(POSTERIOR, (total_t - sum(line.change_t for line in lines)).round(6))]

    def first_level(self) -> str:
        """The recruitment that the first side assumes at the mode, if it can be fitted."""
        if (first := self.at(frozenset())).failure:
            return ""
        policy, data = policy_of(self.stock, self.policies[0]), self.mixtures.data(frozenset())
        return first.level(policy, data, self._borrowed_b0_t[0])

    def at(self, taken: Mixture) -> Assessed:
        return self.assessed[self.mixtures.name(taken)]

    @cached_property
    def _ends(self) -> tuple[Mixture, Mixture]:
        return frozenset(), frozenset(self.mixtures.causes)

    @cached_property
    def _refitted_t(self) -> Floats:
        ends = (self._figures(end) for end in (frozenset(), self._ends[1].union(self._free)))
        return np.array([np.full(len(FIGURES), math.nan) if end is None else end for end in ends])

    @cached_property
    def _levels(self) -> list[str | None]:
        """What each side's table says of recruitment in its own forecast year."""
        pairs = zip(self.policies, self._ends, strict=True)
        return [
            p.recruitment_forecast.get(self.mixtures.data(end).last_year + 1) for p, end in pairs
        ]

    @cached_property
    def _borrowed_b0_t(self) -> list[float]:
        """The B0 that advice took from another model, for one side or for each."""
        pairs = zip(self.advice, self._ends, strict=True)
        lent = (own.advised[B0] for own, end in pairs if own and not self.at(end).has_b0)
        return [b0_t for b0_t in lent if b0_t] or [math.nan]

    @cached_property
    def _free(self) -> dict[Cause, str]:
        """The causes that need no new fit."""
        first, second = (p.model_dump(exclude={FORECAST_TABLE}) for p in self.policies)
        free = {}
        if self._levels[0] != self._levels[1]:
            is_new = None in self._levels or YEAR in self.mixtures.causes
            free[Cause(FORECAST_TABLE, NEW if is_new else REVISED)] = ""
        for name in first:
            if keys := changed_keys({name: first[name]}, {name: second[name]}):
                free[_of_setting(name)] = ", ".join(key.split(".", 1)[-1] for key in keys)
        return free | ({BORROWED_B0: ""} if len(set(self._borrowed_b0_t)) > 1 else {})

    @cached_property
    def _figures(self) -> Callable[[Mixture], Floats | None]:
        data_of = cache(self.mixtures.data)

        def figures(taken: Mixture) -> Floats | None:
            if (assessed := self.at(taken)).failure:
                return None
            data, names = data_of(taken.difference(self._free)), {cause.name for cause in taken}
            first, second = self.policies
            level = self._levels[FORECAST_TABLE in names]
            changes = {name: v for name, v in second if _of_setting(name) in taken}
            changes[FORECAST_TABLE] = {data.last_year + 1: level} if level else {}
            policy = policy_of(self.stock, first.model_copy(update=changes))
            found = assessed.figures(policy, data, self._borrowed_b0_t[-(BORROWED_B0 in taken)])
            return found if math.isfinite(found[HARVEST]) else None

        return figures

    def faults(self) -> tuple[dict[str, str], list[str]]:
        """By name, the mixtures that give no harvest, with the reason; and the unconverged."""
        failed = {name: one.failure for name, one in self.assessed.items() if one.failure}
        rules = [frozenset[Cause](), frozenset(self._free)]
        for taken in self.mixtures.to_fit:
            if any(self._figures(taken | rule) is None for rule in rules):
                failed.setdefault(self.mixtures.name(taken), "a rule needs B0, and there is none")
        return failed, [n for n, one in self.assessed.items() if not (one.converged or one.failure)]


def _of_setting(name: str) -> Cause:
    """By its section of the config."""
    return Cause("projection" if name == "recent_years" else name, SETTINGS)
