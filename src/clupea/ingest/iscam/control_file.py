"""An iSCAM control file, as settings of `sca_am2`."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from clupea.ingest.iscam.conventions import (
    AGE_BLOCK_MARKER,
    AGE_WEIGHT_COMMENT,
    END_MARKER,
    FISHERY_GEARS,
    HELD_A50,
    HELD_SPREAD,
    LEAST_SAMPLES_FOR_SELECTIVITY,
)
from clupea.ingest.iscam.data_file import DataFile
from clupea.ingest.iscam.numbers import Numbers
from clupea.ingest.problems import UnreadableError

UNIFORM, NORMAL, BETA, GAMMA = 0, 1, 3, 4
LOGISTIC, FIXED_LOGISTIC = 1, 6


@dataclass(frozen=True)
class Leading:
    """One of iSCAM's seven leading parameters, as clupea can estimate it."""

    name: str
    bounds: tuple[float, float]  # as they are written
    prior: int = UNIFORM
    key: str = ""
    fields: tuple[str, ...] = ()
    reach: tuple[float, float] | None = None  # any bounds beyond these leave the fit as it is


LEADING = (
    Leading("log_ro", (-5, 15), reach=(0, 12)),
    Leading("steepness", (0.2, 1), BETA, "steepness_prior", ("shape_low", "shape_high")),
    Leading("log_m", (-5, 5), NORMAL, "log_m_prior", ("mean", "sd"), (-3, 0.5)),
    Leading("log_avgrec", (-5, 15), reach=(0, 12)),
    Leading("log_recinit", (-5, 15), reach=(0, 12)),
    Leading("rho", (0.001, 0.999), BETA, "rho_prior", ("shape_low", "shape_high")),
    Leading("precision", (0.01, 5), GAMMA, "precision_prior", ("shape", "rate"), (0.01, 5)),
)
# By number: what a control is, and the one value that clupea's model has.
FIXED_CONTROLS = {
    2: ("the recruitment model", 1),
    5: ("unfished equilibrium in the first year", 0),
    6: ("the maternal-effects multiplier", 1),
    7: ("the mean F of the penalty", 0.2),
    9: ("the SD of mean F in the last phase", 2),
    13: ("the share of mortality before spawning", 1),
    14: ("the number of prospective years", 0),
    16: ("fitting to mean weights", 0),
}
_LEAST_CONTROLS = 13


@dataclass
class Stated:
    """What a file sets, and all that it asks for in vain."""

    numbers: Numbers
    values: dict[str, Any] = field(default_factory=dict)
    refused: list[UnreadableError] = field(default_factory=list)

    def check(self, honoured: bool, asked: str, only: str) -> bool:
        if not honoured:
            message = f"{asked}, which clupea cannot honour; it has only {only}"
            self.refused.append(self.numbers.unsupported(message))
        return honoured

    def require(self, what: str, supported: float) -> None:
        value = self.numbers.take(what)
        self.check(value == supported, f"{what} is {value:g}", f"{supported:g}")

    def positive(self, what: str, value: float) -> float:
        self.check(value > 0, f"{what} is {value:g}", "values above 0")
        return value


def parse_control_file(lines: list[str], data: DataFile) -> Stated:
    stated = Stated(Numbers(lines))
    stated.numbers.require("the number of leading parameters", len(LEADING), "give iSCAM's seven")
    for parameter in LEADING:
        _leading(stated, parameter)
    _age_likelihood(stated)
    _selectivity(stated, data)
    _catchability(stated, data)
    stated.require("fitting to annual mean weights", 0)
    stated.numbers.several(stated.numbers.whole("the number of mean-weight series"), "their SDs")
    _miscellaneous(stated)
    for number, line in enumerate(lines, 1):
        if line.startswith(AGE_WEIGHT_COMMENT):
            comment = Numbers([""] * (number - 1) + [line.removeprefix(AGE_WEIGHT_COMMENT)])
            stated.values["age_weight"] = stated.positive("age_weight", comment.take("age_weight"))
    return stated


def _leading(stated: Stated, parameter: Leading) -> None:
    name = parameter.name
    start, low, high, phase, prior, *shape = stated.numbers.several(7, f"the row of {name}")
    if name == "steepness" and phase < 0:
        stated.check(0.2 < start < 1, f"steepness is held at {start:g}", "values from 0.2 to 1")
        stated.values["fixed_steepness"] = start
        if prior != BETA:
            return
    else:
        stated.check(phase > 0, f"{name} is held fixed (phase {phase:g})", "its estimation")
        least, most = parameter.reach or parameter.bounds
        fits = low <= least and high >= most if parameter.reach else (low, high) == (least, most)
        wider = ", or wider" if parameter.reach else ""
        bounded = f"{name} is bounded by {low:g} and {high:g}"
        stated.check(fits, bounded, f"{least:g} and {most:g}{wider}")
    if prior == UNIFORM and parameter.prior == BETA:
        prior, shape = BETA, [1.0, 1.0]
    asked = f"the prior of {name} is of type {prior:g}"
    if stated.check(prior == parameter.prior, asked, f"type {parameter.prior}") and parameter.key:
        for value in shape[prior == NORMAL :]:
            stated.positive(f"a parameter of the prior of {name}", value)
        stated.values[parameter.key] = dict(zip(parameter.fields, shape, strict=True))


