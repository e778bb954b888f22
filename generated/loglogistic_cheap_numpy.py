"""The log-logistic distribution.

Faster forms, accurate only away from the far tails.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def logpdf(x: Real, beta: Real, sigma: Real) -> Real:
    """ln f. Operations: 10."""
    x0 = beta * _log_ratio(x, sigma)
    return np.log(beta) - np.log(x) - np.logaddexp(0, -x0) - np.logaddexp(0, x0)


def logcdf(x: Real, beta: Real, sigma: Real) -> Real:
    """ln F. Operations: 5."""
    return -np.logaddexp(0, -beta * _log_ratio(x, sigma))


def logsf(x: Real, beta: Real, sigma: Real) -> Real:
    """ln(1 - F). Operations: 4."""
    return -np.logaddexp(0, beta * _log_ratio(x, sigma))


def log_hazard(x: Real, beta: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 8."""
    return np.log(beta) - np.log(x) - np.logaddexp(0, -beta * _log_ratio(x, sigma))


def ppf(p: Real, beta: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 10."""
    return sigma * np.exp(-(-np.log(p) - _log1p(1 / (-1 + 1 / p))) / beta)


def isf(p: Real, beta: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 11."""
    x0 = _log1p(-p)
    return sigma * np.exp(-(-x0 - _log1p(1 / np.expm1(-x0))) / beta)


def _log_ratio(a: Real, b: Real) -> Real:
    """ln(a/b) without rounding a/b, whose error a large exponent would multiply."""
    return np.copysign(_log1p(abs(a - b) / np.minimum(a, b)), a - b)


def _log1p(z: Real) -> Real:
    """For finite z. Faster than np.log1p, whose branches a random array defeats."""
    rounded = 1 + z
    return np.log(rounded) + (z - (rounded - 1)) / rounded
