"""The exponentiated Weibull distribution.

Likelihood terms in y = ln x, where w = slope y + offset has the standard law.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import TypeAlias

import mpmath as mp

Real: TypeAlias = mp.mpf  # results have the working precision, less a few digits


def exact_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exact row's log-likelihood, gradient and Hessian triangle. Operations: 32."""
    w = offset + slope * y
    exp_w, flip_w, rate_w, bend_w, q_w = _primitives(w)
    x0 = flip_w + shape
    x1 = mp.exp(x0)
    x2 = -x1
    x3 = rate_w * x1
    x4 = bend_w - rate_w
    x5 = x3 + x4
    x6 = bend_w * rate_w * x1 - exp_w - q_w * x4 - rate_w**2 * x1
    return (
        x0 + x2 + mp.log(rate_w) + mp.log(slope),
        1 - x1,
        x5 * y + 1 / slope,
        x5,
        x2,
        x3 * y,
        x3,
        x6 * y**2 - 1 / slope**2,
        x6 * y,
        x6,
    )


def right_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The right row's log-likelihood, gradient and Hessian triangle. Operations: 25."""
    w = offset + slope * y
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    v = flip_w + shape
    _, flip_v, rate_v, bend_v, _ = _primitives(v)
    x0 = mp.exp(flip_v)
    x1 = rate_v * x0
    x2 = rate_w * x1
    x3 = x2 * y
    x4 = -bend_v + rate_v
    x5 = bend_v * rate_w - bend_w - rate_v * rate_w
    x6 = x2 * x5
    return (
        -x0,
        x1,
        -x3,
        -x2,
        bend_v * x1 - rate_v**2 * x0,
        x3 * x4,
        x2 * x4,
        x6 * y**2,
        x3 * x5,
        x6,
    )


def left_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The left row's log-likelihood, gradient and Hessian triangle. Operations: 12."""
    w = offset + slope * y
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = mp.exp(flip_w + shape)
    x1 = -x0
    x2 = rate_w * x0
    x3 = x2 * y
    x4 = bend_w - rate_w
    x5 = x2 * x4
    return (
        x1,
        x1,
        x3,
        x2,
        x1,
        x3,
        x2,
        x5 * y**2,
        x3 * x4,
        x5,
    )


