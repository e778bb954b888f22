"""The power-function distribution on (0, sigma].

F = (x/sigma)**c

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
    w = np.log(c) + np.log(-_log_ratio(x, sigma))
    _, flip_w, _, _, _ = _primitives(w)
    return -np.exp(flip_w)


def log_hazard(x: Real, c: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 13."""
    x0 = _log_ratio(x, sigma)
    w = np.log(c) + np.log(-x0)
    _, flip_w, rate_w, _, _ = _primitives(w)
    return flip_w + np.log(rate_w) - np.log(x) + np.log(-1 / x0)


def ppf(p: Real, c: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 4."""
    return sigma * np.exp(np.log(p) / c)


def isf(p: Real, c: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 5."""
    return sigma * np.exp(np.log1p(-p) / c)


def score_pdf(x: Real, c: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln f. Operations: 5."""
    _zero = np.zeros(np.broadcast(x, c, sigma).shape)
    return (
        _log_ratio(x, sigma) + 1 / c,
        -c / sigma + _zero,
    )


def score_sf(x: Real, c: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln(1 - F). Operations: 11."""
    x0 = _log_ratio(x, sigma)
    w = np.log(c) + np.log(-x0)
    _, flip_w, rate_w, _, _ = _primitives(w)
    x1 = rate_w * np.exp(flip_w)
    return (
        x1 / c,
        -x1 / (sigma * x0),
    )


def hessian_pdf(x: Real, c: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln f: upper triangle, row by row. Operations: 7."""
    _zero = np.zeros(np.broadcast(x, c, sigma).shape)
    return (
        -1 / c**2 + _zero,
        -1 / sigma + _zero,
        c / sigma**2 + _zero,
    )


def hessian_sf(x: Real, c: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln(1 - F): upper triangle, row by row. Operations: 43."""
    x1 = 1 / c**2
    x0 = _log_ratio(x, sigma)
    w = np.log(c) + np.log(-x0)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x2 = np.exp(flip_w)
    x3 = x1 * x2
    x4 = rate_w**2
    x5 = 1 / x0
    x6 = 1 / c
    x7 = 1 / sigma
    x8 = x2 / sigma**2
    x9 = rate_w * x8
    x10 = 1 / x0**2
    x11 = x10 * x9
    return (
        bend_w * rate_w * x1 * x2 - rate_w * x3 - x3 * x4,
        -bend_w * rate_w * x2 * x5 * x6 * x7 + x2 * x4 * x5 * x6 * x7,
        bend_w * x11 - x10 * x4 * x8 - x11 + x5 * x9,
    )


def log_hazard_gradient(x: Real, c: Real, sigma: Real) -> tuple[Real, ...]:
    """g, the gradient of ln h. Operations: 15."""
    x1 = 1 / c
    x0 = _log_ratio(x, sigma)
    w = np.log(c) + np.log(-x0)
    _, _, rate_w, bend_w, _ = _primitives(w)
    x2 = 1 / (sigma * x0)
    return (
        bend_w * x1 - rate_w * x1,
        -bend_w * x2 + rate_w * x2 + x2,
    )


def hazard_derivative(x: Real, c: Real, sigma: Real) -> Real:
    """dh/dx. Operations: 17."""
    x0 = _log_ratio(x, sigma)
    x1 = 1 / x0
    w = np.log(c) + np.log(-x0)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x2 = rate_w * x1
    return -x2 * (bend_w * x1 - x1 - x2 - 1) * np.exp(flip_w) / x**2


def hazard_elasticity(x: Real, c: Real, sigma: Real) -> Real:
    """d ln h / d ln x. Operations: 11."""
    x0 = _log_ratio(x, sigma)
    x1 = 1 / x0
    w = np.log(c) + np.log(-x0)
    _, _, rate_w, bend_w, _ = _primitives(w)
    return bend_w * x1 - rate_w * x1 - x1 - 1


def _primitives(w: Real) -> tuple[Real, ...]:
    """exp, flip, rate, bend, q at any w; flip(w) = ln(-ln(1 - exp(-exp(w))))."""
    exp_w = np.exp(w)
    core = np.minimum(50, np.maximum(exp_w, np.exp(-500)))
    excess = np.maximum(0, exp_w - 50)
    odds = np.expm1(core)
    depth = np.log1p(1 / odds) + np.maximum(0, -w - 500)
    q_w = core / odds
    core_rate = q_w / depth
    shortfall = 1 - q_w
    flip_w = -excess + np.log(depth)
    rate_w = core_rate + excess
    bend_w = -core + core_rate + shortfall
    return (
        exp_w,
        flip_w,
        rate_w,
        bend_w,
        q_w,
    )


def _log_ratio(a: Real, b: Real) -> Real:
    """ln(a/b) without rounding a/b, whose error a large exponent would multiply."""
    return np.copysign(np.log1p(abs(a - b) / np.minimum(a, b)), a - b)