def _age_likelihood(stated: Stated) -> None:
    numbers = stated.numbers
    widths = range(len(FISHERY_GEARS) + 1)
    count = next((one for one in widths if numbers.ahead(8 * one) == AGE_BLOCK_MARKER), None)
    if count is None:
        raise numbers.unsupported(
            f"no block of 8 rows of age controls, ending in {AGE_BLOCK_MARKER}, follows; "
            "control files of iSCAM's older layout are not supported"
        )
    gears = [f"gear {gear:g}" for gear in numbers.several(count, "the gears with ages")]
    for gear in gears:
        stated.require(f"the age likelihood type of {gear}", 1)
    least = set(numbers.several(count, "the minimum proportions"))
    usable = len(least) < 2 and all(0 <= share < 0.5 for share in least)
    asked = f"the minimum proportions for pooling ages are {', '.join(map(str, sorted(least)))}"
    if stated.check(usable, asked, "one value, under 0.5, for all gears") and least:
        stated.values["min_age_proportion"] = least.pop()
    for gear in gears:
        stated.require(f"the constant added to the ages of {gear}", 0)
    for gear in gears:
        held = numbers.take("a phase") < 0
        stated.check(held, f"log_age_tau2 of {gear} is estimated", "a negative phase")
    # The other likelihoods' parameters, and the marker.
    numbers.several(3 * count + 1, "the phases of the age likelihood")


def _selectivity(stated: Stated, data: DataFile) -> None:
    numbers, gears = stated.numbers, range(1, len(data.allocation) + 1)
    rows = [
        (numbers.several(len(gears), "the selectivity controls"), numbers.line) for _ in range(10)
    ]
    kinds, a50, spread, _, _, phases, _, _, _, blocks = (row for row, _ in rows)
    aged = {(row["gear"], row["year"]) for row in data.tables["age_composition"]}
    samples = Counter(gear for gear, _ in aged)
    fished = {row["gear"] for row in data.tables["catch"] if row["tonnes"]}
    for at, gear in enumerate(gears):
        name, about = FISHERY_GEARS.get(gear), f"the selectivity of gear {gear}"
        if name and name not in fished and name not in samples:
            continue
        numbers.line = rows[0][1]
        logistic = kinds[at] in (LOGISTIC, FIXED_LOGISTIC)
        stated.check(logistic, f"{about} is of type {kinds[at]:g}", "the logistic in age")
        numbers.line = rows[5][1]
        held = phases[at] < 0 or kinds[at] == FIXED_LOGISTIC
        if not name:
            stated.check(held, f"{about} is estimated", "surveys of all spawners")
        elif samples[name] >= LEAST_SAMPLES_FOR_SELECTIVITY:
            stated.check(not held, f"{about} is fixed or mirrored", "its estimation")
        else:
            alike = (a50[at], spread[at], phases[at]) == (HELD_A50[gear], HELD_SPREAD, -gear)
            curve = f"50% at age {HELD_A50[gear]:g} and an SD of {HELD_SPREAD}, in phase {-gear}"
            stated.check(alike or not held, f"{about} is fixed or mirrored", curve)
        numbers.line = rows[-1][1]
        stated.check(blocks[at] == 1, f"{about} has {blocks[at]:g} time blocks", "one")
    numbers.line = rows[-1][1]
    numbers.several(int(sum(blocks)), "the first year of each selectivity block")


def _catchability(stated: Stated, data: DataFile) -> None:
    numbers, count = stated.numbers, len(data.surveys)
    numbers.require("the number of surveys", count, "it must be that of the data file")
    kinds = numbers.several(count, "the types of the priors on q")
    for survey, kind in zip(data.surveys, kinds, strict=True):
        asked = f"the prior on {survey} q is of type {kind:g}"
        stated.check(kind in (UNIFORM, NORMAL), asked, "types 0 and 1, with no random walk")
    means, sds = (numbers.several(count, "the priors on q") for _ in range(2))
    for survey, kind, mean, sd in zip(data.surveys, kinds, means, sds, strict=True):
        if survey:
            stated.values[f"{survey}_log_q_prior"] = (
                {"mean": mean, "sd": stated.positive(f"the SD of log {survey} q", sd)}
                if kind == NORMAL
                else None
            )


def _miscellaneous(stated: Stated) -> None:
    """Versions of iSCAM differ in how many there are. Those not named here only steer its search
    or its reports."""
    numbers, values = stated.numbers, stated.values
    for number in range(1, max(numbers.left, _LEAST_CONTROLS + 1)):
        if number > _LEAST_CONTROLS and numbers.ahead() == END_MARKER:
            break
        if number in FIXED_CONTROLS:
            what, supported = FIXED_CONTROLS[number]
            stated.require(f"control {number} ({what})", supported)
            continue
        value = numbers.take(f"control {number}")
        if number == 4:
            values["catch_sd"] = stated.positive("control 4 (the SD of catch)", value)
        elif number == 10:
            values["constant_m"] = value < 0
        elif number == 11 and (value > 0 or not values["constant_m"]):
            values["m_step_sd"] = stated.positive("control 11 (the SD of changes in M)", value)
        elif number == 12 and (usable := value.is_integer() and 3 <= value <= 200):
            values["m_nodes"] = int(value)
        elif number == 12 and not values["constant_m"]:
            stated.check(usable, f"control 12 (the nodes of M) is {value:g}", "3 to 200")
    numbers.end(END_MARKER)
