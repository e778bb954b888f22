"""The exponentiated Weibull distribution.

Likelihood terms in y = ln x, where w = slope y + offset has the standard law.
There are no derivatives.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def exact_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exact row's log-likelihood. Operations: 9."""
    w = offset + slope * y
    _, flip_w, rate_w, _, _ = _primitives(w)
    x0 = flip_w + shape
    return (x0 - np.exp(x0) + np.log(rate_w) + np.log(slope),)


def right_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The right row's log-likelihood. Operations: 5."""
    w = offset + slope * y
    _, flip_w, _, _, _ = _primitives(w)
    v = flip_w + shape
    _, flip_v, _, _, _ = _primitives(v)
    return (-np.exp(flip_v),)


def left_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The left row's log-likelihood. Operations: 5."""
    w = offset + slope * y
    _, flip_w, _, _, _ = _primitives(w)
    return (-np.exp(flip_w + shape),)


def hazard_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The hazard row's log-likelihood. Operations: 9."""
    w = offset + slope * y
    _, flip_w, rate_w, _, _ = _primitives(w)
    v = flip_w + shape
    _, flip_v, rate_v, _, _ = _primitives(v)
    return (flip_v + np.log(rate_v) + np.log(rate_w) + np.log(slope),)


def exposure_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exposure row's log-likelihood. Operations: 8."""
    w = offset + slope * y
    _, flip_w, rate_w, _, _ = _primitives(w)
    v = flip_w + shape
    _, flip_v, rate_v, _, _ = _primitives(v)
    return (-rate_v * rate_w * slope * np.exp(flip_v),)


def interval_row(y: Real, width: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The interval row's log-likelihood. Operations: 14."""
    x0 = offset + slope * y
    w = x0
    _, flip_w, _, _, _ = _primitives(w)
    w1 = -slope * width + x0
    _, flip_w1, _, _, _ = _primitives(w1)
    v = np.log(-flip_w + flip_w1)
    _, flip_v, _, _, _ = _primitives(v)
    v1 = flip_w1 + shape - np.exp(flip_v)
    _, flip_v1, _, _, _ = _primitives(v1)
    return (-np.exp(flip_v1) - np.exp(flip_w + shape),)


def remainder_row(gap: Real) -> tuple[Real, ...]:
    """ln(1 - exp(-gap)). Operations: 3."""
    w = np.log(gap)
    _, flip_w, _, _, _ = _primitives(w)
    return (-np.exp(flip_w),)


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
