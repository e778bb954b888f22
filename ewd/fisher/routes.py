"""Checks of the information: by its other formula, and by another method of quadrature."""

from functools import partial
from typing import Any

import mpmath as mp
import numpy as np
from scipy import integrate

from ewd._types import Floats
from ewd.errors import ConvergenceError, InputError
from ewd.fisher import doubles, precise
from ewd.fisher.laws import FisherModel
from ewd.fisher.matrices import from_triangle, relative_size
from ewd.fisher.schemes import Scheme
from ewd.numerics import working
from ewd.numerics.precision import Matrix


def agreement(
    matrix: list[list[Any]], law: FisherModel, scheme: Scheme, digits: int
) -> dict[str, int | None]:
    """How many of `digits` each route shares with `matrix`; None where it cannot be taken."""
    shared: dict[str, int | None] = {}
    routes = {"score": partial(by_other_formula, law, scheme, digits)}
    if not law.is_custom:
        routes["scipy"] = partial(by_scipy, law, scheme)
    for name, route in routes.items():
        try:
            shared[name] = shared_digits(matrix, route().tolist(), digits)
        except (ConvergenceError, InputError):
            shared[name] = None
    return shared


def shared_digits(matrix: list[list[Any]], other: list[list[Any]], most: int) -> int:
    """In the worst entry, on the scale of the diagonal, and to half a unit of the last."""
    with working.digits(most + 10):
        first, second = (np.array(mp.matrix(each).tolist()) for each in (matrix, other))
        return int(max(0, min(most, -mp.log10(relative_size(first - second, first) / 5))))


def by_other_formula(law: FisherModel, scheme: Scheme, digits: int) -> Matrix:
    """The covariance of the censored score; or the log hazard's integral, where that is unused."""
    route = precise.by_hazard if precise.is_by_score(law, scheme) else precise.by_score
    return precise.settled(lambda: [route(law, scheme, mp.mp.dps)], digits, law.is_custom)[0]


@np.errstate(all="ignore")
def by_scipy(law: FisherModel, scheme: Scheme) -> Floats:
    """Adaptive Gauss-Kronrod quadrature in v, in doubles."""
    integrand, start = doubles.integral(law, scheme)
    size = np.sqrt(doubles.integrate(integrand, start, law.log_detail).diagonal())

    def scaled(v: Floats) -> Floats:
        return from_triangle(np.array(integrand(v))) * np.exp(v - np.exp(v)) / size / size[:, None]

    low, high = max(np.log(abs(start)), law.log_detail - 60), np.log(start + 80)
    whole, _ = integrate.quad_vec(scaled, low, high, epsabs=1e-15, epsrel=1e-13, limit=500)
    return np.asarray(whole * size * size[:, None])[np.ix_(law.rows, law.rows)]
