"""Source for the gamma functions, and for the area in a tail of a density.

NumPy has none of them, and its module must not need SciPy. A tail is (ln P, *ratios), where the
`count` ratios are P's first and then second derivatives in the shapes, each over P.
"""

from inspect import getsource

from ..numbers import quadrature

NUMPY = {
    "_tail": '''\
def _tail(density: Any, weights: Any, side: int, count: int, y: Real, *shapes: Real) -> Real:
    """Below y if `side` is -1, and above it if 1. Where it is the greater, from the other."""
    with np.errstate(all="ignore"):
        nudge = 1e-6 * (1 + abs(y))
        way = np.where(density(y + nudge, *shapes) < density(y - nudge, *shapes), 1, -1)
        found = _beyond(density, weights, way, count, y, *shapes)
        if (is_greater := found[0] > -0.1).any():
            way = np.where(is_greater, -way, way)
            turned = _beyond(density, weights, *_rows(is_greater, way, count, y, *shapes))
            found[:, is_greater] = turned.reshape(1 + count, -1)
        rest = np.log1p(-np.exp(found[0]))
        odds = np.exp(found[0] - rest)
        return np.where(way == side, found, [rest, *np.where(odds == 0, 0, -odds * found[1:])])''',
    "_beyond": '''\
def _beyond(density: Any, weights: Any, way: Real, count: int, y: Real, *shapes: Real) -> Real:
    """By the trapezoidal rule in s, at y + reach exp(s - exp(-s)). NaN if it does not settle."""

    def add(nodes: Real, wanted: Real) -> Real:
        """To the sums of the rows that are wanted. Returns the mass that each gains."""
        start, scale, level, *at = _rows(wanted, y, reach, top, *shapes)
        gains = np.zeros((1 + count, wanted.sum()))
        for s in np.array_split(nodes[:, None], 1 + len(nodes) * wanted.sum() // 2**15):
            offset = np.exp(s - np.exp(-s))
            there = start + scale * offset
            mass = np.exp(np.minimum(density(there, *at) - level, 700)) * offset * (1 + np.exp(-s))
            for index, weight in enumerate([1, *(weights(there, *at)[:count] if count else [])]):
                gains[index] += np.where(mass > 1e-100, mass * weight, 0).sum(axis=0)
        sums[:, wanted] += gains
        return gains[0]

    with np.errstate(all="ignore"):
        top, reach = density(y, *shapes), 1.0 * way
        for power in 32 / 2.0 ** np.arange(9):  # to where the density has fallen by a factor e
            reach = reach * np.exp(np.where(density(y + reach, *shapes) > top - 1, power, -power))
        sums, steps = np.zeros((1 + count, *np.shape(top))), np.full(np.shape(top), 0.25)
        is_near = np.array(abs(top) < 1e15)  # further out, the density is the area to rounding
        add(np.arange(-3.75, 4, 0.25), is_near)
        last, is_long, is_rough = 4, is_near.copy(), is_near.copy()
        for far in (7, 12, 20, 40):
            is_long[is_long.copy()] = add(np.arange(last, far, 0.25), is_long) > 1e-17
            if not is_long.any():
                break
            last = far
        for step in 0.25 / 2 ** np.arange(7):
            before, allowed = _rows(is_rough, sums[0], 1e-9 + 1e-14 * abs(top))
            between = add(np.arange(-3.75 + step / 2, last, step), is_rough)
            steps[is_rough] = step / 2
            is_rough[is_rough.copy()] = abs(between - before) > allowed * before
            if not is_rough.any():
                break
        near = [top + np.log(abs(reach) * steps * sums[0]), *(sums[1:] / sums[0])]
        far = np.broadcast_arrays(top, *(weights(y, *shapes)[:count] if count else []))
        return np.where(is_rough | is_long, np.nan, np.where(is_near, near, far))''',
    "_rows": '''\
def _rows(wanted: Real, *values: Real) -> list[Real]:
    """Single numbers stay single, so that their gamma functions are taken once."""
    shape = np.shape(wanted)
    return [np.broadcast_to(each, shape)[wanted] if np.ndim(each) else each for each in values]''',
    "_gamma": """\
def _gamma(z: Real) -> Real:
    return np.where((z < 0) & (np.floor(z) % 2 == 1), -1, 1) * np.exp(_loggamma(z))""",
    "_loggamma": """\
def _loggamma(z: Real) -> Real:
    from math import lgamma

    is_infinite = (z > 1e300) | ((z <= 0) & (z == np.floor(z)))
    values = np.asarray(np.frompyfunc(lgamma, 1, 1)(np.where(is_infinite, 1.0, z)), float)
    return np.where(is_infinite, np.inf, values)[()]""",
    "_polygamma": '''\
def _polygamma(order: int, z: Real) -> Real:
    """By the recurrence up to a large z, and there by Stirling's series."""
    from math import factorial

    z, total = np.where(z < -1e4, np.nan, z), 0.0
    while (z < 16 + order).any():
        steps = np.add.outer(z, np.arange(16.0 + order))
        z, total = z + 16 + order, total + factorial(order) * (steps ** -(order + 1.0)).sum(axis=-1)
    total = total + (factorial(order - 1) * z**-order if order else -np.log(z))
    total = total + factorial(order) / 2 * z ** -(order + 1.0)
    for n, bernoulli in enumerate([1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6], 1):
        scale = factorial(2 * n + order - 1) / factorial(2 * n)
        total = total + bernoulli * scale * z ** -(2.0 * n + order)
    return total if order % 2 else -total''',
}

