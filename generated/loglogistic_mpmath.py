"""The log-logistic distribution.

F = 1/(1 + (x/sigma)**(-beta))

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import TypeAlias

import mpmath as mp

Real: TypeAlias = mp.mpf  # results have the working precision, less a few digits


def logpdf(x: Real, beta: Real, sigma: Real) -> Real:
    """ln f. Operations: 10."""
    x0 = beta * _log_ratio(x, sigma)
    return mp.log(beta) - mp.log(x) - mp.log1p(mp.exp(-x0)) - mp.log1p(mp.exp(x0))


def logcdf(x: Real, beta: Real, sigma: Real) -> Real:
    """ln F. Operations: 5."""
    return -mp.log1p(mp.exp(-beta * _log_ratio(x, sigma)))


def logsf(x: Real, beta: Real, sigma: Real) -> Real:
    """ln(1 - F). Operations: 4."""
    return -mp.log1p(mp.exp(beta * _log_ratio(x, sigma)))


def log_hazard(x: Real, beta: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 8."""
    return mp.log(beta) - mp.log(x) - mp.log1p(mp.exp(-beta * _log_ratio(x, sigma)))


def ppf(p: Real, beta: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 9."""
    x0 = mp.log(p)
    w = mp.log(-x0)
    _, flip_w, _, _, _ = _primitives(w)
    return sigma * mp.exp(-(-x0 - mp.exp(flip_w)) / beta)


def isf(p: Real, beta: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 10."""
    x0 = mp.log1p(-p)
    w = mp.log(-x0)
    _, flip_w, _, _, _ = _primitives(w)
    return sigma * mp.exp(-(-x0 - mp.exp(flip_w)) / beta)


def score_pdf(x: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln f. Operations: 20."""
    x0 = _log_ratio(x, sigma)
    x1 = beta * x0
    x2 = mp.exp(-mp.log1p(mp.exp(x1)))
    x3 = mp.exp(-mp.log1p(mp.exp(-x1)))
    x4 = 1 / sigma
    return (
        x0 * x2 - x0 * x3 + 1 / beta,
        -beta * x2 * x4 + beta * x3 * x4,
    )


def score_sf(x: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln(1 - F). Operations: 10."""
    x0 = _log_ratio(x, sigma)
    x1 = mp.exp(-mp.log1p(mp.exp(-beta * x0)))
    return (
        -x0 * x1,
        beta * x1 / sigma,
    )


def hessian_pdf(x: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln f: upper triangle, row by row. Operations: 34."""
    x0 = beta**2
    x1 = _log_ratio(x, sigma)
    x2 = beta * x1
    x3 = mp.exp(-mp.log1p(mp.exp(-x2)))
    x4 = mp.exp(-mp.log1p(mp.exp(x2)))
    x5 = 2 * x4
    x6 = x3 * x5
    x7 = 1 / sigma
    x8 = x3 * x7
    x9 = sigma ** (-2)
    return (
        -(x1**2) * x6 - 1 / x0,
        x2 * x5 * x8 - x4 * x7 + x8,
        -beta * x3 * x9 + beta * x4 * x9 - x0 * x6 * x9,
    )


def hessian_sf(x: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln(1 - F): upper triangle, row by row. Operations: 26."""
    x0 = _log_ratio(x, sigma)
    x1 = beta * x0
    x2 = mp.exp(-mp.log1p(mp.exp(-x1)))
    x3 = mp.exp(-mp.log1p(mp.exp(x1)))
    x4 = x2 * x3
    x5 = x2 / sigma
    x6 = sigma ** (-2)
    return (
        -(x0**2) * x4,
        x1 * x3 * x5 + x5,
        -(beta**2) * x4 * x6 - beta * x2 * x6,
    )


def log_hazard_gradient(x: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """g, the gradient of ln h. Operations: 11."""
    x0 = _log_ratio(x, sigma)
    x1 = mp.exp(-mp.log1p(mp.exp(beta * x0)))
    return (
        x0 * x1 + 1 / beta,
        -beta * x1 / sigma,
    )


def hazard_derivative(x: Real, beta: Real, sigma: Real) -> Real:
    """dh/dx. Operations: 13."""
    x0 = beta * _log_ratio(x, sigma)
    part0 = beta * (beta * mp.exp(-mp.log1p(mp.exp(x0))) - 1) / x**2
    return part0 * mp.exp(-mp.log1p(mp.exp(-x0)))


def hazard_elasticity(x: Real, beta: Real, sigma: Real) -> Real:
    """d ln h / d ln x. Operations: 6."""
    return beta * mp.exp(-mp.log1p(mp.exp(beta * _log_ratio(x, sigma)))) - 1


def fisher_integrands(v: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """The upper triangle of g g' at v = ln(-ln F), to be integrated over F. Operations: 19."""
    x0 = beta**2
    exp_v, flip_v, _, _, _ = _primitives(v)
    x1 = exp_v - mp.exp(flip_v)
    x2 = mp.log1p(mp.exp(-x1))
    x3 = mp.exp(-x2)
    x4 = -x1 * x3 + 1
    return (
        x4**2 / x0,
        -x3 * x4 / sigma,
        x0 * mp.exp(-2 * x2) / sigma**2,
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
