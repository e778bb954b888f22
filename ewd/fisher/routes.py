"""The information by two other routes, to check the integral of the log-hazard gradient."""

from collections.abc import Callable
from itertools import combinations_with_replacement, pairwise
from math import comb
from typing import Any

import mpmath as mp
import numpy as np
from scipy import integrate

from ewd._types import Floats
from ewd.errors import ConvergenceError, InputError
from ewd.fisher import doubles, precise
from ewd.fisher.laws import FisherModel
from ewd.fisher.matrices import from_triangle
from ewd.fisher.schemes import Scheme
from ewd.numerics import precision, working
from ewd.numerics.precision import Matrix, Real


def agreement(
    matrix: list[list[Any]], law: FisherModel, scheme: Scheme, digits: int
) -> dict[str, int | None]:
    """How many of `digits` each route shares with `matrix`; None where it cannot be taken."""
    shared: dict[str, int | None] = {}
    routes: dict[str, Callable[[], Matrix]] = {"score": lambda: by_score(law, scheme, digits)}
    if not law.is_custom:
        routes["scipy"] = lambda: by_scipy(law, scheme)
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
        size = first.diagonal() ** 0.5
        gap = abs((first - second) / size / size[:, None]).max()
        return int(max(0, min(most, -mp.log10(gap / 5))))


def by_score(law: FisherModel, scheme: Scheme, digits: int) -> Matrix:
    """The covariance of the censored score, which uses neither g nor the Fisher integrands."""
    (matrix,) = precise.settled(lambda: [_score_covariance(law, scheme)], digits, law.is_custom)
    return matrix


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


def _score_covariance(law: FisherModel, scheme: Scheme) -> Matrix:
    """Failures add the square of the score of f, and withdrawn units that of 1 - F."""
    code, start = law.code("mpmath"), precise.start(law, scheme)
    values = [precision.real(value) for value in law.parameters.values()]
    failing, leaving = precise.weight(scheme), _withdrawals(scheme)

    def squares(v: Real) -> list[Matrix]:
        s = mp.exp(v)
        x = code.ppf(mp.exp(-s), *values) if s > 1 else code.isf(-mp.expm1(-s), *values)
        scores = code.score_pdf(x, *values), code.score_sf(x, *values)
        free = ([g[row] for row in law.rows] for g in scores)
        return [np.array([a * b for a, b in combinations_with_replacement(g, 2)]) for g in free]

    def integrand(v: Real) -> Matrix:
        failure, survivor = squares(v)
        return failure * failing(v) + survivor * leaving(v)

    total = precise.integrate(integrand, start, law.log_detail, mp.mp.dps, law.is_custom)
    if start:
        total += from_triangle(squares(mp.log(start))[1]) * (-scheme.n * mp.expm1(-start))
    return total


def _withdrawals(scheme: Scheme) -> Callable[[Real], Real]:
    """The expected number withdrawn per unit of u, by the failure that each follows."""
    if scheme.r is None:
        return lambda v: 0
    n, drops = scheme.n, pairwise([*scheme.chances(mp.mpf(1)), 0][: scheme.n])
    return precise.in_v(
        [n * (n - 1) * comb(n - 2, j) * (a - b) for j, (a, b) in enumerate(drops)], n - 1
    )
