"""Time and memory to read, validate, reduce and write simulated fish in DFO's 26-column layout.

    python benchmarks/ingest.py [FISH ...]        # default: 200000 2000000

Each size runs in a fresh process. Start-up is the imports, and is the same for any size.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HEADER = (
    "Year,Month,Region,StatArea,Group,Section,LocationCode,LocationName,Eastings,Northings,"
    "Longitude,Latitude,Sample,SourceCode,GearCode,Fish,Length,Weight,Sex,MaturityCode,Age,"
    "DualAge,GonadLength,GonadWeight,Period,SampWt\n"
)
STOCKS = ("HG", "PRD", "CC", "SoG", "WCVI")
SOURCES_AND_GEARS = ((6, 29), (0, 29), (5, 29), (0, 19))
FISH_PER_SAMPLE = 100


def write_fish(path: Path, fish: int) -> None:
    import numpy as np

    random = np.random.default_rng(1)
    with path.open("w") as file:
        file.write(HEADER)
        for sample in range(fish // FISH_PER_SAMPLE):
            source, gear = SOURCES_AND_GEARS[random.integers(4)]
            place = ",".join(map(repr, (random.random(4) * [1e6, 1e6, -130, 55]).tolist()))
            start = (
                f"{1951 + sample // 5 % 70},3,{STOCKS[sample % 5]},2,Sim,21,766,Simulated Bay,"
                f"{place},{sample},{source},{gear}"
            )
            ages = np.minimum(1 + random.geometric(0.35, FISH_PER_SAMPLE), 14)
            grams = (30 + 15 * ages) * random.lognormal(0, 0.1, FISH_PER_SAMPLE)
            file.writelines(
                f"{start},{number},178,{weight:.1f},F,4,{age},0,102,7,1,1\n"
                for number, (age, weight) in enumerate(zip(ages, grams, strict=True), 1)
            )


def measure(folder: Path) -> None:
    from clupea.ingest.folder import list_raw_files
    from clupea.prepare.folder import prepare_folder
    from clupea.prepare.output import write_prepared
    from clupea.prepare.settings import DataSettings

    small = folder / "catch.csv"
    small.write_text("stock,year,gear,tonnes\nHG,1951,other,1\n")
    prepare_folder({small.name: small}, DataSettings())
    start_up = time.process_time()
    prepared = prepare_folder(list_raw_files(folder / "raw"), DataSettings())
    write_prepared(prepared, folder / "prepared")
    figures = {
        "aged": sum(data.age_counts.sum() for data in prepared.stocks.values()),
        "start_up": start_up,
        "work": time.process_time() - start_up,
        "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    }
    print(json.dumps(figures))


def main(sizes: list[int]) -> None:
    print("| fish | file, MB | start-up, CPU s | work, CPU s | µs per fish | wall s | peak MB |")
    print("|---|---|---|---|---|---|---|")
    for fish in sizes:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "raw", "biosamples.csv")
            path.parent.mkdir()
            write_fish(path, fish)
            began = time.perf_counter()
            output = subprocess.check_output([sys.executable, __file__, "--measure", folder])
            wall, run = time.perf_counter() - began, json.loads(output)
            if run["aged"] != fish - fish % FISH_PER_SAMPLE:
                raise SystemExit(f"{run['aged']:,.0f} of {fish:,} fish came through")
            print(
                f"| {fish:,} | {path.stat().st_size / 1e6:.0f} | {run['start_up']:.1f} "
                f"| {run['work']:.1f} | {1e6 * run['work'] / fish:.1f} | {wall:.0f} "
                f"| {run['peak_mb']:,.0f} |"
            )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(Path(sys.argv[2]))
    else:
        main([int(size) for size in sys.argv[1:]] or [200_000, 2_000_000])
