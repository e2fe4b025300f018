"""The escapement and age1987 models beside the results of Haist et al. 1988.

Run `python -m benchmarks.comparisons.haist1988` to print the section.
"""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from benchmarks.comparisons import haist1988_printed as printed
from benchmarks.comparisons.runs import BC_2011
from clupea.arrays import Floats
from clupea.config.files import configured_values, folders_of
from clupea.config.keys import Config
from clupea.config.resolve import parse_config, stock_config
from clupea.inference.bootstrap import bootstrap
from clupea.inference.mode import Mode, find_mode
from clupea.ingest.folder import list_raw_files
from clupea.models.forecast import means_of_thirds
from clupea.models.interface import Model
from clupea.models.reconstruction import Reconstruction, concatenate
from clupea.models.registry import build_model
from clupea.prepare.folder import prepare_folder
from clupea.resources import BUNDLE
from tests.stocks import stocks_in

REPLICATES = 50
VARIANTS: dict[str, dict[str, Any]] = {
    "ages to 10+ fitted apart": {"pool_ages_from": 10},
    "sample weights capped at 200": {"max_sample_weight": 200},
    "M = 0.40": {"natural_mortality": 0.4},
    "M split 0.8, 0.1, 0.1": {"mortality_shares": [0.8, 0.1, 0.1]},
    "availability prior twice as wide": {"availability_sd": 4},
}


@dataclass(frozen=True)
class Fit:
    model: Model
    mode: Mode

    @property
    def values(self) -> Floats:
        return self.model.layout.values(self.mode.point)

    @property
    def estimates_kt(self) -> Floats:
        """The last spawning biomass, age 4+, and poor, average and good recruits."""
        return _estimates_t(self.model.reconstruct(self.mode.point[None]))[0] / 1000

    def bootstrap_t(self, seed: int, count: int = REPLICATES) -> Floats:
        """The same estimates, a row for each replicate that converged."""
        replicates = bootstrap(self.model, self.mode.point, seed, range(count))
        return _estimates_t(concatenate(replicates))

    def appendix(self) -> tuple[Floats, Floats, float]:
        """Availability at ages 2 to 6, gillnet selectivity at 2 to 7, last millions of age 3+."""
        stock = self.model.at_age(self.values)
        assert stock is not None
        return (
            stock.maturity[1:6],
            stock.selectivity[-1, 0, -1, 1:7],
            stock.numbers[-1, 0, 2:].sum(),
        )

    @property
    def average_age3(self) -> float:
        """The mean of the middle third of all years."""
        return float(means_of_thirds(self.model.describe(self.values).age3_strength)[1])


def fit_regions(config: Config, name: str) -> dict[str, Fit]:
    files = list_raw_files(folders_of(config, BUNDLE).raw_data)
    stocks = prepare_folder(files, config.data).stocks
    models = {
        region: build_model(name, stocks[region], getattr(stock_config(config, region), name))
        for region in printed.AGE_STRUCTURED
    }
    return {region: Fit(model, find_mode(model)) for region, model in models.items()}


def section() -> str:
    config = parse_config(configured_values(BUNDLE, BUNDLE / "config" / "bc-1987.yaml"))
    fits = fit_regions(config, "age1987")
    parts = [
        "## The 1987 assessment",
        "Both models of Haist et al. 1988, run on `raw_data/bc-1987` with `config/bc-1987.yaml`. "
        "A cell gives clupea's figure and, in brackets, the printed one and the difference. "
        "HG is the report's Queen Charlotte Islands.",
        *_escapement(fit_regions(config, "escapement")),
        *_estimates(fits),
        *_bootstrap(fits, config.seed),
        *_differences(fits),
    ]
    return "\n\n".join(parts) + "\n"


def _escapement(fits: Mapping[str, Fit]) -> list[str]:
    ours = {region: fit.estimates_kt[1:] for region, fit in fits.items()}
    worst = np.max([np.abs(ours[r] / printed.ESCAPEMENT[r] - 1) for r in ours], axis=0)
    return [
        "### Escapement model (table 4.1), thousand tonnes",
        _beside(["age 4+", "poor", "average", "good"], ours, printed.ESCAPEMENT),
        f"The largest difference is {worst[0]:.1%} for age 4+ and {worst[2]:.1%} for average "
        "recruitment. The report used each year's own weights at age and all of a region's "
        "samples, but prints only long-term mean weights and the samples of its other model.",
        "SOG_S ranks recruitment from 1972 on, in both models. Table 4.1 has a footnote that "
        "limits recruitment to the roe fishery and marks WCVI_N with it, but the figures fit "
        "SOG_S: WCVI_N is matched with all years, and SOG_S only with the roe years.",
    ]


def _estimates(fits: Mapping[str, Fit]) -> list[str]:
    ours = {region: fit.estimates_kt for region, fit in fits.items()}
    misses = [
        f"{name} in {region} ({ratio - 1:+.1%})"
        for region in ours
        for name, ratio in zip(
            ["spawners", "age 4+", None, "average recruitment", None],
            ours[region] / printed.AGE_STRUCTURED[region],
            strict=True,
        )
        if name and abs(ratio - 1) > 0.2
    ]
    return [
        "### Age-structured model (table 3.1), thousand tonnes",
        _beside(
            ["1987 spawners", "age 4+", "poor", "average", "good"], ours, printed.AGE_STRUCTURED
        ),
        f"{sum(fit.mode.converged for fit in fits.values())} of {len(fits)} fits converged. Of "
        "spawners, age 4+ and average recruitment, these are more than 20% from the printed "
        f"figure: {'; '.join(misses) or 'none'}.",
    ]


