"""Write docs/validation.md: `python -m benchmarks.validation [PART ...]`."""

import sys
from importlib import import_module

from benchmarks.markdown import write_part

PARTS = (
    "dfo2024",
    "cleary2010",
    "detector",
    "retrospectives",
    "iscam",
    "kronlund2018",
    "haist1988",
    "sisca",
)

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        write_part("validation.md", part, import_module(f"benchmarks.comparisons.{part}").section())
