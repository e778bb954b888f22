"""The power-function distribution on (0, sigma].

Likelihood terms in y = ln x, where w = slope y + offset has the standard law.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def exact_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exact row's log-likelihood, gradient and Hessian triangle. Operations: 9."""
    _zero = np.zeros(np.broadcast(y, slope, offset).shape)
    return (
        offset + slope * y + np.log(slope),
        y + 1 / slope + _zero,
        1 + _zero,
        -1 / slope**2 + _zero,
        _zero,
        _zero,
    )


def right_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The right row's log-likelihood, gradient and Hessian triangle. Operations: 17."""
    x0 = offset + slope * y
    w = np.log(-x0)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x1 = np.exp(flip_w)
    x2 = rate_w * x1
    x3 = x2 / x0
    x4 = x2 * (bend_w - rate_w - 1) / x0**2
    return (
        -x1,
        x3 * y,
        x3,
        x4 * y**2,
        x4 * y,
        x4,
    )


def left_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The left row's log-likelihood, gradient and Hessian triangle. Operations: 2."""
    _zero = np.zeros(np.broadcast(y, slope, offset).shape)
    return (
        offset + slope * y,
        y + _zero,
        1 + _zero,
        _zero,
        _zero,
        _zero,
    )


def hazard_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The hazard row's log-likelihood, gradient and Hessian triangle. Operations: 31."""
    x0 = offset + slope * y
    x1 = 1 / x0
    w = np.log(-x0)
    _, flip_w, rate_w, bend_w, q_w = _primitives(w)
    x2 = -bend_w + rate_w + 1
    x3 = -x1 * x2
    x4 = (-q_w * (bend_w - rate_w) + x0 + x2) / x0**2
    return (
        flip_w + np.log(rate_w) + np.log(slope) + np.log(-x1),
        x3 * y + 1 / slope,
        x3,
        x4 * y**2 - 1 / slope**2,
        x4 * y,
        x4,
    )


def exposure_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exposure row's log-likelihood, gradient and Hessian triangle. Operations: 55."""
    x0 = slope * y
    x1 = offset + x0
    x2 = 1 / x1
    w = np.log(-x1)
    _, flip_w, rate_w, bend_w, q_w = _primitives(w)
    x3 = np.exp(flip_w)
    x4 = rate_w * x3
    x5 = x2 * x4
    x6 = 1 / x1**2
    x7 = -bend_w + rate_w + 1
    x8 = -x7
    x9 = rate_w * x8
    x10 = x3 * x6 * x9
    x11 = -q_w * (bend_w - rate_w) + x1
    x12 = x0 * x2
    part0 = slope * x11 * x2 * y - 2 * x12 * x8 - x12 * x9 - x7
    x13 = x4 * x6 * (bend_w * slope * x2 * x8 * y + part0)
    return (
        slope * x5,
        x0 * x10 + x5,
        slope * x10,
        x10 * y + x13 * y,
        x13,
        slope * x4 * (bend_w * x8 - 2 * bend_w + 2 * rate_w + x11 - x9 + 2) / x1**3,
    )


def interval_row(y: Real, width: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The interval row's log-likelihood, gradient and Hessian triangle. Operations: 14."""
    w = np.log(slope * width)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x0 = np.exp(flip_w)
    x1 = rate_w * x0
    _zero = np.zeros(np.broadcast(y, width, slope, offset).shape)
    return (
        offset + slope * y - x0,
        y + x1 / slope + _zero,
        1 + _zero,
        x1 * (bend_w - rate_w - 1) / slope**2 + _zero,
        _zero,
        _zero,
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
    """The w with ln(-ln F) = v, and its gradient. Operations: 2."""
    return (-np.exp(v),)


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
    """The y with ln(-ln F) = v, and its gradient. Operations: 9."""
    x0 = 1 / slope
    x1 = -offset - np.exp(v)
    _zero = np.zeros(np.broadcast(v, slope, offset).shape)
    return (
        x0 * x1,
        -x1 / slope**2,
        -x0 + _zero,
    )


def log_cumulative_hazard(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """ln(-ln(1 - F)), and its gradient. Operations: 6."""
    x0 = -offset - slope * y
    w = np.log(x0)
    _, flip_w, rate_w, _, _ = _primitives(w)
    x1 = rate_w / x0
    return (
        flip_w,
        x1 * y,
        x1,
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
