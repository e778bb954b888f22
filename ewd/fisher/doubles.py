"""The Fisher information in doubles, by the double-exponential rule of `rule`."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats
from ewd.errors import ConvergenceError
from ewd.fisher import rule
from ewd.fisher.laws import FisherModel
from ewd.fisher.matrices import from_triangle, relative_size
from ewd.fisher.schemes import Scheme
from ewd.generated.ewd_numpy import fisher_integrands
from ewd.numerics import decimals

# From v = ln(-ln u) to the upper triangle of a matrix, row by row.
Integrand = Callable[[Floats], Sequence[Floats] | Floats]

DIGITS = 17  # that determine a double
STEPS = [0.1 / 2**halvings for halvings in range(11)]  # of the rule, tried in turn
AGREEMENT = 1e-11  # halving the step squares the error, so this leaves only rounding
LARGEST_PARAMETER = 1e140  # its square and the inverse of that are still doubles
FINEST_DETAIL = log(1e-7)  # of `log_detail`; the integrands' rounding error grows as its inverse
LATEST_START = 600  # past this -ln u, the fraction that fails is about to underflow
NEEDS_DIGITS = "this information is beyond double precision; ask for digits, as in --digits 15"


def information(alpha: ArrayLike, beta: ArrayLike, sigma: ArrayLike, p: ArrayLike = 1) -> Floats:
    """The EWD's information per unit. Arguments broadcast, giving the shape (..., 3, 3)."""
    given = {"alpha": alpha, "beta": beta, "sigma": sigma}
    checked = {name: arguments.positive(value, name) for name, value in given.items()}
    checked["p"] = arguments.fraction(p, "p")
    shape = arguments.broadcastable(**checked)
    cases = np.broadcast(*checked.values())
    return np.array([_per_unit(*case) for case in cases]).reshape(*shape, 3, 3)


def matrix(law: FisherModel, scheme: Scheme) -> Floats:
    """Over the free parameters."""
    whole = integrate(*integral(law, scheme), law.log_detail)
    return whole[np.ix_(law.rows, law.rows)]


@np.errstate(all="ignore")
def integral(law: FisherModel, scheme: Scheme) -> tuple[Integrand, float]:
    """The integrand g g' W of `schemes`, and the -ln u at which the test stops."""
    _check_range(*law.parameters.values(), scheme.time or 1)
    code, values = law.code("numpy"), [float(value) for value in law.parameters.values()]
    time = scheme.time
    log_p = code.logcdf(float(time), *values) if time else decimals.logarithm(scheme.p)
    weight = _weight(scheme)
    return lambda v: np.array(code.fisher_integrands(v, *values)) * weight(v), -log_p


@np.errstate(all="ignore")
def integrate(integrand: Integrand, start: float, log_detail: float = 0) -> Floats:
    """Over u from 0 to exp(-start), to about 14 digits on the scale of the diagonal."""
    depth = rule.depth(log_detail, start)
    for step in STEPS if log_detail >= FINEST_DETAIL and start < LATEST_START else []:
        beyond, weights = _nodes(step, depth)
        sums = weights @ np.array(integrand(np.log(start + beyond))).T
        fine, coarse = from_triangle(np.exp(-start) * sums)
        if relative_size(fine - coarse, fine) < AGREEMENT:
            _check_range(*np.sqrt(fine.diagonal()))
            return np.asarray(fine)
    raise ConvergenceError(NEEDS_DIGITS)


def rounded(cells: list[list[Any]]) -> Floats:
    """A matrix of mpmath numbers or their strings, unless an entry would overflow or vanish."""
    if any(abs(Decimal(str(cell)).adjusted()) > 307 for row in cells for cell in row):
        raise ConvergenceError(NEEDS_DIGITS)
    return np.array(cells, dtype=float)


def _per_unit(alpha: float, beta: float, sigma: float, p: float) -> Floats:
    _check_range(alpha, beta, sigma)
    return integrate(lambda v: fisher_integrands(v, alpha, beta, sigma), -log(p), log(alpha))


def _weight(scheme: Scheme) -> Callable[[Floats], Floats | int]:
    """W as a function of v."""
    n, r = scheme.n, scheme.r
    if r is None:
        return lambda v: n
    from scipy import special, stats

    if not scheme.removals:
        return lambda v: n * special.betaincc(r, n - r, np.exp(-np.exp(v)))
    chances = np.array(scheme.chances(1.0))
    return lambda v: n * stats.binom.pmf(range(n), n - 1, np.exp(-np.exp(v))[..., None]) @ chances


@lru_cache(maxsize=64)
def _nodes(step: float, depth: int) -> tuple[Floats, Floats]:
    """With the weights of this rule, and of the rule on every second node."""
    index = np.array(rule.indices(step, depth, 15))
    beyond, weights = rule.node(step * index, depth, np.exp)
    return beyond, step * weights * np.array([np.ones(len(index)), 2.0 * (index % 2)])


def _check_range(*values: float | Fraction) -> None:
    if not all(1 / LARGEST_PARAMETER < value < LARGEST_PARAMETER for value in values):
        raise ConvergenceError(NEEDS_DIGITS)
