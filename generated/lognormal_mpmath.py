"""The lognormal distribution.

F = erfc(sqrt(2)*(mu - log(x))/(2*sigma))/2

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import TypeAlias

import mpmath as mp

Real: TypeAlias = mp.mpf  # results have the working precision, less a few digits


def logpdf(x: Real, mu: Real, sigma: Real) -> Real:
    """ln f. Operations: 16."""
    x0 = mp.log(x)
    part0 = -x0 - mp.log(sigma) - mp.mpf(1) / mp.mpf(2) * mp.log(2)
    part1 = -mp.mpf(1) / mp.mpf(2) * (mu - x0) ** 2 / sigma**2
    return part0 + part1 - mp.mpf(1) / mp.mpf(2) * mp.log(mp.pi)


def logcdf(x: Real, mu: Real, sigma: Real) -> Real:
    """ln F. Operations: 8."""
    return _logtail(mp.mpf(1) / mp.mpf(2) * mp.sqrt(2) * (mu - mp.log(x)) / sigma)


def logsf(x: Real, mu: Real, sigma: Real) -> Real:
    """ln(1 - F). Operations: 9."""
    return _logtail(-mp.mpf(1) / mp.mpf(2) * mp.sqrt(2) * (mu - mp.log(x)) / sigma)


def log_hazard(x: Real, mu: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 19."""
    x0 = mp.log(x)
    part0 = -_scaledtail(-mp.mpf(1) / mp.mpf(2) * mp.sqrt(2) * (mu - x0) / sigma)
    part1 = part0 - x0 - mp.log(sigma) - mp.mpf(1) / mp.mpf(2) * mp.log(2)
    return part1 - mp.mpf(1) / mp.mpf(2) * mp.log(mp.pi)


def ppf(p: Real, mu: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 10."""
    return mp.exp(mu - mp.sqrt(2) * sigma * _untail(mp.log(-mp.log(p))))


def isf(p: Real, mu: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 11."""
    return mp.exp(mu - mp.sqrt(2) * sigma * _untail(mp.log(-mp.log1p(-p))))


def score_pdf(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln f. Operations: 14."""
    x0 = mp.log(x)
    return (
        -mp.mpf(1) / mp.mpf(2) * (2 * mu - 2 * x0) / sigma**2,
        -1 / sigma + (mu - x0) ** 2 / sigma**3,
    )


def score_sf(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln(1 - F). Operations: 21."""
    x0 = mp.sqrt(2)
    x1 = mp.mpf(1) / mp.mpf(2) * x0 / sigma
    x2 = mu - mp.log(x)
    x3 = mp.exp(-_scaledtail(-x1 * x2)) / mp.sqrt(mp.pi)
    return (
        x1 * x3,
        -mp.mpf(1) / mp.mpf(2) * x0 * x2 * x3 / sigma**2,
    )


def hessian_pdf(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln f: upper triangle, row by row. Operations: 15."""
    x0 = sigma ** (-2)
    x1 = mp.log(x)
    return (
        -x0,
        (2 * mu - 2 * x1) / sigma**3,
        x0 - 3 * (mu - x1) ** 2 / sigma**4,
    )


def hessian_sf(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln(1 - F): upper triangle, row by row. Operations: 35."""
    x0 = mp.sqrt(2)
    x1 = mu - mp.log(x)
    x2 = x0 * x1
    x3 = x2 / sigma
    x4 = mp.exp(-_scaledtail(-mp.mpf(1) / mp.mpf(2) * x3)) / mp.sqrt(mp.pi)
    x5 = -x3 - x4
    x6 = mp.mpf(1) / mp.mpf(2) * x4 / sigma**2
    x7 = x4 / sigma**3
    x8 = mp.mpf(1) / mp.mpf(2) * x5
    return (
        x5 * x6,
        -x0 * x6 - x1 * x7 * x8,
        x2 * x7 + x1**2 * x4 * x8 / sigma**4,
    )


def log_hazard_gradient(x: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """g, the gradient of ln h. Operations: 26."""
    x0 = mp.sqrt(2)
    x1 = 1 / sigma
    x2 = x0 * x1
    x3 = mu - mp.log(x)
    x4 = x2 * x3
    part0 = mp.exp(-_scaledtail(-mp.mpf(1) / mp.mpf(2) * x4))
    x5 = -mp.mpf(1) / mp.mpf(2) * part0 / mp.sqrt(mp.pi) - mp.mpf(1) / mp.mpf(2) * x4
    return (
        x2 * x5,
        -x1 - x0 * x3 * x5 / sigma**2,
    )


def hazard_derivative(x: Real, mu: Real, sigma: Real) -> Real:
    """dh/dx. Operations: 24."""
    x0 = mp.sqrt(2) / sigma
    x1 = x0 * (mu - mp.log(x))
    x2 = mp.exp(-_scaledtail(-mp.mpf(1) / mp.mpf(2) * x1)) / mp.sqrt(mp.pi)
    x3 = mp.mpf(1) / mp.mpf(2) * x0
    return x2 * x3 * (-x3 * (-x1 - x2) - 1) / x**2


def hazard_elasticity(x: Real, mu: Real, sigma: Real) -> Real:
    """d ln h / d ln x. Operations: 20."""
    x0 = mp.sqrt(2) / sigma
    x1 = x0 * (mu - mp.log(x))
    part0 = -x1 - mp.exp(-_scaledtail(-mp.mpf(1) / mp.mpf(2) * x1)) / mp.sqrt(mp.pi)
    return -mp.mpf(1) / mp.mpf(2) * part0 * x0 - 1


def fisher_integrands(v: Real, mu: Real, sigma: Real) -> tuple[Real, ...]:
    """The upper triangle of g g' at v = ln(-ln F), to be integrated over F. Operations: 25."""
    x0 = _untail(v)
    x1 = 2 * x0 + mp.exp(-_scaledtail(-x0)) / mp.sqrt(mp.pi)
    x2 = sigma ** (-2)
    x3 = mp.mpf(1) / mp.mpf(2) * x2
    x4 = x0 * x1 - 1
    return (
        x1**2 * x3,
        -mp.sqrt(2) * x1 * x3 * x4,
        x2 * x4**2,
    )


def _untail(v: Real) -> Real:
    """The z with ln(erfc(z) / 2) = -exp(v), by Newton's method on the lesser tail."""
    greater = mp.exp(v) < mp.ln2
    lesser = mp.log(-mp.expm1(-mp.exp(v))) if greater else -mp.exp(v)
    z = mp.sqrt(-lesser)
    for _ in range(mp.mp.prec.bit_length() + 2):
        scaled = _scaledtail(z)
        z += (scaled - z**2 - lesser) * mp.sqrt(mp.pi) * mp.exp(scaled)
    return -z if greater else z


def _logtail(z: Real) -> Real:
    """ln(erfc(z) / 2)."""
    lesser = mp.erfc(abs(z)) / 2
    return mp.log1p(-lesser) if z < 0 else mp.log(lesser)


def _scaledtail(z: Real) -> Real:
    """z^2 + ln(erfc(z) / 2)."""
    return mp.log(mp.exp(mp.fmul(z, z, exact=True)) * mp.erfc(z) / 2)
