"""The tails of `quadrature_numpy` and `elementary_numpy`, to the working precision."""

from functools import lru_cache

import mpmath as mp

from ...numbers.quadrature import _beta_area, _gamma_area, _integrate, _peak
from . import Real


def _standard_tail(side: int, count: int, y: Real, *shapes: Real) -> Real:
    """Of the gamma law at z = exp(y), or of the beta law at odds of exp(y)."""
    way = 1 if y > mp.log(shapes[0] / mp.fprod(shapes[1:])) else -1
    return _from_lesser((_standard_beyond,), way, side, count, y, *shapes)


def _standard_beyond(way: int, count: int, y: Real, *shapes: Real) -> Real:
    def area(*at: Real) -> Real:
        if len(at) == 1:
            return _gamma_area(way, mp.exp(y), *at)
        return _beta_area(1 / (1 + mp.exp(way * y)), *at[::-way])

    places, value = range(len(shapes)), area(*shapes)
    slopes = [mp.diff(area, shapes, [int(i == by) for i in places]) for by in range(count)]
    return [mp.log(value), *(slope / value for slope in slopes)]


def _tail(density: Real, weights: Real, side: int, count: int, y: Real, *shapes: Real) -> Real:
    """Below y if `side` is -1, and above it if 1."""
    way = 1 if density(y + 1e-6, *shapes) < density(y - 1e-6, *shapes) else -1
    return _from_lesser((_beyond, density, weights), way, side, count, y, *shapes)


def _from_lesser(call: Real, way: int, side: int, *arguments: Real) -> Real:
    """The tail on `side`, from the one that lies `way` unless that is nearly everything."""
    log_area, *ratios = _remembered(mp.mp.prec, *call, way, *arguments)
    if log_area > -0.1:
        log_area, *ratios = _remembered(mp.mp.prec, *call, way := -way, *arguments)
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
