"""The power-function distribution on (0, sigma].

Faster forms, accurate only away from the far tails.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def logpdf(x: Real, c: Real, sigma: Real) -> Real:
    """ln f. Operations: 4."""
    return c * _log_ratio(x, sigma) + _log_ratio(c, x)


def logcdf(x: Real, c: Real, sigma: Real) -> Real:
    """ln F. Operations: 2."""
    return c * _log_ratio(x, sigma)


def logsf(x: Real, c: Real, sigma: Real) -> Real:
    """ln(1 - F). Operations: 7."""
    return -_log1p(1 / np.expm1(-c * _log_ratio(x, sigma)))


def log_hazard(x: Real, c: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 16."""
    x0 = _log_ratio(x, sigma)
    part0 = np.log(c) - np.log(x) + np.log(-x0) - np.log(np.expm1(-c * x0))
    return part0 + np.log(-1 / x0)


def ppf(p: Real, c: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 4."""
    return sigma * np.exp(np.log(p) / c)


def isf(p: Real, c: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 5."""
    return sigma * np.exp(_log1p(-p) / c)


def _log_ratio(a: Real, b: Real) -> Real:
    """ln(a/b) without rounding a/b, whose error a large exponent would multiply."""
    return np.copysign(_log1p(abs(a - b) / np.minimum(a, b)), a - b)


def _log1p(z: Real) -> Real:
    """For finite z. Faster than np.log1p, whose branches a random array defeats."""
    rounded = 1 + z
    return np.log(rounded) + (z - (rounded - 1)) / rounded
