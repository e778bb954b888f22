"""The information and its inverse to any number of digits."""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement

import mpmath as mp
import numpy as np

from ewd.errors import ConvergenceError
from ewd.fisher import rule
from ewd.fisher.laws import FisherModel
from ewd.fisher.matrices import correlations, from_triangle
from ewd.fisher.schemes import Scheme, binomial_sum
from ewd.numerics import precision, working
from ewd.numerics.precision import Matrix, Real

# From v = ln(-ln u) to the upper triangle of a matrix, row by row.
Integrand = Callable[[Real], Sequence[Real]]

RATE, LAG = 3.7, 3  # an ordinary integrand has RATE / step - LAG digits
MOST_NODES = 100_000
CUSTOM_NODES = 250  # for each digit
ZERO = 10  # digits past those asked for, below which an entry of a user's family is 0
PROBES = (40, 160, 640, 2560)  # the precisions at which the condition number is sought


def matrix(law: FisherModel, scheme: Scheme, digits: int) -> Matrix:
    """Over the free parameters."""
    (result,) = settled(lambda: [_matrix(law, scheme, mp.mp.dps)], digits, law.is_custom)
    return result


def with_inverse(law: FisherModel, scheme: Scheme, digits: int) -> list[Matrix]:
    """The information, its inverse, and the correlations of the estimates.

    The weights are positive, so every quadratic form of the matrix has the rule's relative
    accuracy. An ill-conditioned matrix therefore needs longer arithmetic, but no more nodes.
    """
    lost = _digits_lost(law, scheme)

    def compute() -> list[Matrix]:
        accuracy = mp.mp.dps
        with working.more_digits(lost):
            information = _matrix(law, scheme, accuracy)
            covariance = inverse(information)
            return [information, covariance, correlations(covariance)]

    return settled(compute, digits, law.is_custom)


def settled(compute: Callable[[], list[Matrix]], digits: int, zeros: bool) -> list[Matrix]:
    """Square arrays of one size, as mpmath matrices. Each run has other nodes than the last."""
    shape: list[int] = []

    def entries() -> list[Real]:
        arrays = np.array([_chopped(each, digits) if zeros else each for each in compute()])
        shape[:] = arrays.shape
        return list(arrays.flat)

    values = np.array(precision.settled(entries, digits, "the information", zeros))
    return [mp.matrix(square.tolist()) for square in values.reshape(shape)]


def integrate(
    integrand: Integrand, start: Real, log_detail: float, digits: int, is_custom: bool = False
) -> Matrix:
    """Over u from 0 to exp(-start), as an array with about `digits` digits."""
    most = min(CUSTOM_NODES * (digits + ZERO), MOST_NODES) if is_custom else MOST_NODES
    depth, step = rule.depth(log_detail, start), mp.mpf(RATE) / (digits / 2 + LAG)
    total = _sum(integrand, start, depth, step, rule.indices(step, depth, digits))
    while len(indices := rule.indices(step := step / 2, depth, digits)) < most:
        between = _sum(integrand, start, depth, step, [k for k in indices if k % 2])
        change, total = between - total, total + between
        size = total.diagonal() ** 0.5
        # Halving the step doubles the digits.
        if abs(change / size / size[:, None]).max() < mp.mpf(10) ** (-digits / 2):
            return total * (step * mp.exp(-start))
    advice = "it may be infinite, or vary too sharply" if is_custom else "ask for fewer digits"
    raise ConvergenceError(f"the information needs over {most} nodes; {advice}")


def start(law: FisherModel, scheme: Scheme) -> Real:
    """The -ln u at which the test stops."""
    if scheme.time is None or law.is_over_by(scheme.time):
        return -mp.log(precision.real(scheme.p))
    return -law.code("mpmath").logcdf(*map(precision.real, [scheme.time, *law.parameters.values()]))


def weight(scheme: Scheme) -> Callable[[Real], Real]:
    """W as a function of v."""
    if scheme.r is None:
        return lambda v: scheme.n
    return in_v(scheme.polynomial(mp.mpf(1)), scheme.n - 1)


def in_v(coefficients: list[Real], degree: int) -> Callable[[Real], Real]:
    def polynomial(v: Real) -> Real:
        log_u = -mp.exp(v)
        return binomial_sum(coefficients, degree, mp.exp(log_u), -mp.expm1(log_u))

    return polynomial


def inverse(information: Matrix) -> Matrix:
    """Of an array, after scaling to a unit diagonal."""
    size = information.diagonal() ** 0.5
    scaled = mp.inverse(mp.matrix(correlations(information).tolist()))
    return np.array(scaled.tolist()) / size / size[:, None]


def _matrix(law: FisherModel, scheme: Scheme, digits: int) -> Matrix:
    if law.direct and scheme.r is None:
        return scheme.n * law.direct(start(law, scheme), law.rows)
    code, at = law.code("mpmath"), weight(scheme)
    values = [precision.real(value) for value in law.parameters.values()]

    def integrand(v: Real) -> Sequence[Real]:
        seen = at(v)
        return [seen * entry for entry in _free(code.fisher_integrands(v, *values), law)]

    return integrate(integrand, start(law, scheme), law.log_detail, digits, law.is_custom)


def _free(triangle: Sequence[Real], law: FisherModel) -> list[Real]:
    """A fixed parameter's information may be 0 or infinite, so it is not integrated."""
    square = from_triangle(np.array(triangle))
    return [square[i, j] for i, j in combinations_with_replacement(law.rows, 2)]


def _chopped(square: Matrix, digits: int) -> Matrix:
    """Quadrature leaves noise where an entry is 0, and noise never settles."""
    is_noise = abs(correlations(square)) < mp.mpf(10) ** -(digits + ZERO)
    return np.where(is_noise, mp.mpf(0), square)


def _sum(integrand: Integrand, start: Real, depth: int, step: Real, at: Sequence[int]) -> Matrix:
    beyond, weights = zip(*(rule.node(k * step, depth, mp.exp) for k in at), strict=True)
    entries = zip(*(integrand(mp.log(start + each)) for each in beyond), strict=True)
    return from_triangle(np.array([mp.fdot(weights, entry) for entry in entries]))


def _digits_lost(law: FisherModel, scheme: Scheme) -> int:
    """In the inverse, judged on a few nodes."""
    for dps in PROBES:
        with working.digits(dps):
            scaled = mp.matrix(correlations(_matrix(law, scheme, 6)).tolist())
            if (least := min(mp.eigsy(scaled, eigvals_only=True))) > mp.mpf(10) ** (15 - dps):
                return int(-mp.log10(least))
    raise ConvergenceError(
        f"the information is so nearly singular that its inverse would lose over {dps - 15} "
        "digits: such a test cannot tell the parameters apart"
    )
