"""The Frechet distribution.

Faster forms, accurate only away from the far tails.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def logpdf(x: Real, k: Real, sigma: Real) -> Real:
    """ln f. Operations: 9."""
    x0 = k * _log_ratio(x, sigma)
    return -x0 + np.log(k) - np.log(x) - np.exp(-x0)


def logcdf(x: Real, k: Real, sigma: Real) -> Real:
    """ln F. Operations: 5."""
    return -np.exp(-k * _log_ratio(x, sigma))


def logsf(x: Real, k: Real, sigma: Real) -> Real:
    """ln(1 - F). Operations: 8."""
    return -_log1p(1 / np.expm1(np.exp(-k * _log_ratio(x, sigma))))


def log_hazard(x: Real, k: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 11."""
    x0 = k * _log_ratio(x, sigma)
    return -x0 + np.log(k) - np.log(x) - np.log(np.expm1(np.exp(-x0)))


def ppf(p: Real, k: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 6."""
    return sigma * np.exp(-np.log(-np.log(p)) / k)


def isf(p: Real, k: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 7."""
    return sigma * np.exp(-np.log(-_log1p(-p)) / k)


def _log_ratio(a: Real, b: Real) -> Real:
    """ln(a/b) without rounding a/b, whose error a large exponent would multiply."""
    return np.copysign(_log1p(abs(a - b) / np.minimum(a, b)), a - b)


def _log1p(z: Real) -> Real:
    """For finite z. Faster than np.log1p, whose branches a random array defeats."""
    rounded = 1 + z
    return np.log(rounded) + (z - (rounded - 1)) / rounded
