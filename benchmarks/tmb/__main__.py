"""`make bench-peers`: writes the first part of docs/performance.md. Needs Rscript on the path."""

import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.markdown import table, write_part
from benchmarks.released import CHECKOUT, Sampling, environment_of, finish, start_pinned
from benchmarks.sampling_rate import CHAINS, effective_draws
from benchmarks.timings import REFERENCE, fresh_mode, seconds
from benchmarks.tmb.inputs import r_array, r_inputs
from clupea.arrays import Floats
from clupea.inference.mode import find_mode, fit_mode
from clupea.inference.whitened import covariance_from
from clupea.models.registry import build_model
from clupea.models.sca.model import Sca
from tests.stocks import stocks_in

ROUNDS, CALLS = 3, 1000


class Peer:
    def __init__(self, model: Sca, folder: Path) -> None:
        self.model, peak = model, find_mode(model, fit_mode(model).point, jacobian=True)
        self.peak, self.factor = peak.point, np.linalg.cholesky(covariance_from(peak.hessian))
        shutil.copytree(Path(__file__).parent, folder, dirs_exist_ok=True)
        (folder / "inputs.R").write_text(r_inputs(model, self.peak, self.factor))
        self.process = start_pinned(["Rscript", "side.R"], folder, environment_of(CHECKOUT))
        self.compile_s = self.ask("build()")[0]
        self.ask("load_stan()")

    def ask(self, line: str) -> Floats:
        print(line, file=self.process.stdin, flush=True)
        for answer in self.process.stdout:
            if answer.startswith("ANSWER"):
                return np.array(answer.split()[1:], float)
        sys.exit("R stopped.")

    def require_the_same_posterior(self) -> None:
        offsets = np.random.default_rng(0).standard_normal((3, self.peak.size)) @ self.factor.T
        points = self.peak + offsets
        values, gradients = self.model.density(jacobian=True).at_each(points)
        theirs = np.array(
            [self.ask(f"{{x <- {r_array(x)}; c(sampled$fn(x), sampled$gr(x))}}") for x in points]
        )
        # The template leaves out the widths of the bounds, a constant of the Jacobian.
        if not max(np.ptp(theirs[:, 0] - values), np.abs(theirs[:, 1:] - gradients).max()) < 1e-6:
            sys.exit("The two objectives differ, so their speeds are not compared.")

    def rates(self) -> Floats:
        answers = np.array([self.ask(f"chain({seed + 1})") for seed in range(CHAINS)])
        points = self.peak + answers[:, 1:].reshape(CHAINS, -1, self.peak.size) @ self.factor.T
        return effective_draws(self.model, points) / answers[:, 0].sum()


def compare(model: Sca, peer: Peer) -> str:
    peer.require_the_same_posterior()
    sampling = Sampling(CHECKOUT, REFERENCE, "sca_am2")
    sampling.start()
    theirs, ours = peer.rates(), sampling.stop()
    names = ("effective draws a second, biomass or B0", "the same, worst parameter")
    rows = [
        (name, f"{own:,.0f}", f"{other:.0f}", f"**{own / other:.0f}**")
        for name, own, other in zip(names, ours, theirs, strict=True)
    ]
    fit = partial(fresh_mode, "sca_am2", model.data)
    gradient = partial(model.density().at, fit().point)
    for name, work, calls, r_work in (
        ("taping, mode and Hessian (ms)", fit, 1, "fit()"),
        (
            "one gradient alone, from Python or R (ms)",
            gradient,
            CALLS,
            "obj$gr(best$par + 1e-9 * i)",
        ),
    ):
        loop = f"cpu(for (i in 1:{calls}) {r_work}) / {calls}"
        own, other = 1e3 * np.median(
            [(seconds(work, calls, 1), peer.ask(loop)[0]) for _ in range(ROUNDS)], axis=0
        )
        rows.append(
            (name, *(f"{float(f'{ms:.2g}'):,g}" for ms in (own, other)), f"{other / own:.1f}")
        )
    gap = peer.ask("best$objective")[0] - fit().objective
    return (
        table(("sca_am2", "clupea", "TMB with Stan", "clupea's gain"), rows)
        + f"\n\nTMB's optimiser stops within {abs(gap):.0e} of clupea's objective."
        + f" Compiling its template, not counted above, takes {peer.compile_s:.0f} s."
    )


if __name__ == "__main__":
    if not REFERENCE.exists():
        sys.exit(f"This needs DFO's file in {REFERENCE}; set CLUPEA_REFERENCE_DATA.")
    sca = build_model("sca_am2", stocks_in(REFERENCE)["CC"])
    with tempfile.TemporaryDirectory() as scratch:
        tmb = Peer(sca, Path(scratch))
        write_part("performance.md", "peer", compare(sca, tmb))
        finish(tmb.process)
