"""The Weibull distribution.

Likelihood terms in y = ln x, where w = slope y + offset has the standard law.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def exact_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exact row's log-likelihood, gradient and Hessian triangle. Operations: 19."""
    x0 = offset + slope * y
    x1 = np.exp(x0)
    x2 = -x1
    x3 = 1 - x1
    return (
        x0 + x2 + np.log(slope),
        x3 * y + 1 / slope,
        x3,
        -x1 * y**2 - 1 / slope**2,
        -x1 * y,
        x2,
    )


def right_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The right row's log-likelihood, gradient and Hessian triangle. Operations: 9."""
    x0 = np.exp(offset + slope * y)
    x1 = -x0
    x2 = -x0 * y
    return (
        x1,
        x2,
        x1,
        -x0 * y**2,
        x2,
        x1,
    )


def left_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The left row's log-likelihood, gradient and Hessian triangle. Operations: 11."""
    w = offset + slope * y
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = np.exp(flip_w)
    x1 = rate_w * x0
    x2 = x1 * y
    x3 = bend_w - rate_w
    x4 = x1 * x3
    return (
        -x0,
        x2,
        x1,
        x4 * y**2,
        x2 * x3,
        x4,
    )


def hazard_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The hazard row's log-likelihood, gradient and Hessian triangle. Operations: 9."""
    _zero = np.zeros(np.broadcast(y, slope, offset).shape)
    return (
        offset + slope * y + np.log(slope),
        y + 1 / slope + _zero,
        1 + _zero,
        -1 / slope**2 + _zero,
        _zero,
        _zero,
    )


def exposure_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exposure row's log-likelihood, gradient and Hessian triangle. Operations: 15."""
    x0 = slope * y
    x1 = np.exp(offset + x0)
    x2 = -slope * x1
    x3 = x1 * y
    x4 = x0 + 1
    return (
        x2,
        -x0 * x1 - x1,
        x2,
        -x3 * x4 - x3,
        -x1 * x4,
        x2,
    )


def interval_row(y: Real, width: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The interval row's log-likelihood, gradient and Hessian triangle. Operations: 74."""
    x0 = slope * width
    w = np.log(x0)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x1 = np.exp(flip_w)
    x2 = offset + slope * y
    v = -x1 + x2
    _, flip_v, rate_v, bend_v, _ = _primitives(v)
    x3 = np.exp(flip_v)
    x4 = np.exp(-x0 + x2)
    x5 = rate_v * x3
    x6 = -x4 + x5
    x7 = x1 * x5
    x8 = rate_w * x7
    x9 = 1 / (slope * width)
    x10 = rate_v**2 * x3
    x12 = rate_w * x1 * x9
    x13 = bend_v * x12 * x5 - x10 * x12 + x4
    x11 = bend_v * rate_v * x3 - x10 - x4
    x14 = width * x13 + x11 * y
    x15 = 1 / slope**2
    x16 = 1 / width**2
    x17 = x15 * x16
    x18 = rate_w**2
    x19 = x17 * x18
    x20 = np.exp(2 * flip_w)
    part0 = bend_w * rate_v * rate_w * x1 * x15 * x16 * x3
    part1 = part0 - x10 * x19 * x20 - x17 * x8 - x19 * x7 - x4
    part2 = width * (bend_v * rate_v * x15 * x16 * x18 * x20 * x3 + part1) + x13 * y
    return (
        -x3 - x4,
        width * (x4 + x8 * x9) + x6 * y,
        x6,
        part2 * width + x14 * y,
        x14,
        x11,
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
    w = np.log(gap)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = np.exp(flip_w)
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
    """The w with ln(-ln F) = v, and its gradient. Operations: 0."""
    _, flip_v, _, _, _ = _primitives(v)
    return (flip_v,)


def log_slope(slope: Real, offset: Real) -> tuple[Real, ...]:
    """The logarithm of the slope, and its gradient. Operations: 2."""
    _zero = np.zeros(np.broadcast(slope, offset).shape)
    return (
        np.log(slope) + _zero,
        1 / slope + _zero,
        _zero,
    )


def log_scale(slope: Real, offset: Real) -> tuple[Real, ...]:
    """The y with w = 0, and its gradient. Operations: 6."""
    x0 = 1 / slope
    _zero = np.zeros(np.broadcast(slope, offset).shape)
    return (
        -offset * x0,
        offset / slope**2,
        -x0 + _zero,
    )


def log_quantile(v: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The y with ln(-ln F) = v, and its gradient. Operations: 7."""
    x0 = 1 / slope
    _, flip_v, _, _, _ = _primitives(v)
    x1 = flip_v - offset
    _zero = np.zeros(np.broadcast(v, slope, offset).shape)
    return (
        x0 * x1,
        -x1 / slope**2,
        -x0 + _zero,
    )


def log_cumulative_hazard(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """ln(-ln(1 - F)), and its gradient. Operations: 2."""
    _zero = np.zeros(np.broadcast(y, slope, offset).shape)
    return (
        offset + slope * y,
        y + _zero,
        1 + _zero,
    )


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
