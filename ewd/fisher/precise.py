"""The Fisher information and its inverse in mpmath, to any number of digits."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations_with_replacement, pairwise
from math import comb

import mpmath as mp
import numpy as np

from ewd.errors import ConvergenceError
from ewd.fisher import rule
from ewd.fisher.laws import FisherModel
from ewd.fisher.matrices import correlations, from_triangle, relative_size, rescaled
from ewd.fisher.schemes import Scheme, binomial_sum
from ewd.numerics import precision, working
from ewd.numerics.precision import Matrix, Real

# From v = ln(-ln u) to the upper triangle of a matrix, row by row.
Integrand = Callable[[Real], Sequence[Real]]

RATE, LAG = 3.7, 3  # an ordinary integrand has RATE / step - LAG digits
MOST_NODES = 100_000  # bounds the time that a request can take
CUSTOM_NODES = 250  # for each digit; past that, a user's family may have infinite information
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
            covariance = _inverse(information)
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


def is_by_score(law: FisherModel, scheme: Scheme) -> bool:
    """Whether the score's covariance is the quicker route, as it then needs no cdf at a node."""
    return law.over_time is not None and scheme.r is None


def by_hazard(law: FisherModel, scheme: Scheme, digits: int) -> Matrix:
    """The integral of g g' W, where g is the gradient of the log hazard (Efron and Johnstone)."""
    code, failing = law.code("mpmath"), _failures(scheme)
    values = [precision.real(value) for value in law.parameters.values()]

    def integrand(v: Real) -> Sequence[Real]:
        # A fixed parameter's information may be 0 or infinite, so it is not integrated.
        square, weight = from_triangle(np.array(code.fisher_integrands(v, *values))), failing(v)
        return [weight * square[pair] for pair in combinations_with_replacement(law.rows, 2)]

    return integrate(integrand, _start(law, scheme), law.log_detail, digits, law.is_custom)


def by_score(law: FisherModel, scheme: Scheme, digits: int) -> Matrix:
    """The covariance of the censored score: that of ln f at a failure, and of ln(1 - F) else."""
    code, start = law.code("mpmath"), _start(law, scheme)
    values = [precision.real(value) for value in law.parameters.values()]
    failing, leaving = _failures(scheme), _withdrawals(scheme)

    def time(v: Real) -> Real:
        s = mp.exp(v)
        return code.ppf(mp.exp(-s), *values) if s > 1 else code.isf(-mp.expm1(-s), *values)

    def square(score: Callable[..., Sequence[Real]], x: Real) -> Matrix:
        g = score(x, *values)
        return np.array([g[i] * g[j] for i, j in combinations_with_replacement(law.rows, 2)])

    def integrand(v: Real) -> Matrix:
        x = time(v)
        return square(code.score_pdf, x) * failing(v) + square(code.score_sf, x) * leaving(v)

    if law.over_time and is_by_score(law, scheme):
        total = scheme.n * law.over_time(partial(square, code.score_pdf), start)
    else:
        total = integrate(integrand, start, law.log_detail, digits, law.is_custom)
    if start:
        survivors = -scheme.n * mp.expm1(-start)
        total += from_triangle(square(code.score_sf, time(mp.log(start)))) * survivors
    return total


def _matrix(law: FisherModel, scheme: Scheme, digits: int) -> Matrix:
    return (by_score if is_by_score(law, scheme) else by_hazard)(law, scheme, digits)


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
        # Halving the step doubles the digits.
        if relative_size(change, total) < mp.mpf(10) ** (-digits / 2):
            return total * (step * mp.exp(-start))
    advice = "it may be infinite, or vary too sharply" if is_custom else "ask for fewer digits"
    raise ConvergenceError(f"the information needs over {most} nodes; {advice}")


def _start(law: FisherModel, scheme: Scheme) -> Real:
    """The -ln u at which the test stops."""
    if scheme.time is None or law.is_over_by(scheme.time):
        return -mp.log(precision.real(scheme.p))
    return -law.code("mpmath").logcdf(*map(precision.real, [scheme.time, *law.parameters.values()]))


def _failures(scheme: Scheme) -> Callable[[Real], Real]:
    """W, the expected number of failures seen per unit of u, as a function of v."""
    if scheme.r is None:
        return lambda v: scheme.n
    return partial(binomial_sum, scheme.polynomial(mp.mpf(1)), scheme.n - 1, mp)


def _withdrawals(scheme: Scheme) -> Callable[[Real], Real]:
    """The expected number withdrawn per unit of u, by the failure that each follows."""
    if scheme.r is None:
        return lambda v: 0
    n, drops = scheme.n, pairwise([*scheme.chances(mp.mpf(1)), 0][: scheme.n])
    counts = [n * (n - 1) * comb(n - 2, j) * (a - b) for j, (a, b) in enumerate(drops)]
    return partial(binomial_sum, counts, n - 1, mp)


def _inverse(information: Matrix) -> Matrix:
    """Of an array, after scaling to a unit diagonal."""
    scaled = mp.inverse(mp.matrix(correlations(information).tolist()))
    return rescaled(np.array(scaled.tolist()), information)


def _chopped(square: Matrix, digits: int) -> Matrix:
    """Quadrature leaves noise where an entry is 0, and noise never settles."""
    is_noise = abs(correlations(square)) < mp.mpf(10) ** -(digits + ZERO)
    return np.where(is_noise, mp.mpf(0), square)


def _sum(integrand: Integrand, start: Real, depth: int, step: Real, at: Sequence[int]) -> Matrix:
    beyond, weights = zip(*(rule.node(k * step, depth, mp.exp) for k in at), strict=True)
    entries = zip(*(integrand(mp.log(start + each)) for each in beyond), strict=True)
    return from_triangle(np.array([mp.fdot(weights, entry) for entry in entries]))


def _digits_lost(law: FisherModel, scheme: Scheme) -> int:
    """In the inverse: log10 of the condition number, from a coarse rule."""
    for dps in PROBES:
        with working.digits(dps):
            scaled = mp.matrix(correlations(_matrix(law, scheme, 6)).tolist())
            if (least := min(mp.eigsy(scaled, eigvals_only=True))) > mp.mpf(10) ** (15 - dps):
                return int(-mp.log10(least))
    raise ConvergenceError(
        f"the information is so nearly singular that its inverse would lose over {dps - 15} "
        "digits: such a test cannot tell the parameters apart"
    )
