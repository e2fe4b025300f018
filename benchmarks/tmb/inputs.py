"""clupea's prepared data and start, as R source for the TMB template."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.models.pieces.age_samples import pooling_bins
from clupea.models.sca.model import Sca


def r_inputs(model: Sca, peak: Floats, factor: Floats) -> str:
    data, blocks = model.data, model.layout.blocks
    gear, year = np.nonzero(data.catch_t.T)
    index_year = np.concatenate([survey.years for survey in model.surveys])
    sample_year = np.concatenate([samples.years for samples in model.samples])
    shares = np.vstack([model.observed_ages[one.years, g] for g, one in enumerate(model.samples)])
    shares /= np.cumsum(shares, axis=1)[:, -1:]
    bins = pooling_bins(shares, model.settings.min_age_proportion)
    # The template's code for the link, the link's two constants, and the optimiser's bounds.
    link, lower, upper, lowest, highest = np.repeat(
        [
            (2, 0, math.exp(-b.largest_rate), -30, math.log(b.largest_rate))
            if b.largest_rate
            else (1, *b.bounds, *b.bounds)
            if b.bounds
            else (0, 0, 0, -math.inf, math.inf)
            for b in blocks
        ],
        [len(block.names) for block in blocks],
        axis=0,
    ).T
    template = {
        "link": link,
        "lower": lower,
        "upper": upper,
        "ages": data.ages,
        "weight": data.weight_g,
        "mature": model.maturity * data.weight_g,
        "mean_mature": model.mean_mature_weight_g,
        "basis": model.basis.T,
        "catch_year": year,
        "catch_gear": gear,
        "log_catch": np.log(data.catch_t[year, gear]),
        "index_edges": np.cumsum([0, *(survey.years.size for survey in model.surveys)]),
        "index_year": index_year,
        "log_index": np.log(data.index_t[index_year]),
        "index_weight": model.index_weight[index_year],
        "sample_edges": np.cumsum([0, *(samples.years.size for samples in model.samples)]),
        "sample_year": sample_year,
        "bin_of_age": bins,
        "first_bin": np.cumsum([0, *(bins[:, -1] + 1)]),
        "log_observed": np.log(np.concatenate(list(map(np.bincount, bins, shares)))),
    }
    items = ",\n".join(f"{name} = {r_array(array)}" for name, array in template.items())
    rest = {"start": model.layout.start_values, "lowest": lowest, "highest": highest}
    rest |= {"peak": peak, "factor": factor}
    return f"data <- list({items})\n" + "".join(f"{k} <- {r_array(v)}\n" for k, v in rest.items())


def r_array(array: Floats) -> str:
    text = f"c({','.join(map(repr, array.ravel('F').tolist()))})".replace("inf", "Inf")
    return f"matrix({text},{len(array)})" if array.ndim == 2 else text
