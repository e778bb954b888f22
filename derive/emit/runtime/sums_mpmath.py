"""The functions of `sums_numpy`, to the working precision."""

import mpmath as mp

from . import Real


def _logsum(*pairs: Real) -> list[Real]:
    """ln(c1 e^a1 + c2 e^a2 + ...), and then each exponential over that sum."""
    weights, exponents = pairs[::2], pairs[1::2]
    top = max(a for c, a in zip(weights, exponents, strict=True) if c)
    sizes = [mp.exp(a - top) for a in exponents]
    total = mp.fdot(weights, sizes)
    return [top + mp.log(total), *(size / total for size in sizes)]


def _logsoftplus(w: Real) -> Real:
    """ln ln(1 + e^w)."""
    return mp.log(mp.log1p(mp.exp(w)))


def _logexprel(order: int, z: Real) -> Real:
    """ln((e^z - 1) / z), or a derivative, with the bits that cancel near 0."""
    if not z:
        return [mp.mpf(0), mp.mpf(1) / 2, mp.mpf(1) / 12][order]
    with mp.extraprec(10 + 2 * max(0, -mp.mag(z))):
        if order == 0:
            return mp.log(mp.expm1(z) / z)
        return -1 / mp.expm1(-z) - 1 / z if order == 1 else 1 / z**2 - (mp.csch(z / 2) / 2) ** 2


def _unless_idle(weight: Real, slope: Real) -> Real:
    """Nothing overflows in mpmath."""
    return slope
