"""SISCA against simulated truth, against sca_am2 for Haida Gwaii, and against its own defaults."""

from itertools import product

import numpy as np

from clupea.examples.areas import MOVEMENT, simulate_areas
from clupea.inference.chain import sample_chains
from clupea.inference.mode import find_mode
from clupea.inference.samplers import sampler_named
from clupea.inference.settings import ChainSettings
from clupea.ingest.folder import list_raw_files
from clupea.models.registry import build_model
from clupea.prepare.folder import prepare_folder
from clupea.prepare.settings import DataSettings
from tests.outside_data import OUTSIDE_DATA

TABLES = "external/bc-2011"
OPEN_SPAWN_FILE = "external/open-data/Pacific_herring_spawn_index_data_2025_EN.csv"
STOCKS_PER_CASE = 8
SHORT_CHAIN = ChainSettings(draws=150, warmup=100, max_thinning=1)
HAIDA_GWAII_CHAIN = ChainSettings(draws=400, warmup=300, max_thinning=1)
CENTRE = "Juan Perez/Skincuttle"
ASSUMPTIONS = {
    "steepness 0.8": {"steepness": 0.8},
    "recruitment SD 0.86": {"recruitment_sd": 0.86},
    "M step SD 0.05": {"m_step_sd": 0.05},
    "M prior median 0.6": {"m_prior": {"median": 0.6, "log_sd": 0.4}},
    "maturity 0.5 at age 2": {"maturity": {2: 0.5, 3: 0.9}},
    "age 1 weighs 28 g": {"age1_weight_g": 28},
    "spawning at the year's end": {"timing": {"spawning": 1}},
    "selectivity medians 4 and 6": {
        "seine_a50_prior": {"median": 4, "log_sd": 0.5},
        "gillnet_a50_prior": {"median": 6, "log_sd": 0.5},
    },
    "selectivity step median 2": {"selectivity_step_prior": {"median": 2, "log_sd": 0.5}},
    "area SD 0.3": {"area_sd": 0.3},
    "no correlation among areas": {"recruitment_correlation": 0, "m_correlation": 0},
    "correlation 0.9 among areas": {"recruitment_correlation": 0.9, "m_correlation": 0.9},
    "index SD prior worth 4 surveys": {"index_sd_prior": {"sd": 0.4, "observations": 4}},
    "index SD prior at 0.6": {"index_sd_prior": {"sd": 0.6, "observations": 10}},
    "age SD prior worth 0.1": {"age_sd_prior": {"sd": 0.5, "observations": 0.1}},
    "no prior on surface q": {"surface_q_prior": None},
    "harvest rates exact to 0.8": {"exact_harvest_rate": 0.8},
    "5% a year move to the centre": {
        "movement": {3: {"Cumshewa/Selwyn": {CENTRE: 0.05}, "Louscoone": {CENTRE: 0.05}}}
    },
}
POND_ASSUMPTIONS = {
    "ponding mortality 0.1": {"ponding_mortality": 0.1},
    "ponding mortality 1": {"ponding_mortality": 1},
    "25% spawn in the pond": {"pond_spawning_share": 0.25},
    "45% spawn in the pond": {"pond_spawning_share": 0.45},
}


def section() -> str:
    parts = ["## SISCA", _recovery()]
    if all((OUTSIDE_DATA / part).exists() for part in (TABLES, OPEN_SPAWN_FILE)):
        data = haida_gwaii(by_section=True)
        parts += [_beside_sca(data), "### Sensitivity", "Haida Gwaii in three areas, at the mode."]
        parts.append(_sensitivity(data, ASSUMPTIONS))
    else:
        parts += ["### Sensitivity", "Haida Gwaii is left out: its data were not found."]
    parts.append("No real spawn-on-kelp landings are at hand, so these use a simulated stock.")
    parts.append(_sensitivity(simulate_areas(1)[0], POND_ASSUMPTIONS))
    return "\n\n".join(parts) + "\n"


def haida_gwaii(by_section):
    """The inputs of 2011, with the index either as they have it or from the open spawn file."""
    files = list_raw_files(OUTSIDE_DATA / TABLES)
    if by_section:
        del files["spawn_index.csv"]
        files["spawns.csv"] = OUTSIDE_DATA / OPEN_SPAWN_FILE
    return prepare_folder(files, DataSettings(), stocks=["HG"], last_year=2011).stocks["HG"]


def _fit(name, data, settings=None):
    model = build_model(name, data, settings)
    mode = find_mode(model)
    return model, mode, model.reconstruct(mode.point[None])


def _draws(model, mode, settings):
    (chain,) = sample_chains(model, mode, sampler_named("nuts"), settings, [1])
    return model.reconstruct(chain.points)


