"""The lognormal distribution.

Likelihood terms in y = ln x, where w = slope y + offset has the standard law.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def exact_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exact row's log-likelihood, gradient and Hessian triangle. Operations: 23."""
    x0 = offset + slope * y
    _zero = np.zeros(np.broadcast(y, slope, offset).shape)
    return (
        -1 / 2 * x0**2 + np.log(slope) - 1 / 2 * np.log(np.pi) - 1 / 2 * np.log(2),
        -x0 * y + 1 / slope,
        -x0,
        -(y**2) - 1 / slope**2 + _zero,
        -y + _zero,
        -1 + _zero,
    )


def right_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The right row's log-likelihood, gradient and Hessian triangle. Operations: 23."""
    x0 = np.sqrt(2)
    x1 = x0 * (offset + slope * y)
    x2 = 1 / 2 * x1
    x3 = np.exp(-_scaledtail(x2)) / np.sqrt(np.pi)
    x4 = 1 / 2 * x3
    x5 = x0 * x4
    x6 = x4 * (x1 - x3)
    return (
        _logtail(x2),
        -x5 * y,
        -x5,
        x6 * y**2,
        x6 * y,
        x6,
    )


def left_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The left row's log-likelihood, gradient and Hessian triangle. Operations: 25."""
    x0 = np.sqrt(2)
    x1 = x0 * (offset + slope * y)
    x2 = -1 / 2 * x1
    x3 = np.exp(-_scaledtail(x2)) / np.sqrt(np.pi)
    x4 = 1 / 2 * x3
    x5 = x0 * x4
    x6 = x4 * (x1 + x3)
    return (
        _logtail(x2),
        x5 * y,
        x5,
        -x6 * y**2,
        -x6 * y,
        -x6,
    )


def hazard_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The hazard row's log-likelihood, gradient and Hessian triangle. Operations: 39."""
    x0 = np.sqrt(2)
    x1 = x0 * (offset + slope * y)
    x2 = _scaledtail(1 / 2 * x1)
    x3 = np.exp(-x2) / np.sqrt(np.pi)
    x4 = 1 / 2 * x1 - 1 / 2 * x3
    x5 = x0 * x4
    x6 = x3 * x4 + 1
    return (
        -x2 + np.log(slope) - 1 / 2 * np.log(np.pi) - 1 / 2 * np.log(2),
        -x5 * y + 1 / slope,
        -x5,
        -x6 * y**2 - 1 / slope**2,
        -x6 * y,
        -x6,
    )


def exposure_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exposure row's log-likelihood, gradient and Hessian triangle. Operations: 44."""
    x0 = np.sqrt(2)
    x1 = slope * y
    x2 = offset + x1
    x3 = x0 * x2
    x4 = np.exp(-_scaledtail(1 / 2 * x3)) / np.sqrt(np.pi)
    x5 = x0 * x4
    x6 = 1 / 2 * x5
    x7 = x3 - x4
    x8 = x4 * x7
    x9 = 1 / 2 * x8
    x10 = x7**2
    x11 = x8 + 2
    x12 = 1 / 4 * x4 * (slope * x0 * x11 * y - x0 * x1 * x10 + 2 * x0 * x2 - 2 * x4)
    return (
        -slope * x6,
        x1 * x9 - x6,
        slope * x9,
        x12 * y + x9 * y,
        x12,
        1 / 4 * slope * x5 * (-x10 + x11),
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
    """The w with ln(-ln F) = v, and its gradient. Operations: 5."""
    return (-np.sqrt(2) * _untail(v),)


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
    """The y with ln(-ln F) = v, and its gradient. Operations: 12."""
    x0 = 1 / slope
    x1 = -offset - np.sqrt(2) * _untail(v)
    _zero = np.zeros(np.broadcast(v, slope, offset).shape)
    return (
        x0 * x1,
        -x1 / slope**2,
        -x0 + _zero,
    )


def log_cumulative_hazard(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """ln(-ln(1 - F)), and its gradient. Operations: 19."""
    x0 = 1 / 2 * np.sqrt(2)
    x1 = x0 * (offset + slope * y)
    x2 = _logtail(x1)
    x3 = x0 * np.exp(-_scaledtail(x1)) / (np.sqrt(np.pi) * x2)
    return (
        np.log(-x2),
        -x3 * y,
        -x3,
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