def interval_row(y: Real, width: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The interval row's log-likelihood, gradient and Hessian triangle. Operations: 124."""
    x0 = offset + slope * y
    w = x0
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    w1 = -slope * width + x0
    _, flip_w1, rate_w1, bend_w1, _ = _primitives(w1)
    x1 = -flip_w + flip_w1
    v = mp.log(x1)
    _, flip_v, rate_v, bend_v, _ = _primitives(v)
    x2 = mp.exp(flip_v)
    v1 = flip_w1 + shape - x2
    _, flip_v1, rate_v1, bend_v1, _ = _primitives(v1)
    x3 = mp.exp(flip_v1)
    x4 = mp.exp(flip_w + shape)
    x5 = rate_v1 * x3
    x6 = x2 / x1
    x7 = rate_v * x6
    x8 = x7 + 1
    x9 = width * x8
    x10 = x5 * x9
    x11 = rate_w1 * x10
    x12 = rate_w * x4
    x13 = -rate_w1
    x14 = rate_w + x13
    x15 = rate_v * x14
    x16 = x13 + x15 * x6
    x17 = x16 * x5
    x18 = x12 + x17
    x19 = rate_v1**2 * x3
    x20 = bend_v1 * x17
    x21 = x16 * x19
    x22 = x12 + x20 - x21
    x23 = rate_w1 * width
    x24 = x23 * x8**2
    x25 = x2 / x1**2
    x26 = rate_v * x25
    x27 = x15 * x25
    x28 = bend_v * x14
    x29 = rate_v**2 * x25
    x30 = x16 * x8
    x31 = x23 * x5
    x32 = bend_w1 * rate_w1
    x33 = rate_w1 * x9
    x34 = x16**2
    x35 = -x32
    x36 = x14**2
    part0 = bend_v * x26 * x36 - x14 * x27 - x29 * x36 + x35 + x7 * (bend_w * rate_w + x35)
    x37 = bend_v1 * x34 * x5 + bend_w * x12 + part0 * x5 - rate_w**2 * x4 - x19 * x34
    part1 = x26 * x31 * (-rate_w + rate_w1 - x15 + x28)
    x38 = part1 + x10 * x32 + x20 * x33 - x21 * x33 + x37 * y
    part2 = bend_v1 * x30 + bend_w1 * x7 + bend_w1 - rate_v1 * x30 + x26 * x28 - x27
    part3 = bend_v1 * x24 - bend_w1 * x9 - rate_v1 * x24 + y * (part2 - x14 * x29)
    return (
        -x3 - x4,
        -x4 + x5,
        x11 + x18 * y,
        x18,
        bend_v1 * rate_v1 * x3 - x19 - x4,
        x11 * (bend_v1 - rate_v1) + x22 * y,
        x22,
        x31 * (part3 + x23 * x26 * (bend_v - rate_v - 1)) + x38 * y,
        x38,
        x37,
    )


def remainder_row(
    gap: Real,
    gap_0: Real,
    gap_1: Real,
    gap_2: Real,
    gap_0_0: Real,
    gap_0_1: Real,
    gap_0_2: Real,
    gap_1_1: Real,
    gap_1_2: Real,
    gap_2_2: Real,
) -> tuple[Real, ...]:
    """ln(1 - exp(-gap)) with its derivatives, from the gap's. Operations: 36."""
    w = mp.log(gap)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = mp.exp(flip_w)
    x1 = rate_w * x0
    x2 = x1 / gap
    x3 = x1 * (bend_w - rate_w - 1) / gap**2
    x4 = gap_0 * x3
    return (
        -x0,
        gap_0 * x2,
        gap_1 * x2,
        gap_2 * x2,
        gap_0**2 * x3 + gap_0_0 * x2,
        gap_0_1 * x2 + gap_1 * x4,
        gap_0_2 * x2 + gap_2 * x4,
        gap_1**2 * x3 + gap_1_1 * x2,
        gap_1 * gap_2 * x3 + gap_1_2 * x2,
        gap_2**2 * x3 + gap_2_2 * x2,
    )


def complement(v: Real) -> Real:
    """ln(-ln(1 - u)) at v = ln(-ln u), and back. Operations: 0."""
    _, flip_v, _, _, _ = _primitives(v)
    return flip_v


def standard_quantile(v: Real, shape: Real) -> tuple[Real, ...]:
    """The w with ln(-ln F) = v, and its gradient. Operations: 1."""
    w = -shape + v
    _, flip_w, rate_w, _, _ = _primitives(w)
    return (
        flip_w,
        rate_w,
    )


def log_slope(shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The logarithm of the slope, and its gradient. Operations: 2."""
    return (
        mp.log(slope),
        0,
        1 / slope,
        0,
    )


def log_scale(shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The y with w = 0, and its gradient. Operations: 6."""
    x0 = 1 / slope
    return (
        -offset * x0,
        0,
        offset / slope**2,
        -x0,
    )


def log_quantile(v: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The y with ln(-ln F) = v, and its gradient. Operations: 9."""
    x0 = 1 / slope
    w = -shape + v
    _, flip_w, rate_w, _, _ = _primitives(w)
    x1 = flip_w - offset
    return (
        x0 * x1,
        rate_w * x0,
        -x1 / slope**2,
        -x0,
    )


def log_cumulative_hazard(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """ln(-ln(1 - F)), and its gradient. Operations: 6."""
    w = offset + slope * y
    _, flip_w, rate_w, _, _ = _primitives(w)
    v = flip_w + shape
    _, flip_v, rate_v, _, _ = _primitives(v)
    x0 = rate_v * rate_w
    return (
        flip_v,
        -rate_v,
        x0 * y,
        x0,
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
