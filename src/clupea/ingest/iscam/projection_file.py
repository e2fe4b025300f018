"""An iSCAM projection file, and the allocation in its data file, as settings of the projection."""

import numpy as np

from clupea.ingest.iscam.control_file import Stated
from clupea.ingest.iscam.conventions import (
    END_MARKER,
    FISHERY_GEARS,
    usual_allocation,
    usual_catch_options_t,
)
from clupea.ingest.iscam.data_file import DataFile
from clupea.ingest.iscam.numbers import Numbers


def parse_projection_file(lines: list[str], data: DataFile) -> Stated:
    """Options that clupea made up to fill the file are left to it to choose again."""
    stated = Stated(numbers := Numbers(lines))
    count = numbers.whole("the number of catch options", 1, 200)
    options_t = [numbers.take("a catch option", 1000) for _ in range(count)]
    stated.check(min(options_t) >= 0, "a catch option is negative", "options of 0 or more")
    last_survey = max(data.tables["spawn_index"], key=lambda row: row["year"], default=None)
    if not last_survey or options_t != usual_catch_options_t(last_survey["tonnes"]):
        stated.values["catch_options_t"] = options_t
    controls = numbers.whole("the number of projection controls", 4, 100)
    starts = []
    for what in ("natural mortality", "weight at age"):
        first, last = (numbers.whole(f"a year of mean {what}", 1900, 2100) for _ in range(2))
        starts.append(max(first, data.years[0]))
        stated.check(
            first <= last == data.years[-1] and starts[-1] == starts[0],
            f"mean {what} is over {first}-{last}",
            f"one span of years for both means, which ends with the data in {data.years[-1]}",
        )
    stated.values["recent_years"] = data.years[-1] - starts[0] + 1
    # iSCAM does not use the years of mean recruitment, and those of reference only in reports.
    numbers.several(controls - 4, "the projection controls")
    numbers.end(END_MARKER if numbers.ahead() == END_MARKER else -END_MARKER)
    return stated


def stated_allocation(data: DataFile) -> dict[str, float] | None:
    """None where it is what the catch itself gives."""
    gears = list(FISHERY_GEARS.values())
    catch_t = np.zeros((len(data.years), len(gears)))
    for row in data.tables["catch"]:
        catch_t[row["year"] - data.years[0], gears.index(row["gear"])] += row["tonnes"]
    shares = [*data.allocation, 0.0, 0.0][: len(gears)]
    if min(shares) < 0 or not any(shares) or np.allclose(shares, usual_allocation(catch_t), 1e-12):
        return None
    return dict(zip(gears, shares, strict=True))
