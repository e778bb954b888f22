"""The Frechet distribution.

Likelihood terms in y = ln x, where w = slope y + offset has the standard law.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import TypeAlias

import mpmath as mp

Real: TypeAlias = mp.mpf  # results have the working precision, less a few digits


def exact_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exact row's log-likelihood, gradient and Hessian triangle. Operations: 20."""
    x0 = offset + slope * y
    x1 = mp.exp(-x0)
    x2 = x1 - 1
    return (
        -x0 - x1 + mp.log(slope),
        x2 * y + 1 / slope,
        x2,
        -x1 * y**2 - 1 / slope**2,
        -x1 * y,
        -x1,
    )


def right_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The right row's log-likelihood, gradient and Hessian triangle. Operations: 14."""
    w = -offset - slope * y
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = mp.exp(flip_w)
    x1 = rate_w * x0
    x2 = x1 * y
    x3 = bend_w - rate_w
    x4 = x1 * x3
    return (
        -x0,
        -x2,
        -x1,
        x4 * y**2,
        x2 * x3,
        x4,
    )


def left_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The left row's log-likelihood, gradient and Hessian triangle. Operations: 10."""
    x0 = mp.exp(-offset - slope * y)
    x1 = -x0
    x2 = x0 * y
    return (
        x1,
        x2,
        x0,
        -x0 * y**2,
        -x2,
        x1,
    )


def interval_row(y: Real, width: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The interval row's log-likelihood, gradient and Hessian triangle. Operations: 54."""
    w = mp.log(slope * width)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = mp.exp(flip_w)
    x1 = offset + slope * y
    v = slope * width - x0 - x1
    _, flip_v, rate_v, bend_v, _ = _primitives(v)
    x2 = mp.exp(flip_v)
    x3 = mp.exp(-x1)
    x4 = rate_v * x2
    x5 = x3 - x4
    x6 = rate_w * x0 / width
    x7 = 1 + x6 / slope
    x8 = width * x7
    x9 = rate_v**2 * x2
    x10 = bend_v * rate_v * x2 - x3 - x9
    x11 = -bend_v * x4 * x8 + x10 * y + x8 * x9
    x12 = width * x7**2
    part0 = bend_v * x12 - rate_v * x12 + x6 * (bend_w - rate_w - 1) / slope**2
    return (
        -x2 - x3,
        x4 * x8 + x5 * y,
        x5,
        width * x4 * (part0 + x7 * y * (-bend_v + rate_v)) + x11 * y,
        x11,
        x10,
    )


def remainder_row(
    gap: Real,
    gap_0: Real,
    gap_1: Real,
    gap_0_0: Real,
    gap_0_1: Real,
    gap_1_1: Real,
) -> tuple[Real, ...]:
    """ln(1 - exp(-gap)) with its derivatives, from the gap's. Operations: 24."""
    w = mp.log(gap)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = mp.exp(flip_w)
    x1 = rate_w * x0
    x2 = x1 / gap
    x3 = x1 * (bend_w - rate_w - 1) / gap**2
    return (
        -x0,
        gap_0 * x2,
        gap_1 * x2,
        gap_0**2 * x3 + gap_0_0 * x2,
        gap_0 * gap_1 * x3 + gap_0_1 * x2,
        gap_1**2 * x3 + gap_1_1 * x2,
    )


def complement(v: Real) -> Real:
    """ln(-ln(1 - u)) at v = ln(-ln u), and back. Operations: 0."""
    _, flip_v, _, _, _ = _primitives(v)
    return flip_v


def standard_quantile(v: Real) -> tuple[Real, ...]:
    """The w with ln(-ln F) = v, and its gradient. Operations: 1."""
    return (-v,)


def log_slope(slope: Real, offset: Real) -> tuple[Real, ...]:
    """The logarithm of the slope, and its gradient. Operations: 2."""
    return (
        mp.log(slope),
        1 / slope,
        0,
    )


def log_scale(slope: Real, offset: Real) -> tuple[Real, ...]:
    """The y with w = 0, and its gradient. Operations: 6."""
    x0 = 1 / slope
    return (
        -offset * x0,
        offset / slope**2,
        -x0,
    )


def log_quantile(v: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The y with ln(-ln F) = v, and its gradient. Operations: 8."""
    x0 = 1 / slope
    x1 = -offset - v
    return (
        x0 * x1,
        -x1 / slope**2,
        -x0,
    )


def log_cumulative_hazard(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """ln(-ln(1 - F)), and its gradient. Operations: 4."""
    w = -offset - slope * y
    _, flip_w, rate_w, _, _ = _primitives(w)
    return (
        flip_w,
        rate_w * y,
        rate_w,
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
