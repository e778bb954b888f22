"""The power-function distribution on (0, sigma].

Likelihood terms in y = ln x, where w = slope y + offset has the standard law.
The edge at w = 0 is a barrier, whose softness is exp(shape).

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def exact_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exact row's log-likelihood, gradient and Hessian triangle. Operations: 27."""
    x0 = offset + slope * y
    w = np.log(-x0)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x1 = np.exp(flip_w) * np.exp(shape)
    x2 = rate_w * x1
    x3 = 1 + x2 / x0
    x4 = x2 * (bend_w - rate_w - 1) / x0**2
    return (
        x0 - x1 + np.log(slope),
        x3 * y + 1 / slope,
        x3,
        x4 * y**2 - 1 / slope**2,
        x4 * y,
        x4,
    )


def right_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The right row's log-likelihood, gradient and Hessian triangle. Operations: 17."""
    x0 = offset + slope * y
    w = np.log(-x0)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x1 = np.exp(flip_w)
    x2 = rate_w * x1
    x3 = x2 / x0
    x4 = x2 * (bend_w - rate_w - 1) / x0**2
    _zero = np.zeros(np.broadcast(y, shape, slope, offset).shape)
    return (
        -x1 + _zero,
        x3 * y + _zero,
        x3 + _zero,
        x4 * y**2 + _zero,
        x4 * y + _zero,
        x4 + _zero,
    )


def left_row(y: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The left row's log-likelihood, gradient and Hessian triangle. Operations: 29."""
    x0 = slope * y
    x1 = offset + x0
    x2 = x1**2
    x3 = x2 + 4 * np.exp(2 * shape)
    x4 = np.sqrt(x3)
    x5 = 1 / x4
    x6 = x1 * x5
    x7 = 1 / 2 * y
    x8 = x5 * (x2 / x3 - 1)
    x9 = 1 / 2 * x8
    return (
        1 / 2 * offset + 1 / 2 * x0 - 1 / 2 * x4,
        x7 * (1 - x6),
        1 / 2 - 1 / 2 * x6,
        x9 * y**2,
        x7 * x8,
        x9,
    )


def interval_row(y: Real, width: Real, shape: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The interval row's log-likelihood, gradient and Hessian triangle. Operations: 236."""
    x0 = slope * width
    x1 = offset + slope * y
    x2 = -x0 + x1
    x3 = -x2
    x4 = np.exp(2 * shape)
    x5 = 4 * x0
    x6 = x3 * x5
    x7 = x1**2 + x4 * x6
    x8 = np.sqrt(x7)
    x9 = -2 * slope * width + x1
    x10 = x8 - x9
    x11 = 1 / x10
    x12 = 2 * x11
    x13 = x12 * x3
    x14 = x0 * x13
    w = np.log(x14)
    _, flip_w, rate_w, bend_w, _ = _primitives(w)
    x15 = np.exp(flip_w)
    x16 = x0 * x12
    x22 = 1 / x10**2
    x23 = x22 * x3
    x17 = 2 * x0
    x18 = x1 - x17 * x4
    x19 = 1 / x8
    x20 = x18 * x19
    x21 = 1 - x20
    x24 = x21 * x23
    x25 = x17 * x24
    x26 = 1 / x3
    x27 = x11 * x3
    x28 = x21 * x27 - 1
    x29 = rate_w * x15
    x30 = x28 * x29
    x31 = -x16 + x25 + x26 * x30 + 1
    x32 = -x9
    x33 = x19 * x4
    x34 = x32 * x33 + 1
    x35 = x0 * x34
    x36 = 4 * x35
    x37 = -x13 * x35 - x9
    x38 = x26 * x29
    x39 = x37 * x38
    x40 = 1 / slope
    x41 = 1 / width
    x42 = x40 * x41
    x45 = 1 / x10**3
    x46 = 1 / x3**2
    x47 = x30 * x46
    x49 = rate_w**2 * x15
    x53 = x20 - 1
    x54 = x11 * x38
    x57 = x37 * x42
    x58 = x46 * x57
    x59 = x29 * x58
    x60 = x23 * x5
    x61 = 8 * x34
    x62 = x0 * x61
    x43 = x21 * x22
    part0 = bend_w * x47 * x57 - x12 + x17 * x43 + x22 * x36 + 2 * x24 - x28 * x49 * x58
    x63 = part0 - x21 * x3 * x45 * x62
    x44 = x21**2
    x48 = x28**2 * x46
    x50 = 1 / x7
    x51 = -x18
    x52 = x19 * x3 * (x18 * x50 * x51 + 1)
    part1 = bend_w * x29 * x48 - x43 * x5 + x47 - x48 * x49 + x54 * (x27 * x44 - x52 + x53)
    x55 = part1 - x17 * x22 * x52 + x44 * x45 * x6
    x56 = x33 * (x32 * x50 * x51 - 1)
    part2 = x38 * x42 * (2 * slope * width * x11 * x34 - x14 * x56 - x25 * x34 - 1)
    x64 = width * (part2 - x56 * x60 + x59 + x63) + x55 * y
    x65 = x34**2
    x66 = 1 / slope**2
    x67 = 1 / width**2
    x68 = x66 * x67
    x69 = x33 * (-(x32**2) * x4 * x50 + 1)
    x70 = x37**2
    x71 = x18 * x32 * x50 + 1
    part3 = 2 * slope * width * x22 * x3 * x65 - x11 * x35 - x14 * x69 - x27 * x34 + 1
    part4 = -8 * x0 * x23 * x69 + 4 * x11 - x22 * x62 - x23 * x61 - x39 * x68 - x59
    part5 = -x47 + x54 * (-x13 * x21 * x34 + 2 * x19 * x3 * x4 * x71 - x53) + x63
    part6 = part4 + 16 * slope * width * x3 * x45 * x65 - x46 * x49 * x68 * x70
    part7 = 2 * part3 * rate_w * x15 * x26 * x40 * x41 + part6
    part8 = width * (bend_w * rate_w * x15 * x46 * x66 * x67 * x70 + part7)
    return (
        x14 - x15 + x2,
        width * (x13 + x16 - x23 * x36 + x39 * x42 - 1) + x31 * y,
        x31,
        width * (part8 + y * (part5 + x33 * x60 * x71)) + x64 * y,
        x64,
        x55,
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
