"""The lognormal distribution.

F = erfc(sqrt(2)*(mu - log(x))/(2*sigma))/2

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def logpdf(x: Real, mu: Real, sigma: Real) -> Real:
    """ln f. Operations: 16."""
    x0 = np.log(x)
    part0 = -x0 - np.log(sigma) - 1 / 2 * np.log(np.pi) - 1 / 2 * np.log(2)
    return part0 - 1 / 2 * (mu - x0) ** 2 / sigma**2


def logcdf(x: Real, mu: Real, sigma: Real) -> Real:
    """ln F. Operations: 8."""
    return _logtail(1 / 2 * np.sqrt(2) * (mu - np.log(x)) / sigma)


def logsf(x: Real, mu: Real, sigma: Real) -> Real:
    """ln(1 - F). Operations: 9."""
    return _logtail(-1 / 2 * np.sqrt(2) * (mu - np.log(x)) / sigma)


def log_hazard(x: Real, mu: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 19."""
    x0 = np.log(x)
    part0 = -x0 - np.log(sigma) - _scaledtail(-1 / 2 * np.sqrt(2) * (mu - x0) / sigma)
    return part0 - 1 / 2 * np.log(np.pi) - 1 / 2 * np.log(2)


def ppf(p: Real, mu: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 10."""
    return np.exp(mu - np.sqrt(2) * sigma * _untail(np.log(-np.log(p))))


def isf(p: Real, mu: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 11."""
    return np.exp(mu - np.sqrt(2) * sigma * _untail(np.log(-np.log1p(-p))))


def score_pdf(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln f. Operations: 14."""
    x0 = np.log(x)
    return (
        -1 / 2 * (2 * mu - 2 * x0) / sigma**2,
        -1 / sigma + (mu - x0) ** 2 / sigma**3,
    )


def score_sf(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln(1 - F). Operations: 21."""
    x0 = np.sqrt(2)
    x1 = 1 / 2 * x0 / sigma
    x2 = mu - np.log(x)
    x3 = np.exp(-_scaledtail(-x1 * x2)) / np.sqrt(np.pi)
    return (
        x1 * x3,
        -1 / 2 * x0 * x2 * x3 / sigma**2,
    )


def hessian_pdf(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln f: upper triangle, row by row. Operations: 15."""
    x0 = 1 / sigma**2
    x1 = np.log(x)
    _zero = np.zeros(np.broadcast(x, mu, sigma).shape)
    return (
        -x0 + _zero,
        (2 * mu - 2 * x1) / sigma**3,
        x0 - 3 * (mu - x1) ** 2 / sigma**4,
    )


def hessian_sf(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln(1 - F): upper triangle, row by row. Operations: 35."""
    x0 = np.sqrt(2)
    x1 = mu - np.log(x)
    x2 = x0 * x1
    x3 = x2 / sigma
    x4 = np.exp(-_scaledtail(-1 / 2 * x3)) / np.sqrt(np.pi)
    x5 = -x3 - x4
    x6 = 1 / 2 * x4 / sigma**2
    x7 = x4 / sigma**3
    x8 = 1 / 2 * x5
    return (
        x5 * x6,
        -x0 * x6 - x1 * x7 * x8,
        x2 * x7 + x1**2 * x4 * x8 / sigma**4,
    )


def log_hazard_gradient(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """g, the gradient of ln h. Operations: 26."""
    x0 = np.sqrt(2)
    x1 = 1 / sigma
    x2 = x0 * x1
    x3 = mu - np.log(x)
    x4 = x2 * x3
    x5 = -1 / 2 * x4 - 1 / 2 * np.exp(-_scaledtail(-1 / 2 * x4)) / np.sqrt(np.pi)
    return (
        x2 * x5,
        -x1 - x0 * x3 * x5 / sigma**2,
    )


def hazard_derivative(x: Real, mu: Real, sigma: Real) -> Real:
    """dh/dx. Operations: 24."""
    x0 = np.sqrt(2) / sigma
    x1 = x0 * (mu - np.log(x))
    x2 = np.exp(-_scaledtail(-1 / 2 * x1)) / np.sqrt(np.pi)
    x3 = 1 / 2 * x0
    return x2 * x3 * (-x3 * (-x1 - x2) - 1) / x**2


def hazard_elasticity(x: Real, mu: Real, sigma: Real) -> Real:
    """d ln h / d ln x. Operations: 20."""
    x0 = np.sqrt(2) / sigma
    x1 = x0 * (mu - np.log(x))
    return -1 / 2 * x0 * (-x1 - np.exp(-_scaledtail(-1 / 2 * x1)) / np.sqrt(np.pi)) - 1


def fisher_integrands(v: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """The upper triangle of g g' at v = ln(-ln F), to be integrated over F. Operations: 25."""
    x0 = _untail(v)
    x1 = 2 * x0 + np.exp(-_scaledtail(-x0)) / np.sqrt(np.pi)
    x2 = 1 / sigma**2
    x3 = 1 / 2 * x2
    x4 = x0 * x1 - 1
    _zero = np.zeros(np.broadcast(v, mu, sigma).shape)
    return (
        x1**2 * x3 + _zero,
        -np.sqrt(2) * x1 * x3 * x4 + _zero,
        x2 * x4**2 + _zero,
    )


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


def _erfc(z: Real) -> Real:
    from math import erfc

    return np.asarray(np.frompyfunc(erfc, 1, 1)(z), float)[()]
