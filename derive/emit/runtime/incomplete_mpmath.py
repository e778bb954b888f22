"""The tails of `incomplete_numpy`, to the working precision.

Their derivatives are central differences in arithmetic over twice as long, which is quicker in
mpmath than carrying derivatives through each term.
"""

from functools import lru_cache
from itertools import combinations_with_replacement

import mpmath as mp

from . import Real

_MOST_TERMS = 10**6  # enough for shapes up to about 1e9


def _gamma_tail(side: int, count: int, y: Real, a: Real) -> Real:
    return _incomplete(mp.mp.prec, side, count, *map(mp.mpmathify, (y, a)))


def _beta_tail(side: int, count: int, y: Real, a: Real, b: Real) -> Real:
    y, a, b = map(mp.mpmathify, (y, a, b))
    if y <= 0:
        return _incomplete(mp.mp.prec, side, count, y, a, b)
    exchanged = _incomplete(mp.mp.prec, -side, count, -y, b, a)
    return [exchanged[index] for index in (0, 2, 1, 5, 4, 3)[: 1 + count]]


@lru_cache(maxsize=64)
def _incomplete(bits: int, side: int, count: int, y: Real, *shapes: Real) -> Real:
    """By the lower tail's series, unless the upper tail is too small to be had from that."""
    if mp.isinf(y):
        return [mp.mpf(0)] * (1 + count) if side * y < 0 else [-mp.inf, *[mp.nan] * count]
    guard = 20 + mp.mag(1 + abs(y)) + sum(abs(mp.mag(shape)) for shape in shapes)
    with mp.extraprec(guard):
        is_late = y > mp.log(shapes[0] / mp.fprod(shapes[1:]))
        lost = -1.5 * (_log_kernel(y, *shapes) + _log_decay(y, *shapes)) if is_late else 0
    way = 1 if lost > 2 * (bits + guard) else -1
    extra = guard + (int(max(lost, 0)) if way < 0 else 0)
    with mp.extraprec(extra + (bits + 4 * guard if count else 0)):
        step = mp.ldexp(1, -(bits // 2 + guard))
        area = _log_lower if way < 0 else _log_upper
        log_area, *ratios = _differences(lambda *at: area(y, *at), shapes, count, step)
        log_area += _log_decay(y, *shapes)
        if way != side:
            rest = mp.log1p(-mp.exp(log_area))
            log_area, ratios = rest, [-mp.exp(log_area - rest) * each for each in ratios]
    return [+log_area, *(+each for each in ratios)]


def _differences(log_area: Real, shapes: Real, count: int, step: Real) -> list[Real]:
    """ln P and `count` derivatives of P over P. Each shape moves by the share `step` of itself."""
    here, places = log_area(*shapes), range(len(shapes) if count else 0)

    def both_ways(*moved: int) -> tuple[Real, Real]:
        ends = (
            [s + way * step * s * (i in moved) for i, s in enumerate(shapes)] for way in (1, -1)
        )
        up, down = (mp.exp(log_area(*at) - here) for at in ends)
        return (up - down) / (2 * step), (up + down - 2) / step**2

    along = [both_ways(i) for i in places]
    found = [here, *(along[i][0] / shapes[i] for i in places)]
    for i, j in combinations_with_replacement(places, 2) if count > len(shapes) else ():
        bend = along[i][1] if i == j else (both_ways(i, j)[1] - along[i][1] - along[j][1]) / 2
        found.append(bend / shapes[i] / shapes[j])
    return found


def _log_decay(y: Real, a: Real, b: Real = None) -> Real:
    """The term of the log-density of y that has no shape. It would swamp their differences."""
    return -mp.exp(y) if b is None else 0


def _log_kernel(y: Real, a: Real, b: Real = None) -> Real:
    """The other terms."""
    if b is None:
        return a * y - mp.loggamma(a)
    log_beta = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)
    return a * y - (a + b) * mp.log1p(mp.exp(y)) - log_beta


def _log_lower(y: Real, a: Real, b: Real = None) -> Real:
    """Less the decay. By the hypergeometric series, whose terms are positive."""
    tops, x = ([1], mp.exp(y)) if b is None else ([1, a + b], 1 / (1 + mp.exp(-y)))
    try:
        total = mp.hyper(tops, [a + 1], x, maxterms=_MOST_TERMS, force_series=True)
    except mp.libmp.NoConvergence:
        raise ArithmeticError("the series does not converge") from None
    return _log_kernel(y, a, b) + mp.log(total / a)


def _log_upper(y: Real, a: Real, b: Real = None) -> Real:
    """Less the decay. By Lentz's method for Gauss's continued fraction 1 + c[1] / (1 + ...)."""
    x = mp.exp(-y) if b is None else 1 / (1 + mp.exp(y))

    def coefficient(n: int) -> Real:
        m = n // 2
        if b is None:
            return x * (m + 1 - a if n % 2 else m)
        return x * (-(b + m) * (a + b + m) if n % 2 else m * (a - m)) / (b + n - 1) / (b + n)

    fraction, c, d, last = mp.mpf(1), mp.mpf(1), mp.mpf(0), 0
    for n in range(1, _MOST_TERMS):
        term = coefficient(n)
        c, d = 1 + term / c, 1 / (1 + term * d)
        fraction *= (change := c * d)
        if abs(change - 1) + abs(last - 1) < 1000 * mp.eps:
            return _log_kernel(y, a, b) - mp.log(fraction) - (y if b is None else mp.log(b))
        last = change
    raise ArithmeticError("the continued fraction does not converge")