def _bootstrap(fits: Mapping[str, Fit], seed: int) -> list[str]:
    started = time.process_time()
    replicates = {region: fit.bootstrap_t(seed) for region, fit in fits.items()}
    seconds = time.process_time() - started
    spreads = {region: rows[:, :2].std(axis=0, ddof=1) for region, rows in replicates.items()}
    return [
        "### Bootstrap standard deviations (table 3.2), tonnes",
        _beside(["1987 spawners", "age 4+"], spreads, printed.BOOTSTRAP_SD_T, ",.0f"),
        f"{sum(map(len, replicates.values()))} of {REPLICATES * len(fits)} replicates converged, "
        f"in {seconds:.0f} CPU-seconds. An SD from {REPLICATES} replicates is itself uncertain by "
        "about 10%, here and in the report. The report resampled vessel loads and then fish; the "
        "loads are not printed, so each sample is redrawn as a multinomial of its printed weight. "
        "The report's WCVI_N is its least precise region, with a larger stock than is found here; "
        "that accounts for part of the gap there, and the rest is unexplained.",
    ]


def _differences(fits: Mapping[str, Fit]) -> list[str]:
    appendix = []
    for region, fit in fits.items():
        availability, gillnet, millions = fit.appendix()
        appendix.append(
            [
                region,
                f"{np.abs(availability - printed.AVAILABILITY[region]).max():.3f}",
                f"{np.abs(gillnet - printed.GILLNET_SELECTIVITY[region]).max():.3f}",
                _cell(millions, sum(printed.NUMBERS_1987[region]) / 10, ",.0f"),
                _cell(fit.average_age3, printed.AVERAGE_AGE3[region], ",.0f"),
            ]
        )
    variants = [
        [label, *(_change(fit, changes) for fit in fits.values())]
        for label, changes in VARIANTS.items()
    ]
    return [
        "### Why the age-structured results differ",
        "Appendix table 2 of the report allows a comparison that needs no weights at age:",
        _table(
            [
                "region",
                "largest gap in availability",
                "largest gap in gillnet selectivity",
                "millions of age 3+ in 1987",
                "millions of age 3, middle third",
            ],
            appendix,
        ),
        "The schedules agree closely, so the structure of the model is very likely the report's. "
        "Two of its inputs are not printed. One is the weights at age of 1987, which turn numbers "
        "into tonnes; long-term means stand in for them. This is the likely cause where numbers "
        "agree better than tonnes, as in WCVI_N. The other is fecundity at age, which links the "
        "spawners to the index; weight stands in for it. This is a likely cause where the numbers "
        "differ too, as in SOG_N and CC. That cannot be checked.",
        "DFO's inputs of 2011 do have each year's weights, by whole stock. With those in place of "
        "the long-term means, in thousand tonnes:",
        _beside(
            ["1987 spawners", "age 4+"],
            {region: _with_yearly_weights(fit)[:2] for region, fit in fits.items()},
            {region: own[:2] for region, own in printed.AGE_STRUCTURED.items()},
        ),
        "Average recruitment agrees in numbers even in HG, where it differs most in tonnes. There "
        "the report's own numbers, availability and long-term weight give 3.9 thousand tonnes, not "
        "the 2.8 of table 3.1, so it must have used a lower weight or availability at age 3.",
        "One choice was made by looking at the printed results, for all regions at once: ages 7 "
        "and older are one class in the likelihood. The text does not say so, but the appendix "
        "shows it. In 1951 it puts nearly all fish of age 7 and older into a single age, and none "
        "into age 7 although the samples held some. The table gives the change in 1987 spawners "
        "when this or another assumption is altered.",
        _table(["assumption", *fits], variants),
    ]


def _with_yearly_weights(fit: Fit) -> Floats:
    data = fit.model.data
    later = stocks_in(BC_2011)[data.stock.split("_")[0]]
    weight_g = later.weight_g[np.isin(later.years, data.years)]
    model = build_model("age1987", replace(data, observed_weight_g=weight_g), fit.model.settings)
    return Fit(model, find_mode(model)).estimates_kt


def _change(fit: Fit, changes: Mapping[str, Any]) -> str:
    model = build_model("age1987", fit.model.data, fit.model.settings.model_dump() | changes)
    other = Fit(model, find_mode(model))
    change = other.estimates_kt[0] / fit.estimates_kt[0] - 1
    return f"{change:+.0%}" if other.mode.converged else "not converged"


def _estimates_t(stack: Reconstruction) -> Floats:
    forecast = stack.forecast
    columns = [stack.spawning_biomass_t[:, -1], forecast.age4plus_t, forecast.recruit_t]
    return np.column_stack(columns)


def _cell(ours: float, theirs: float, style: str) -> str:
    return f"{ours:{style}} ({theirs:{style}}; {ours / theirs - 1:+.0%})"


def _beside(
    headings: Sequence[str],
    ours: Mapping[str, Floats],
    theirs: Mapping[str, Sequence[float]],
    style: str = ".1f",
) -> str:
    rows = [
        [region, *(_cell(*pair, style) for pair in zip(ours[region], theirs[region], strict=True))]
        for region in ours
    ]
    return _table(["region", *headings], rows)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *rows])


if __name__ == "__main__":
    print(section())
