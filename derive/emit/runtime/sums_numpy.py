"""Logarithms of sums and differences of exponentials."""

import numpy as np

from . import Real


def _logsum(*pairs: Real) -> list[Real]:
    """ln(c1 e^a1 + c2 e^a2 + ...), and then each exponential over that sum."""
    weights, exponents = pairs[::2], pairs[1::2]
    top: Real = -1e308
    for c, a in zip(weights, exponents, strict=True):
        top = np.maximum(top, a if np.all(c) else np.where(c == 0, top, a))
    top = np.minimum(top, 1e308)
    sizes = [np.exp(np.minimum(a - top, 700)) for a in exponents]
    total = sum(c * size for c, size in zip(weights, sizes, strict=True))
    return [top + np.log(total), *(size / total for size in sizes)]


def _logsoftplus(w: Real) -> Real:
    """ln ln(1 + e^w), which is w to rounding left of -50."""
    return np.log(np.logaddexp(0, np.maximum(w, -50))) + np.minimum(w + 50, 0)


def _logexprel(order: int, z: Real) -> Real:
    """ln((e^z - 1) / z), or a derivative. Near 0 those are by Lambert's continued fraction."""
    if order == 0:
        size = np.maximum(abs(z), 1e-300)
        return np.maximum(z, 0) + np.log(-np.expm1(-size) / size)
    half, fraction = z / 2, 19.0
    near, far = np.minimum(abs(half), 1), np.maximum(abs(half), 1)
    for odd in range(17, 1, -2):
        fraction = odd + near**2 / fraction
    ratio = np.where(abs(half) < 1, 1 / fraction, (1 / np.tanh(far) - 1 / far) / far)
    return (1 + half * ratio) / 2 if order == 1 else (1 - (half * ratio) ** 2 - 2 * ratio) / 4


def _unless_idle(weight: Real, slope: Real) -> Real:
    """A part of a sum that has no weight adds nothing, even if its slope has overflowed."""
    is_finite = np.isfinite(slope)
    return slope if is_finite.all() else np.where(is_finite | (weight != 0), slope, 0)
