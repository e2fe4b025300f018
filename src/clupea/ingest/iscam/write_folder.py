"""A stock's record and settings as a model folder that iSCAM runs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from clupea.ingest.iscam.control_file import (
    FIXED_CONTROLS,
    FIXED_LOGISTIC,
    LEADING,
    LOGISTIC,
    NORMAL,
    UNIFORM,
)
from clupea.ingest.iscam.conventions import (
    AGE_BLOCK_MARKER,
    AGE_WEIGHT_COMMENT,
    END_MARKER,
    FISHERY_GEARS,
    HELD_A50,
    HELD_SPREAD,
    LEAST_SAMPLES_FOR_SELECTIVITY,
    SURVEY_GEARS,
    usual_catch_options_t,
    usual_maturity,
)
from clupea.ingest.iscam.write_data import can_export, exact, iscam_text, line
from clupea.stock.data import DIVE, SURVEYS, StockData
from clupea.stock.names import file_stem

# Starting values and phases, in the order of LEADING. They steer iSCAM's search, not its mode.
_STARTS = ((7.28, 4), (0.8, 4), (-0.69186, 3), (7.09, 1), (5.97, 1), (0.413297, 3), (1.22062, 4))


def model_folder(
    data: StockData, sca_am2: Mapping[str, Any], projection: Mapping[str, Any]
) -> dict[str, str]:
    """Each file's text, by its name; none for a stock that lacks an index, ages or weights.

    The settings are those of the config, as JSON."""
    if not can_export(data):
        return {}
    stem, shares = file_stem(data.stock), projection["gear_shares"]
    allocation = shares and [shares.get(gear, 0) / sum(shares.values()) for gear in data.gears]
    files = {
        f"{stem}.dat": iscam_text(_as_fitted(data, sca_am2), allocation),
        f"{stem}.ctl": "\n".join([*_controls(data, sca_am2), ""]),
        f"{stem}.pfc": "\n".join([*_projection(data, projection), ""]),
    }
    return {**files, "iscam.dat": "".join(f"{name}\n" for name in files)}


def _as_fitted(data: StockData, settings: Mapping[str, Any]) -> StockData:
    """iSCAM takes maturity and the weights of the index from its data file."""
    listed = sorted((int(age), share) for age, share in (settings["maturity"] or {}).items())
    if listed:
        ages, shares = np.transpose(listed)
        maturity = np.interp(data.ages, ages, shares, left=0, right=1)
        if (maturity != usual_maturity(data.ages)).any():
            data = replace(data, maturity=maturity)
    if data.index_weight is None:
        weight = np.where(data.index_survey == DIVE, settings["dive_weight"], 1.0)
        data = replace(data, index_weight=weight)
    return data


def _controls(data: StockData, settings: Mapping[str, Any]) -> Iterator[str]:
    yield "# Control file for iSCAM, written by clupea from the settings of sca_am2"
    if settings["age_weight"] != 1:
        yield f"{AGE_WEIGHT_COMMENT} {settings['age_weight']} # iSCAM uses 1, and will differ"
    yield line([len(LEADING)], "Leading parameters")
    yield "# Start, bounds, phase, type of prior and its two parameters"
    for parameter, (start, phase) in zip(LEADING, _STARTS, strict=True):
        if parameter.name == "steepness" and settings["fixed_steepness"]:
            start, phase = settings["fixed_steepness"], -1
        shape = [settings[parameter.key][name] for name in parameter.fields] or parameter.bounds
        yield line([start, *parameter.bounds, phase, parameter.prior, *shape], parameter.name)
    samples = dict(zip(FISHERY_GEARS, data.age_counts.any(axis=2).sum(axis=0), strict=True))
    aged = [gear for gear, count in samples.items() if count]
    yield line(aged, "Gears with ages")
    for value, comment in (
        (1, "Multivariate logistic likelihood"),
        (settings["min_age_proportion"], "Ages at or below this share are pooled"),
        (0, "Constant added to the shares"),
        *[(-1, "Phase of a parameter of the other likelihoods")] * 4,
    ):
        yield line([value] * len(aged), comment)
    yield line([AGE_BLOCK_MARKER], "End of the age controls")
    yield from _selectivity(data, samples)
    priors = [
        settings[f"{name}_log_q_prior"]
        for series, name in enumerate(SURVEYS)
        if (data.index_survey[data.surveyed] == series).any()
    ]
    yield line([len(priors)], "Surveys")
    yield line([NORMAL if prior else UNIFORM for prior in priors], "Prior on log q: 0 is none")
    yield line([prior["mean"] if prior else 0 for prior in priors], "Its mean")
    yield line([prior["sd"] if prior else 1 for prior in priors], "Its SD")
    yield line([0, 1, 0.2], "Annual mean weights: not fitted, one series, its SD")
    yield from _miscellaneous(settings)
    yield line([END_MARKER], "End of file")


def _selectivity(data: StockData, samples: Mapping[int, int]) -> Iterator[str]:
    gears = [*FISHERY_GEARS, *SURVEY_GEARS]
    free = [samples.get(gear, 0) >= LEAST_SAMPLES_FOR_SELECTIVITY for gear in gears]
    yield line([LOGISTIC if one else FIXED_LOGISTIC for one in free], "Type of selectivity")
    yield line([HELD_A50.get(gear, 2.055) for gear in gears], "Age at 50%")
    yield line([HELD_SPREAD if gear in FISHERY_GEARS else 0.05 for gear in gears], "Spread")
    for comment in ("Age nodes", "Year nodes"):
        yield line([0] * len(gears), f"{comment} (not used)")
    yield line([2 if one else -gear for gear, one in zip(gears, free, strict=True)], "Phase")
    for comment in ("curvature", "a dome", "change over time"):
        yield line([12.5] * len(gears), f"Penalty on {comment} (not used)")
    yield line([1] * len(gears), "Time blocks")
    yield line([data.years[0]] * len(gears), "First year of each gear's block")


def _miscellaneous(settings: Mapping[str, Any]) -> Iterator[str]:
    controls = FIXED_CONTROLS | {
        1: ("verbose output", 0),
        3: ("the SD of catch in the first phase", 0.1),
        4: ("the SD of catch in the last phase", settings["catch_sd"]),
        8: ("the SD of mean F in the first phase", 0.01),
        10: ("the phase of changes in M", -1 if settings["constant_m"] else 3),
        11: ("the SD of changes in M", settings["m_step_sd"]),
        12: ("the nodes of M", settings["m_nodes"]),
        15: ("ideal free distribution in simulations", 0),
        17: ("the slow search for F_MSY", 0),
        18: ("its precision", 0.00001),
        19: ("its largest F", 2),
        20: ("report only B0 from the chain", 1),
    }
    for number, (what, value) in sorted(controls.items()):
        yield line([exact(value)], f"{number}: {what}")


def _projection(data: StockData, settings: Mapping[str, Any]) -> Iterator[str]:
    options_t = settings["catch_options_t"] or usual_catch_options_t(
        data.index_t[data.surveyed][-1]
    )
    options_t = [0, *(tonnes for tonnes in options_t if tonnes)]
    recent, whole = data.years[-settings["recent_years"] :][[0, -1]], data.years[[0, -1]]
    yield "# Projection file for iSCAM, written by clupea"
    yield line([len(options_t)], "Catch options")
    yield line((exact(tonnes, 1000) for tonnes in options_t), "Thousand tonnes, from 0")
    yield line([8], "Controls")
    yield line(recent, "Years of mean natural mortality")
    yield line(recent, "Years of mean weight at age")
    yield line(whole, "Years of mean recruitment (not used)")
    yield line(whole, "Reference period")
    yield line([-END_MARKER], "End of file")
