"""Invert a cdf numerically, on the line that spans its support: y = ln x on (0, inf).

Doubles find the neighbourhood, since they overflow at once where mpmath would take hours.
"""

from collections.abc import Callable

import mpmath as mp
import numpy as np
from scipy.optimize import brentq

from ewd._types import Floats
from ewd.errors import ConvergenceError
from ewd.numerics.precision import Real

GRID = np.arange(-700, 700, 1 / 16)
FIRST_STEP, GROWTH = 1 / 256, 1.5


def tails(places: Floats, log_cdf: Floats, log_sf: Floats) -> dict[str, tuple[Floats, Floats]]:
    """From their values at `places`: -ln F and -ln(1 - F) from the median outwards, and their y."""
    below, above = log_cdf < np.log(0.5), log_cdf >= np.log(0.5)
    past_median = np.flatnonzero(above & (np.cumsum(below) > 0))
    if not past_median.size:
        raise ConvergenceError("the median is beyond double precision; change the unit of time")
    left, right = slice(past_median[0], None, -1), slice(past_median[0] - 1, None)
    return {
        "logcdf": _while_rising(-log_cdf[left], places[left]),
        "logsf": _while_rising(-log_sf[right], places[right]),
    }


def in_doubles(
    gap: Callable[[float], float], depth: float, depths: Floats, places: Floats
) -> float:
    """The root of `gap` at this depth in a tail, or the furthest place that doubles reach."""
    index = int(np.searchsorted(depths, depth))
    try:
        return float(brentq(gap, *places[index - 1 : index + 1], xtol=1e-14))
    except (TypeError, ValueError, RuntimeError):
        return float(np.interp(depth, depths, places))


def by_newton(step: Callable[[Real], Real], start: float) -> Real | None:
    """For a start that is right to nearly a double's digits; None if it is not that close."""
    y, allowed = mp.mpf(start), mp.mpf(1e-6)
    while abs(change := step(y)) < allowed:
        y, allowed = y + change, abs(change) / 100
        if abs(change) < mp.sqrt(mp.eps) / 1000:
            return y
    return None


def root(rising: Callable[[Real], Real], start: float) -> Real:
    try:
        return mp.findroot(rising, _bracket(rising, mp.mpf(start)), "anderson", maxsteps=100)
    except (TypeError, ValueError, ZeroDivisionError):
        raise ConvergenceError(
            "the cdf could not be inverted; check that it keeps rising from 0 to 1"
        ) from None


def _bracket(rising: Callable[[Real], Real], near: Real) -> tuple[Real, Real]:
    """By slowly growing steps, so that none lands much further out than the root."""
    before = rising(near)
    step = FIRST_STEP if before < 0 else -FIRST_STEP
    while (value := rising(near + step)) * step < 0:
        if abs(value) >= abs(before) and abs(step) > 1 + abs(near) / 4:
            raise ValueError
        near, step, before = near + step, GROWTH * step, value
    return near, near + step


def _while_rising(depths: Floats, places: Floats) -> tuple[Floats, Floats]:
    """Further out, the doubles have cancelled or overflowed."""
    sound = np.isfinite(depths[1:]) & (depths[1:] > depths[:-1])
    end = 1 + np.argmin(np.append(sound, False))
    return depths[:end], places[:end]
