"""The exponentiated Weibull distribution.

F = (1 - exp(-(x/sigma)**beta))**alpha

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import TypeAlias

import mpmath as mp

Real: TypeAlias = mp.mpf  # results have the working precision, less a few digits


def logpdf(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """ln f. Operations: 13."""
    w = beta * _log_ratio(x, sigma)
    _, flip_w, rate_w, _, _ = _primitives(w)
    part0 = -alpha * mp.exp(flip_w) + flip_w + mp.log(alpha) + mp.log(rate_w) - mp.log(x)
    return part0 + mp.log(beta)


def logcdf(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """ln F. Operations: 5."""
    w = beta * _log_ratio(x, sigma)
    _, flip_w, _, _, _ = _primitives(w)
    return -alpha * mp.exp(flip_w)


def logsf(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """ln(1 - F). Operations: 6."""
    w = beta * _log_ratio(x, sigma)
    _, flip_w, _, _, _ = _primitives(w)
    v = flip_w + mp.log(alpha)
    _, flip_v, _, _, _ = _primitives(v)
    return -mp.exp(flip_v)


def log_hazard(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """ln h, where h = f / (1 - F). Operations: 12."""
    w = beta * _log_ratio(x, sigma)
    _, flip_w, rate_w, _, _ = _primitives(w)
    v = flip_w + mp.log(alpha)
    _, flip_v, rate_v, _, _ = _primitives(v)
    return flip_v + mp.log(beta) + mp.log(rate_v) + mp.log(rate_w) - mp.log(x)


def ppf(p: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """The x with F = p. Operations: 8."""
    w = -mp.log(alpha) + mp.log(-mp.log(p))
    _, flip_w, _, _, _ = _primitives(w)
    return sigma * mp.exp(flip_w / beta)


def isf(p: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """The x with 1 - F = p. Operations: 9."""
    w = -mp.log(alpha) + mp.log(-mp.log1p(-p))
    _, flip_w, _, _, _ = _primitives(w)
    return sigma * mp.exp(flip_w / beta)


def score_pdf(x: Real, alpha: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln f. Operations: 22."""
    x0 = _log_ratio(x, sigma)
    w = beta * x0
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x1 = mp.exp(flip_w)
    x2 = rate_w * x0
    x3 = alpha * x1
    x4 = 1 / sigma
    x5 = beta * x4
    return (
        -x1 + 1 / alpha,
        bend_w * x0 + x2 * x3 - x2 + 1 / beta,
        -bend_w * x5 + beta * rate_w * x4 - rate_w * x3 * x5,
    )