def _recovery():
    rows = []
    for case, (movement, ponds) in enumerate(product([False, True], repeat=2)):
        results, converged = [], 0
        for seed in range(100 * case, 100 * case + STOCKS_PER_CASE):
            data, truth = simulate_areas(seed, movement=movement, spawn_on_kelp=ponds)
            model, mode, fit = _fit("sisca", data, {"movement": MOVEMENT} if movement else {})
            draws = _draws(model, mode, SHORT_CHAIN)
            converged += mode.converged
            true = (truth.spawning_biomass_t, truth.unfished_biomass_t, truth.natural_mortality)
            results.append(list(map(_score, _quantities(fit), _quantities(draws), true)))
        means = 100 * np.mean(results, axis=0)
        errors = 100 * np.std(results, axis=0, ddof=1) / np.sqrt(STOCKS_PER_CASE)
        label = ["yes" if movement else "no", "yes" if ponds else "no", converged]
        for name, mean, error in zip(("biomass", "B0", "M"), means, errors, strict=True):
            cells = [
                f"{value:.0f} ± {spread:.0f}" for value, spread in zip(mean, error, strict=True)
            ]
            rows.append([*label, name, *cells])
    header = ["movement", "spawn on kelp", "modes converged", "by area"]
    header += ["bias of the mode (%)", "bias of the median (%)", "coverage (%)"]
    return f"""### Recovery of simulated areas

Each case is {STOCKS_PER_CASE} simulated stocks of three areas and 40 years, made by code that
shares no dynamics with the model. The fit is told the true movement. Bias is the mean log ratio to
the truth. Coverage is that of 90% intervals from one NUTS chain of {SHORT_CHAIN.draws} draws. The
errors are standard errors among stocks.

{_table(header, rows)}"""


def _quantities(fits):
    population = fits.population
    return (
        population.area_biomass_t,
        fits.stock_recruit.unfished_biomass_t,
        population.natural_mortality,
    )


def _score(at_mode, draws, true):
    lower, median, upper = np.quantile(draws, [0.05, 0.5, 0.95], axis=0)
    covered = (lower <= true) & (true <= upper)
    return np.log(at_mode / true).mean(), np.log(median / true).mean(), covered.mean()


def _beside_sca(data):
    model, mode, three = _fit("sisca", data)
    draws = _draws(model, mode, HAIDA_GWAII_CHAIN)
    whole = haida_gwaii(by_section=False)
    fits = {
        "sca_am2, open index": _fit("sca_am2", data)[2],
        "three areas, mode": three,
        "three areas, median": draws,
        "sca_am2, 2011 index": _fit("sca_am2", whole)[2],
        "one area, 2011 index": _fit("sisca", whole)[2],
    }
    shown = np.arange(0, data.years.size, 5)
    columns = []
    for fit in fits.values():
        biomass_t = np.median(fit.spawning_biomass_t, axis=0)[shown]
        unfished_t = np.median(fit.stock_recruit.unfished_biomass_t.sum(axis=1))
        columns.append([f"{tonnes:,.0f}" for tonnes in (*biomass_t, unfished_t)])
        columns[-1].append(f"{np.median(fit.catchability[:, 0]):.2f}")
    rows = zip([*data.years[shown], "B0", "surface q"], *columns, strict=True)
    ratio = three.spawning_biomass_t[0] / fits["sca_am2, open index"].spawning_biomass_t[0]
    eras = "; ".join(
        f"{np.median(ratio[era]):.2f} ({ratio[era].min():.2f} to {ratio[era].max():.2f}) {name}"
        for name, era in {"before 1988": data.years < 1988, "since": data.years >= 1988}.items()
    )
    means = (
        np.median(fit.population.natural_mortality.mean(axis=1), axis=0) for fit in (three, draws)
    )
    mortality = "; ".join(
        f"{name} {at_mode:.2f} and {median:.2f}"
        for name, at_mode, median in zip(data.areas.names, *means, strict=True)
    )
    return f"""### Haida Gwaii

The index by area is from DFO's open spawn file, and the mixed-stock catch, ages and weights are
the 2011 assessment's. The mode has {model.layout.size} parameters and a largest gradient of
{mode.max_gradient:.0e}. The median is from one chain of {HAIDA_GWAII_CHAIN.draws} draws.
Spawning biomass in tonnes:

{_table(["year", *fits], rows)}

The median ratio of the three areas' sum to sca_am2 is {eras}. SISCA counts spawners
at 0.79 of the year and sca_am2 at its end. Mean M at the mode and in the posterior: {mortality}."""


def _sensitivity(data, assumptions):
    rows = []
    for name, settings in {"defaults": {}, **assumptions}.items():
        _, mode, fit = _fit("sisca", data, settings)
        unfished_t, last_t = (
            fit.stock_recruit.unfished_biomass_t.sum(),
            fit.spawning_biomass_t[0, -1],
        )
        mortality = ", ".join(f"{m:.2f}" for m in fit.population.natural_mortality[0].mean(axis=0))
        cells = [f"{unfished_t:,.0f}", f"{last_t:,.0f}", f"{last_t / unfished_t:.2f}", mortality]
        rows.append([name, *cells, "yes" if mode.converged else "no"])
    header = ["assumption", "B0 (t)", f"{data.last_year} (t)", "depletion", "mean M by area"]
    return _table([*header, "converged"], rows)


def _table(header, rows):
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


if __name__ == "__main__":
    print(section())