MPMATH = {
    "_standard_tail": '''\
def _standard_tail(side: int, count: int, y: Real, *shapes: Real) -> Real:
    """Of the gamma law at z = exp(y), or of the beta law at odds of exp(y)."""
    way = 1 if y > mp.log(shapes[0] / mp.fprod(shapes[1:])) else -1
    return _from_lesser((_standard_beyond,), way, side, count, y, *shapes)''',
    "_standard_beyond": """\
def _standard_beyond(way: int, count: int, y: Real, *shapes: Real) -> Real:
    def area(*at: Real) -> Real:
        if len(at) == 1:
            return _gamma_area(way, mp.exp(y), *at)
        return _beta_area(1 / (1 + mp.exp(way * y)), *at[::-way])

    places, value = range(len(shapes)), area(*shapes)
    slopes = [mp.diff(area, shapes, [int(i == by) for i in places]) for by in range(count)]
    return [mp.log(value), *(slope / value for slope in slopes)]""",
    "_tail": '''\
def _tail(density: Real, weights: Real, side: int, count: int, y: Real, *shapes: Real) -> Real:
    """Below y if `side` is -1, and above it if 1."""
    way = 1 if density(y + 1e-6, *shapes) < density(y - 1e-6, *shapes) else -1
    return _from_lesser((_beyond, density, weights), way, side, count, y, *shapes)''',
    "_from_lesser": '''\
def _from_lesser(call: Real, way: int, side: int, *arguments: Real) -> Real:
    """The tail on `side`, from the one that lies `way` unless that is nearly everything."""
    log_area, *ratios = _remembered(mp.mp.prec, *call, way, *arguments)
    if log_area > -0.1:
        log_area, *ratios = _remembered(mp.mp.prec, *call, way := -way, *arguments)
    if way == side:
        return [log_area, *ratios]
    rest = mp.log1p(-mp.exp(log_area))
    return [rest, *(-mp.exp(log_area - rest) * ratio for ratio in ratios)]''',
    "_remembered": '''\
from functools import lru_cache  # noqa: E402


@lru_cache(maxsize=64)
def _remembered(bits: int, function: Real, *arguments: Real) -> Real:
    """The functions of one point all need the same tail."""
    return function(*arguments)''',
    "_beyond": '''\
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
    return [top + mp.log(total), *(other / total for other in others)]''',
    **{
        name: getsource(getattr(quadrature, name)).rstrip()
        for name in ("_integrate", "_peak", "_gamma_area", "_beta_area")
    },
}
