"""A cohort's size at the ages where it is seen, as the parameter in place of its recruits.

Catches and surveys fix a cohort's numbers at about age 4. Its log recruits are those plus the
natural mortality on the way, which is exponential in the parameters of M: a curved ridge. Adding
that mortality inside the model removes the curve. The shear has unit Jacobian, so it leaves the
mode and the posterior as they are.
"""

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel

YEARS_UNTIL_SEEN = (1.0, 1.0, 0.5)


@kernel
def mortality_until_seen(mortality: Floats) -> Floats:
    """(T,) for the cohort that recruits in each year; the record's end cuts it short."""
    total = np.zeros(mortality.size)
    for k, share in enumerate(YEARS_UNTIL_SEEN):
        for t in range(mortality.size - k):
            total[t] += share * mortality[t + k]
    return total


@kernel
def mortality_until_seen_back(total_bar: Floats, mortality_bar: Floats) -> None:
    for k, share in enumerate(YEARS_UNTIL_SEEN):
        for t in range(total_bar.size - k):
            mortality_bar[t + k] += share * total_bar[t]
