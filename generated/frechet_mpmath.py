"""The Frechet distribution.

F = exp(-1/(x/sigma)**k)

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import TypeAlias

import mpmath as mp

Real: TypeAlias = mp.mpf  # results have the working precision, less a few digits


def logpdf(x: Real, k: Real, sigma: Real) -> Real:
    """ln f. Operations: 9."""
    x0 = k * _log_ratio(x, sigma)
    return -x0 + mp.log(k) - mp.log(x) - mp.exp(-x0)


def logcdf(x: Real, k: Real, sigma: Real) -> Real:
    """ln F. Operations: 5."""
    return -mp.exp(-k * _log_ratio(x, sigma))


def logsf(x: Real, k: Real, sigma: Real) -> Real:
    """ln(1 - F). Operations: 5."""
    w = -k * _log_ratio(x, sigma)
    _, flip_w, _, _, _ = _primitives(w)
    return -mp.exp(flip_w)


def log_hazard(x: Real, k: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 9."""
    w = -k * _log_ratio(x, sigma)
    _, flip_w, rate_w, _, _ = _primitives(w)
    return flip_w + mp.log(k) + mp.log(rate_w) - mp.log(x)


def ppf(p: Real, k: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 6."""
    return sigma * mp.exp(-mp.log(-mp.log(p)) / k)


def isf(p: Real, k: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 7."""
    return sigma * mp.exp(-mp.log(-mp.log1p(-p)) / k)


def score_pdf(x: Real, k: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln f. Operations: 11."""
    x0 = _log_ratio(x, sigma)
    x1 = mp.exp(-k * x0)
    x2 = k / sigma
    return (
        x0 * x1 - x0 + 1 / k,
        -x1 * x2 + x2,
    )


def score_sf(x: Real, k: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln(1 - F). Operations: 9."""
    x0 = _log_ratio(x, sigma)
    w = -k * x0
    _, flip_w, rate_w, _, _ = _primitives(w)
    x1 = rate_w * mp.exp(flip_w)
    return (
        -x0 * x1,
        k * x1 / sigma,
    )


def hessian_pdf(x: Real, k: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln f: upper triangle, row by row. Operations: 24."""
    x0 = k**2
    x1 = _log_ratio(x, sigma)
    x2 = k * x1
    x3 = mp.exp(-x2)
    x4 = 1 / sigma
    x5 = x3 * x4
    x6 = sigma ** (-2)
    return (
        -(x1**2) * x3 - 1 / x0,
        x2 * x5 + x4 - x5,
        k * x3 * x6 - k * x6 - x0 * x3 * x6,
    )


def hessian_sf(x: Real, k: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln(1 - F): upper triangle, row by row. Operations: 34."""
    x0 = _log_ratio(x, sigma)
    x1 = k * x0
    w = -x1
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x2 = mp.exp(flip_w)
    x3 = x0**2 * x2
    x4 = rate_w**2
    x5 = 1 / sigma
    x6 = rate_w * x2
    x7 = x5 * x6
    x8 = x2 * x4
    x9 = sigma ** (-2)
    x10 = k**2
    return (
        bend_w * rate_w * x3 - x3 * x4,
        -bend_w * x1 * x7 + x1 * x5 * x8 + x7,
        bend_w * rate_w * x10 * x2 * x9 - k * x6 * x9 - x10 * x8 * x9,
    )


def log_hazard_gradient(x: Real, k: Real, sigma: Real) -> tuple[Real, ...]:
    """g, the gradient of ln h. Operations: 12."""
    x0 = _log_ratio(x, sigma)
    w = -k * x0
    _, _, rate_w, bend_w, _ = _primitives(w)
    x1 = k / sigma
    return (
        -bend_w * x0 + rate_w * x0 + 1 / k,
        bend_w * x1 - rate_w * x1,
    )


def hazard_derivative(x: Real, k: Real, sigma: Real) -> Real:
    """dh/dx. Operations: 13."""
    w = -k * _log_ratio(x, sigma)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    return k * rate_w * (-bend_w * k + k * rate_w - 1) * mp.exp(flip_w) / x**2


def hazard_elasticity(x: Real, k: Real, sigma: Real) -> Real:
    """d ln h / d ln x. Operations: 7."""
    w = -k * _log_ratio(x, sigma)
    _, _, rate_w, bend_w, _ = _primitives(w)
    return -bend_w * k + k * rate_w - 1


def fisher_integrands(v: Real, k: Real, sigma: Real) -> tuple[Real, ...]:
    """The upper triangle of g g' at v = ln(-ln F), to be integrated over F. Operations: 14."""
    x0 = k**2
    _, _, rate_v, bend_v, _ = _primitives(v)
    x1 = bend_v * v - rate_v * v + 1
    x2 = bend_v - rate_v
    return (
        x1**2 / x0,
        x1 * x2 / sigma,
        x0 * x2**2 / sigma**2,
    )


def _primitives(w: Real) -> tuple[Real, ...]:
    """exp, flip, rate, bend, q at any w; flip(w) = ln(-ln(1 - exp(-exp(w))))."""
    exp_w = mp.exp(w)
    core = min(mp.mp.prec, max(exp_w, mp.exp(-10 * mp.mp.prec)))
    excess = max(0, exp_w - mp.mp.prec)
    odds = mp.expm1(core)
    depth = mp.log1p(1 / odds) + max(0, -10 * mp.mp.prec - w)
    q_w = core / odds
    core_rate = q_w / depth
    shortfall = 1 - q_w
    flip_w = -excess + mp.log(depth)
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
    return mp.sign(a - b) * mp.log1p(abs(a - b) / min(a, b))
