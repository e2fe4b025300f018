"""What clupea's optimiser and sampler are measured against, on clupea's own tape."""

import numpy as np
from scipy.optimize import minimize

from clupea.arrays import Floats
from clupea.inference.mode import Mode
from clupea.inference.whitened import covariance_from
from clupea.models.interface import Model

ITERATIONS, THINNING = 100_000, 100


def metropolis(model: Model, peak: Mode, seed: int) -> Floats:
    """As ADMB's: normal proposals shaped by the Hessian. The first tenth is dropped."""
    rng, size = np.random.default_rng(seed), peak.point.size
    factor = 2.38 / np.sqrt(size) * np.linalg.cholesky(covariance_from(peak.hessian))
    point, energy, unused, kept = peak.point, peak.objective, np.empty(size), []
    for _ in range(ITERATIONS // THINNING):
        for step in rng.standard_normal((THINNING, size)) @ factor.T:
            proposed = model.objective(point + step, unused, True)
            if rng.exponential() > proposed - energy:
                point, energy = point + step, proposed
        kept.append(point)
    return np.array(kept[len(kept) // 10 :])


def nutpie_draws(model: Model, peak: Mode, seed: int) -> Floats:
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

    size = peak.point.size
    factor, gradient = np.linalg.cholesky(covariance_from(peak.hessian)), np.empty(size)

    def log_density(position: Floats) -> tuple[float, Floats]:
        return -model.objective(peak.point + factor @ position, gradient, True), -gradient @ factor

    compiled = from_pyfunc(
        size,
        lambda: log_density,
        lambda *_: lambda position: {"point": peak.point + factor @ position},
        [np.dtype(float)],
        [(size,)],
        ["point"],
        make_initial_point_fn=lambda start: np.random.default_rng(start).normal(0, 0.3, size),
    )
    length = {"draws": 1000, "tune": 500} if seed else {"draws": 5, "tune": 20}
    trace = nutpie.sample(
        compiled, chains=1, seed=seed, target_accept=0.9, progress_bar=False, **length
    )
    return trace.posterior.point.values[0]


def quasi_newton(model: Model) -> float:
    """The largest gradient where L-BFGS-B stops."""

    def objective(point: Floats) -> tuple[float, Floats]:
        gradient = np.empty(point.size)
        return model.objective(point, gradient), gradient

    options = {"gtol": 1e-3, "ftol": 0, "maxiter": 20_000, "maxfun": 40_000}
    found = minimize(objective, model.start(), jac=True, method="L-BFGS-B", options=options)
    return float(np.abs(found.jac).max())
