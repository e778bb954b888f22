"""The exponentiated Weibull distribution.

Faster forms, accurate only away from the far tails.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def logpdf(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """ln f. Operations: 17."""
    x0 = _log_ratio(x, sigma)
    x1 = np.expm1(np.exp(beta * x0))
    part0 = -alpha * _log1p(1 / x1) + beta * x0 + np.log(alpha) - np.log(x) - np.log(x1)
    return part0 + np.log(beta)


def logcdf(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """ln F. Operations: 8."""
    return -alpha * _log1p(1 / np.expm1(np.exp(beta * _log_ratio(x, sigma))))


def logsf(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """ln(1 - F). Operations: 11."""
    part0 = 1 / np.expm1(alpha * _log1p(1 / np.expm1(np.exp(beta * _log_ratio(x, sigma)))))
    return -_log1p(part0)


def log_hazard(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 18."""
    x0 = beta * _log_ratio(x, sigma)
    x1 = np.expm1(np.exp(x0))
    part0 = x0 - np.log(x) - np.log(x1) - np.log(np.expm1(alpha * _log1p(1 / x1)))
    return part0 + np.log(alpha) + np.log(beta)


def ppf(p: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 10."""
    return sigma * np.exp(np.log(_log1p(1 / np.expm1(-np.log(p) / alpha))) / beta)


def isf(p: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 11."""
    return sigma * np.exp(np.log(_log1p(1 / np.expm1(-_log1p(-p) / alpha))) / beta)


def _log_ratio(a: Real, b: Real) -> Real:
    """ln(a/b) without rounding a/b, whose error a large exponent would multiply."""
    return np.copysign(_log1p(abs(a - b) / np.minimum(a, b)), a - b)


def _log1p(z: Real) -> Real:
    """For finite z. Faster than np.log1p, whose branches a random array defeats."""
    rounded = 1 + z
    return np.log(rounded) + (z - (rounded - 1)) / rounded
