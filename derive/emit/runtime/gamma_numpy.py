"""The gamma function and its logarithmic derivatives, by recurrence and Stirling's series."""

from functools import cache
from math import factorial, lgamma

import numpy as np

from . import Real

_BERNOULLI = np.array([1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6, -3617 / 510])
_EVEN = np.arange(2, 18, 2)  # the indices of those Bernoulli numbers
_STIRLING = _BERNOULLI / _EVEN / (_EVEN - 1)  # the coefficients of z^(1 - even) in ln Gamma(z)
_STIRLING_FROM = 10  # the z from which that series is exact to rounding


def _gamma(z: Real) -> Real:
    return np.where((z < 0) & (np.floor(z) % 2 == 1), -1, 1) * np.exp(_loggamma(z))


def _loggamma(z: Real) -> Real:
    try:
        return np.float64(np.frompyfunc(lgamma, 1, 1)(z))
    except (OverflowError, ValueError):
        is_infinite = (z > 1e300) | ((z <= 0) & (z == np.floor(z)))
        return np.where(is_infinite, np.inf, _loggamma(np.where(is_infinite, 1.0, z)))[()]


def _polygamma(order: int, z: Real) -> Real:
    shifts, powers, weights = _polygamma_terms(order)
    z, total = np.float64(z), 0.0
    if (z < 0).any():
        z, count = np.where(z < -1e4, np.nan, z), int(shifts[-1])
        while (z < 0).any():
            total += np.add.outer(z, shifts[:count]) ** powers[:count] @ weights[:count]
            z = z + count
    total += (z[..., None] + shifts) ** powers @ weights
    return total if order else total + np.log(z + shifts[-1])


@cache
def _polygamma_terms(order: int) -> tuple[Real, Real, Real]:
    """The function is the sum of weight (z + shift)^power; digamma adds ln(z + last shift)."""
    last = _STIRLING_FROM + 2 * order
    terms = [(shift, 1, 1.0) for shift in range(last)] + [(last, 1, 0.5)]
    terms += [(last, int(n), b / factorial(n)) for n, b in zip(_EVEN, _BERNOULLI, strict=True)]
    terms += [(last, 0, 1.0)] * (order > 0)
    rows = [(shift, -n - order, size * factorial(n + order - 1)) for shift, n, size in terms]
    shifts, powers, weights = np.array(rows).T.copy()
    return shifts, powers, weights if order % 2 else -weights


def _polygamma_rise(order: int, z: Real, h: Real) -> Real:
    """The value at z + h less that at z > 0, term by term so that a small h keeps its digits."""
    shifts, powers, weights = _polygamma_terms(order)
    bases = np.add.outer(z, shifts)
    growth = np.log1p(np.asarray(h)[..., None] / bases)
    total = (bases**powers * np.expm1(powers * growth)) @ weights
    return total if order else total + growth[..., -1]


def _loggamma_rise(z: Real, h: Real) -> Real:
    """The same for ln Gamma."""
    growth = np.log1p(np.asarray(h)[..., None] / np.add.outer(z, np.arange(_STIRLING_FROM + 1)))
    z, last = z + _STIRLING_FROM, growth[..., -1:]
    series = (np.power.outer(z, 1.0 - _EVEN) * np.expm1((1 - _EVEN) * last)) @ _STIRLING
    leading = (z - 0.5) * last[..., 0] + h * (np.log(z + h) - 1)
    return leading + series - growth[..., :-1].sum(axis=-1)


def _log_factorial_rest(a: Real) -> Real:
    """ln Gamma(a + 1) - (a ln a - a), which would cancel for a large a."""
    small, large = np.minimum(a, _STIRLING_FROM), np.maximum(a, _STIRLING_FROM)
    series = np.log(2 * np.pi * large) / 2 + large[..., None] ** (1.0 - _EVEN) @ _STIRLING
    return np.where(a < large, _loggamma(small + 1) - small * (np.log(small) - 1), series)
