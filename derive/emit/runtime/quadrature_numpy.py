"""The area in a tail of any density, by double-exponential quadrature.

A tail is (ln P, *ratios), where the `count` ratios are P's first and then second derivatives in
the shapes, each over P. `density` gives the log-density, and `weights` the same ratios for it.
"""

import numpy as np

from . import Real


def _tail(density: Real, weights: Real, side: int, count: int, y: Real, *shapes: Real) -> Real:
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
        return np.where(way == side, found, [rest, *np.where(odds == 0, 0, -odds * found[1:])])


def _beyond(density: Real, weights: Real, way: Real, count: int, y: Real, *shapes: Real) -> Real:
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
        remote = np.broadcast_arrays(top, *(weights(y, *shapes)[:count] if count else []))
        return np.where(is_rough | is_long, np.nan, np.where(is_near, near, remote))


def _rows(wanted: Real, *values: Real) -> list[Real]:
    """Single numbers stay single, so that their gamma functions are taken once."""
    shape = np.shape(wanted)
    return [np.broadcast_to(each, shape)[wanted] if np.ndim(each) else each for each in values]
