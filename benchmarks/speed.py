"""Kernel, optimiser and sampler speed on one core: `make bench`. Writes docs/performance.md.

It uses DFO's Central Coast file of 2017 if the reference data are at hand, and otherwise prints
figures for the shipped Central Coast record.
"""

import sys

from benchmarks import timings
from benchmarks.markdown import write_part
from tests.outside_data import OUTSIDE_DATA
from tests.running import BC_2009
from tests.stocks import stocks_in

PARTS = {"models": timings.models, "baselines": timings.baselines, "years": timings.years}

if __name__ == "__main__":
    reference = OUTSIDE_DATA / "external" / "iscam-cc-2017"
    data = stocks_in(reference if reference.exists() else BC_2009)["CC"]
    for name in sys.argv[1:] or PARTS:
        if reference.exists():
            write_part("performance.md", name, PARTS[name](data))
        else:
            print(PARTS[name](data))
