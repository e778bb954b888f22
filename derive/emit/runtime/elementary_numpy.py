"""The normal distribution's tails, since NumPy has no erf; and a faster log1p."""

import numpy as np

from . import Real


def _untail(v: Real) -> Real:
    """The z with ln(erfc(z) / 2) = -exp(v), by Newton's method on the lesser tail."""
    greater = v < np.log(np.log(2))
    rest = np.log(-np.expm1(-np.exp(np.maximum(v, -50)))) + np.minimum(v + 50, 0)
    lesser = np.where(greater, rest, -np.exp(v))
    z = np.sqrt(np.maximum(-lesser - np.log(4 - 4 * np.pi * lesser) / 2.25, 0.01))
    for _ in range(5):
        scaled = _scaledtail(z)
        z = z + (scaled - z**2 - lesser) * np.sqrt(np.pi) * np.exp(scaled)
    return np.where(greater, -z, z)[()]


def _logtail(z: Real) -> Real:
    """ln(erfc(z) / 2)."""
    lesser = _scaledtail(abs(z)) - z**2
    return np.where(z < 0, np.log1p(-np.exp(lesser)), lesser)[()]


def _scaledtail(z: Real) -> Real:
    """z^2 + ln(erfc(z) / 2). Past 6 by Laplace's continued fraction."""
    near = np.minimum(z, 6)
    within = near**2 + np.log(_erfc(near) / 2)
    if not np.any(z > 6):
        return within
    far = fraction = np.maximum(z, 6.0)
    for n in range(16, 0, -1):
        fraction = far + n / 2 / fraction
    return np.where(z > 6, -np.log(2 * np.sqrt(np.pi) * fraction), within)[()]


def _erf(z: Real) -> Real:
    from math import erf

    return np.asarray(np.frompyfunc(erf, 1, 1)(z), float)[()]


def _erfc(z: Real) -> Real:
    from math import erfc

    return np.asarray(np.frompyfunc(erfc, 1, 1)(z), float)[()]


def _log1p(z: Real) -> Real:
    """For finite z. Faster than np.log1p, whose branches a random array defeats."""
    rounded = 1 + z
    return np.log(rounded) + (z - (rounded - 1)) / rounded
