"""Gradient, optimiser and sampler speed on one core: `make bench`. Writes docs/performance.md.

It uses DFO's Central Coast file of 2017 if the reference data are at hand, and otherwise prints
figures for the shipped Central Coast record.
"""

import sys

from benchmarks import timings
from benchmarks.markdown import write_part
from tests.running import BC_2009

if __name__ == "__main__":
    for name in sys.argv[1:] or ("release", "models", "baselines", "years"):
        if timings.REFERENCE.exists():
            write_part("performance.md", name, getattr(timings, name)(timings.REFERENCE))
        else:
            print(getattr(timings, name)(BC_2009))
