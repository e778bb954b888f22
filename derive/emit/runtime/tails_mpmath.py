"""The tails of `quadrature_numpy` and `elementary_numpy`, to the working precision."""

from functools import lru_cache

import mpmath as mp

from ...numbers.quadrature import _integrate, _peak
from . import Real


def _tail(density: Real, weights: Real, side: int, count: int, y: Real, *shapes: Real) -> Real:
    """Below y if `side` is -1, and above it if 1. Where it is the greater, from the other."""
    way = 1 if density(y + 1e-6, *shapes) < density(y - 1e-6, *shapes) else -1
    log_area, *ratios = _remembered_beyond(density, weights, way, count, y, *shapes)
    if log_area > -0.1:
        log_area, *ratios = _remembered_beyond(density, weights, way := -way, count, y, *shapes)
    if way == side:
        return [log_area, *ratios]
    rest = mp.log1p(-mp.exp(log_area))
    return [rest, *(-mp.exp(log_area - rest) * ratio for ratio in ratios)]


def _remembered_beyond(*arguments: Real) -> Real:
    return _remembered(mp.mp.prec, _beyond, *arguments)


@lru_cache(maxsize=64)
def _remembered(bits: int, function: Real, *arguments: Real) -> Real:
    """The functions of one point all need the same tail."""
    return function(*arguments)


def _beyond(density: Real, weights: Real, way: int, count: int, y: Real, *shapes: Real) -> Real:
    """By quadrature in u, at y + way reach ln(1 + e^u)."""
    top = density(y, *shapes)

    def height(distance: Real) -> Real:
        fall = density(y + way * distance, *shapes) - top
        return mp.exp(fall) if fall > -1e6 else mp.mpf(0)

    def values(u: Real) -> list[Real]:
        distance = reach * mp.log1p(odds := mp.exp(u))
        mass = height(distance) * reach * odds / (1 + odds)
        ratios = weights(y + way * distance, *shapes)[:count] if count and mass else [0] * count
        return [mass, *(mass * ratio for ratio in ratios)]

    reach = mp.exp(_peak(lambda u: mp.exp(u) * height(mp.exp(u)))[0])
    (total, *others), _ = _integrate(values)
    return [top + mp.log(total), *(other / total for other in others)]


def _untail(v: Real) -> Real:
    """The z with ln(erfc(z) / 2) = -exp(v), by Newton's method on the lesser tail."""
    greater = mp.exp(v) < mp.ln2
    lesser = mp.log(-mp.expm1(-mp.exp(v))) if greater else -mp.exp(v)
    z = mp.sqrt(-lesser)
    for _ in range(mp.mp.prec.bit_length() + 2):
        scaled = _scaledtail(z)
        z += (scaled - z**2 - lesser) * mp.sqrt(mp.pi) * mp.exp(scaled)
    return -z if greater else z


def _logtail(z: Real) -> Real:
    """ln(erfc(z) / 2)."""
    lesser = mp.erfc(abs(z)) / 2
    return mp.log1p(-lesser) if z < 0 else mp.log(lesser)


def _scaledtail(z: Real) -> Real:
    """z^2 + ln(erfc(z) / 2)."""
    return mp.log(mp.exp(mp.fmul(z, z, exact=True)) * mp.erfc(z) / 2)
