"""What a closed-loop simulation records."""

from dataclasses import dataclass

from clupea.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Trajectories:
    """R replicates over Y years and P areas."""

    replicate: Ints  # (R,)
    draw: Ints  # (R,) position in the posterior
    unfished_t: Floats  # (R, P)
    spawning_biomass_t: Floats  # (R, Y, P)
    catch_t: Floats  # (R, Y, P)
    estimated_run_t: Floats  # (R, Y), NaN where a refit failed
    limit_t: Floats  # (R, Y, 1) for the stock, or (R, Y, P) by area
    refit_failed: Bools  # (R, Y)
    index_t: Floats  # (R, Y, P)
    ponded_t: Floats  # (R, Y, P)
    product_t: Floats  # (R, Y, P)
    pond_deaths_t: Floats  # (R, Y, P)
