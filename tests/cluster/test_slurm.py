"""On the real one-node Slurm that with-slurm.sh starts."""

import re
import shutil
import subprocess
import time

import pytest

from tests.outside_data import ROOT
from tests.running import (
    AWKWARD_STOCK,
    BC_2009,
    BIN,
    clupea,
    computed,
    copy_stocks,
    reproducible_bytes,
    write_config,
)

pytestmark = pytest.mark.cluster
RAW_DATA = 'it\'s "raw" data'


def slurm(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def submitted():
    """By job number, the rule and the megabytes of every job that Slurm has been given."""
    lines = slurm("squeue", "--noheader", "--states=all", "--format=%i %k %m").splitlines()
    return {int(line.split()[0]): line.split()[1:] for line in lines}


def test_a_checkout_runs_on_slurm_as_it_does_locally(tmp_path):
    checkout = tmp_path / "a checkout"
    for name in ("rules", "profiles", "config", "cluster"):
        shutil.copytree(ROOT / name, checkout / name)
    shutil.copy(ROOT / "Snakefile", checkout)
    copy_stocks(BC_2009, checkout / RAW_DATA, {"SOG": AWKWARD_STOCK}, first_year=1980)
    write_config(checkout / "config", raw_data=RAW_DATA, results='it\'s "done"', models=["hcam"])
    results = checkout / 'it\'s "done"'

    log = tmp_path / "snakemake.log"
    command = [BIN / "snakemake", "--profile", "cluster"]
    with (
        log.open("w") as file,
        subprocess.Popen(command, cwd=checkout, stdout=file, stderr=file) as run,
    ):
        while not (chains := [n for n, (rule, _) in submitted().items() if "sample_chain" in rule]):
            assert run.poll() is None, log.read_text()
            time.sleep(0.1)
        slurm("scancel", str(chains[0]))
    assert run.returncode == 0, log.read_text()

    jobs = submitted()
    memory = sorted(size for rule, size in jobs.values() if "sample_chain" in rule)
    assert memory == ["1000M", "2000M"], "the cancelled chain is retried with more"
    assert not [rule for rule, _ in jobs.values() if re.search("tabulate|publish", rule)]
    assert len(list(results.glob("logs/*/sample_chain/*.log"))) == 1
    assert "CANCELLED" in log.read_text()
    assert len(jobs) < 10, "the fit and its peels go as one group"

    clupea("run", "--configfile", "config/config.yaml", "--results", "local", cwd=checkout)
    assert reproducible_bytes(results) == reproducible_bytes(checkout / "local")

    options = ("--configfile", "config/config.yaml", "--", "--profile", "cluster")
    clupea("run", *options, cwd=checkout)
    assert submitted().keys() <= jobs.keys()
    assert computed(results) == set()
