"""The lognormal distribution.

Likelihood terms in y = ln x, where w = slope y + offset has the standard law.
There are no derivatives.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast


def exact_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exact row's log-likelihood. Operations: 12."""
    part0 = -1 / 2 * (offset + slope * y) ** 2 - 1 / 2 * np.log(np.pi) - 1 / 2 * np.log(2)
    return (part0 + np.log(slope),)


def right_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The right row's log-likelihood. Operations: 7."""
    return (_logtail(1 / 2 * np.sqrt(2) * (offset + slope * y)),)


def left_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The left row's log-likelihood. Operations: 8."""
    return (_logtail(-1 / 2 * np.sqrt(2) * (offset + slope * y)),)


def hazard_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The hazard row's log-likelihood. Operations: 15."""
    part0 = -_scaledtail(1 / 2 * np.sqrt(2) * (offset + slope * y)) - 1 / 2 * np.log(2)
    return (part0 + np.log(slope) - 1 / 2 * np.log(np.pi),)


def exposure_row(y: Real, slope: Real, offset: Real) -> tuple[Real, ...]:
    """The exposure row's log-likelihood. Operations: 14."""
    x0 = 1 / 2 * np.sqrt(2)
    return (-slope * x0 * np.exp(-_scaledtail(x0 * (offset + slope * y))) / np.sqrt(np.pi),)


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