def score_sf(x: Real, alpha: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """The gradient of ln(1 - F). Operations: 12."""
    x0 = _log_ratio(x, sigma)
    w = beta * x0
    _, flip_w, rate_w, _, _ = _primitives(w)
    v = flip_w + mp.log(alpha)
    _, flip_v, rate_v, _, _ = _primitives(v)
    x1 = rate_v * mp.exp(flip_v)
    x2 = rate_w * x1
    return (
        x1 / alpha,
        -x0 * x2,
        beta * x2 / sigma,
    )


def hessian_pdf(x: Real, alpha: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln f: upper triangle, row by row. Operations: 76."""
    x0 = _log_ratio(x, sigma)
    x1 = beta * x0
    w = x1
    exp_w, flip_w, rate_w, bend_w, q_w = _primitives(w)
    x2 = mp.exp(flip_w)
    x3 = rate_w * x2
    x4 = 1 / sigma
    x5 = rate_w * x2 * x4
    x6 = beta**2
    x7 = x0**2
    x8 = bend_w * rate_w
    x9 = rate_w**2
    x10 = alpha * x2
    x11 = x10 * x9
    x12 = bend_w * rate_w - exp_w - q_w * (bend_w - rate_w)
    x13 = x1 * x4
    x14 = sigma ** (-2)
    x15 = beta * x14
    x16 = x14 * x6
    x17 = x16 * x8
    part0 = -alpha * x5 - bend_w * x4 + rate_w * x4 - x10 * x13 * x8 - x12 * x13
    part1 = bend_w * x15 - rate_w * x15 + x10 * x17 - x11 * x16 + x12 * x16 - x17
    return (
        -1 / alpha**2,
        x0 * x3,
        -beta * x5,
        alpha * bend_w * rate_w * x2 * x7 - x11 * x7 + x12 * x7 - x7 * x8 - 1 / x6,
        alpha * beta * x0 * x2 * x4 * x9 + bend_w * beta * rate_w * x0 * x4 + part0,
        alpha * x15 * x3 + part1,
    )


def hessian_sf(x: Real, alpha: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """That of ln(1 - F): upper triangle, row by row. Operations: 77."""
    x2 = alpha ** (-2)
    x0 = _log_ratio(x, sigma)
    x1 = beta * x0
    w = x1
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    v = flip_w + mp.log(alpha)
    _, flip_v, rate_v, bend_v, _ = _primitives(v)
    x3 = mp.exp(flip_v)
    x4 = x2 * x3
    x5 = rate_v**2
    x6 = 1 / alpha
    x7 = rate_v * x3
    x8 = bend_v * x7
    x9 = 1 / sigma
    x10 = rate_w * x9
    x11 = x10 * x7
    x12 = x3 * x5
    x13 = x0**2
    x14 = rate_w * x7
    x15 = bend_w * x14
    x16 = rate_w**2
    x17 = x12 * x16
    x18 = x1 * x9
    x19 = sigma ** (-2)
    x20 = beta**2
    x21 = x19 * x20
    part0 = -beta * x14 * x19 - x15 * x21 - x17 * x21
    return (
        bend_v * rate_v * x2 * x3 - rate_v * x4 - x4 * x5,
        rate_w * x0 * x3 * x5 * x6 - rate_w * x0 * x6 * x8,
        bend_v * beta * x11 * x6 - beta * x10 * x12 * x6,
        bend_v * rate_v * x13 * x16 * x3 - x12 * x13 * x16 - x13 * x15,
        bend_w * x1 * x11 + x11 - x16 * x18 * x8 + x17 * x18,
        bend_v * rate_v * x16 * x19 * x20 * x3 + part0,
    )


def log_hazard_gradient(x: Real, alpha: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """g, the gradient of ln h. Operations: 26."""
    x1 = 1 / alpha
    x0 = _log_ratio(x, sigma)
    w = beta * x0
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    v = flip_w + mp.log(alpha)
    _, _, rate_v, bend_v, _ = _primitives(v)
    x2 = rate_w * x0
    x3 = 1 / sigma
    x4 = beta * x3
    return (
        bend_v * x1 - rate_v * x1,
        -bend_v * x2 + bend_w * x0 + rate_v * x2 + 1 / beta,
        bend_v * beta * rate_w * x3 - bend_w * x4 - rate_v * rate_w * x4,
    )


def hazard_derivative(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """dh/dx. Operations: 18."""
    w = beta * _log_ratio(x, sigma)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = beta * rate_w
    v = flip_w + mp.log(alpha)
    _, flip_v, rate_v, bend_v, _ = _primitives(v)
    part0 = rate_v * x0 * (-bend_v * x0 + bend_w * beta + beta * rate_v * rate_w - 1) / x**2
    return part0 * mp.exp(flip_v)


def hazard_elasticity(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """d ln h / d ln x. Operations: 12."""
    w = beta * _log_ratio(x, sigma)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    v = flip_w + mp.log(alpha)
    _, _, rate_v, bend_v, _ = _primitives(v)
    return -bend_v * beta * rate_w + bend_w * beta + beta * rate_v * rate_w - 1


def fisher_integrands(v: Real, alpha: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """The upper triangle of g g' at v = ln(-ln F), to be integrated over F. Operations: 31."""
    _, _, rate_v, bend_v, _ = _primitives(v)
    x0 = bend_v - rate_v
    w = v - mp.log(alpha)
    _, flip_w, _, _, _ = _primitives(w)
    v1 = flip_w
    _, _, rate_v1, bend_v1, _ = _primitives(v1)
    x1 = rate_v * rate_v1
    x2 = -bend_v * rate_v1 * v1 + bend_v1 * v1 + v1 * x1 + 1
    x3 = x0 / alpha
    x4 = bend_v * rate_v1 - bend_v1 - x1
    x5 = x4 / sigma
    x6 = beta**2
    return (
        x0**2 / alpha**2,
        x2 * x3 / beta,
        beta * x3 * x5,
        x2**2 / x6,
        x2 * x5,
        x4**2 * x6 / sigma**2,
    )


def psi(z: Real, alpha: Real) -> Real:
    """psi(z; alpha), for 0 < z < 1. Operations: 10."""
    w = mp.log(-mp.log1p(-z))
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    v = flip_w + mp.log(alpha)
    _, _, rate_v, bend_v, _ = _primitives(v)
    return -bend_v * rate_w + bend_w + rate_v * rate_w


def s(z: Real, alpha: Real, beta: Real) -> Real:
    """s(z), for z > 1. Operations: 19."""
    w = mp.log(mp.log(z))
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    v = flip_w + mp.log(alpha)
    _, flip_v, rate_v, bend_v, _ = _primitives(v)
    part0 = -bend_v * beta * rate_w + bend_w * beta + beta * rate_v * rate_w - 1
    return part0 * z**alpha * (z - 1) * mp.exp(-mp.exp(flip_v))


def g_failure(y: Real, alpha: Real, lamda: Real) -> tuple[Real, ...]:
    """What a failure at y = x^beta adds to g1 and to r^2 g2. Operations: 10."""
    w = _log_ratio(y, lamda)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = mp.exp(flip_w)
    return (
        x0,
        -alpha * lamda * rate_w * x0 - bend_w * lamda + lamda * rate_w + lamda,
    )


def g_survivor(y: Real, alpha: Real, lamda: Real) -> tuple[Real, ...]:
    """What a survivor at y = x^beta adds to g1 and to r^2 g2. Operations: 9."""
    w = _log_ratio(y, lamda)
    _, flip_w, rate_w, _, _ = _primitives(w)
    v = flip_w + mp.log(alpha)
    _, flip_v, rate_v, _, _ = _primitives(v)
    x0 = rate_v * mp.exp(flip_v)
    return (
        -x0 / alpha,
        lamda * rate_w * x0,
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
