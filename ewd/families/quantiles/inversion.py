"""Invert a cdf numerically, by Newton's method with bisection as a safeguard.

The unknown is a place y on the line that spans the support: ln x on (0, inf), and logit x on
(0, 1). A probability is given as v = ln(-ln F), which keeps its digits in both tails.
"""

from collections.abc import Callable
from types import ModuleType

import mpmath as mp
import numpy as np

from ewd._types import Floats, Mask
from ewd.derive.functions.line import from_line, stretch
from ewd.errors import ConvergenceError
from ewd.models.law import complement
from ewd.numerics.precision import Real

GRID = np.sinh(np.linspace(-7.25, 7.25, 59))  # as far as exp(y) stays a double
MOST_STEPS = 100  # bisection alone would reach rounding sooner
EXACT = 1e-11  # a residual of a closed inverse that leaves nothing to mend
CONVERGED = 1e-9  # a residual that one more Newton step squares to rounding
ACCEPTED = 1e-7  # a residual that will do where the formula is too noisy for better
ROUNDING = 1e-14  # a step in y that a very steep cdf needs no better than
NARROW = 1e-4  # a bracket in which Newton overshoots only if the formula jumps
LEAST_SHARE = 1e-10  # that fails, or never does; less may be what cancellation left
FIRST_STEP, GROWTH = 1 / 256, 1.5  # limits in mpmath, where a leap into a tail can take hours


def log_cumulative_hazard(code: ModuleType, x: Floats, *parameters: Floats) -> Floats:
    """ln(-ln(1 - F)), from the smaller tail."""
    level = np.array(np.log(-code.logsf(x, *parameters)))
    if (is_early := np.array(~(level > -1))).any():
        log_cdf = code.logcdf(*(_chosen(each, is_early) for each in (x, *parameters)))
        level[is_early] = np.where(log_cdf < -1, complement(np.log(-log_cdf)), level[is_early])
    return level


@np.errstate(all="ignore")
def in_doubles(
    code: ModuleType, support: tuple[float, float], v: Floats, *parameters: Floats
) -> tuple[Floats, Mask]:
    """The places of quantiles, and which are found. Arguments broadcast.

    Where the cdf cancels or overflows first, the place is the last that doubles reach. A
    probability that a defective cdf never reaches is found at infinity.
    """
    closed = np.array(np.nan)
    if hasattr(code, "ppf") and support[0] == 0:
        closed = _by_closed_inverse(code, support[1], v, *parameters)
        level = log_cumulative_hazard(code, from_line(closed, *support, np), *parameters)
        if (is_found := np.array(abs(level - complement(v)) < EXACT)).all():
            return closed, is_found
    grid = from_line(GRID, *support, np)
    table = log_cumulative_hazard(code, grid, *(np.expand_dims(p, -1) for p in parameters))
    table = np.where(grid < support[1], table, np.inf)
    target = complement(v) + np.zeros(table.shape[:-1])
    y, low, high = _bracketed(table, target)
    y = np.where((low < closed) & (closed < high), closed, y)
    is_found = np.array(target >= _ceiling(table))
    y[is_found], is_open = np.inf, np.array((low < high) & ~is_found)
    last_step = np.array(high - low)
    for _ in range(MOST_STEPS):
        if not is_open.any():
            break
        at, values = y[is_open], [_chosen(each, is_open) for each in parameters]
        x = from_line(at, *support, np)
        level = log_cumulative_hazard(code, x, *values)
        residual = level - target[is_open]
        log_hazard = code.logpdf(x, *values) + np.exp(level)
        step = -residual / np.exp(log_hazard + np.log(stretch(at, *support, np)) - level)
        is_early = np.where(np.isnan(residual), target[is_open] < 0, residual < 0)
        below, above = np.where(is_early, [at, high[is_open]], [low[is_open], at])
        # Before a sharp upper edge that step overshoots, and one in ln F does not.
        log_cdf = -np.exp(complement(level))
        in_log_cdf = (-np.exp(complement(target[is_open])) - log_cdf) * step / -residual
        in_log_cdf *= np.exp(log_cdf + np.exp(level) - level)
        step = np.where(is_early & (at + step > above), in_log_cdf, step)
        is_safe = (below <= at + step) & (at + step <= above)
        is_stuck = (above - below < NARROW) & ~(abs(step) < 100 * (above - below))
        is_exact = (abs(step) < ROUNDING * (1 + abs(at))) & (abs(residual) < 1)
        is_done = is_stuck | is_exact | (is_safe & (abs(residual) < CONVERGED))
        is_safe &= is_done | (abs(step) < abs(last_step[is_open]) / 2)
        step = np.where(is_safe, step, np.where(is_done, 0, (below + above) / 2 - at))
        y[is_open], last_step[is_open] = at + step, step
        low[is_open], high[is_open] = below, above
        is_found[is_open] = is_exact | (abs(residual) < ACCEPTED)
        is_open[is_open.copy()] = ~is_done
    return y, is_found


def in_mpmath(residual_and_slope: Callable[[Real], tuple[Real, Real]], start: float) -> Real:
    """The root of a rising function, to the working precision."""
    y, low, high, limit, previous = mp.mpf(start), -mp.inf, mp.inf, FIRST_STEP, mp.inf
    for _ in range(MOST_STEPS):
        residual, slope = residual_and_slope(y)
        step = -residual / slope if slope > 0 else -mp.sign(residual) * limit
        if max(abs(residual), abs(step)) < mp.sqrt(mp.eps) / 1000:
            return y + step
        low, high = (y, high) if residual < 0 else (low, y)
        if mp.isinf(high - low) and abs(residual) >= previous and limit > 1 + abs(y) / 4:
            break  # the cdf has levelled off
        y += max(-limit, min(step, limit))
        y = y if low < y < high else (low + high) / 2
        limit, previous = GROWTH * limit, abs(residual)
    raise ConvergenceError("the cdf could not be inverted; check that it keeps rising from 0 to 1")


def _by_closed_inverse(code: ModuleType, end: float, v: Floats, *parameters: Floats) -> Floats:
    """This is only a start, since a closed form may cancel or underflow."""
    log_cdf = -np.exp(v)
    lower, upper = code.ppf(np.exp(log_cdf), *parameters), code.isf(-np.expm1(log_cdf), *parameters)
    x = np.where(v > 0, lower, upper)
    return np.asarray(np.log(x) - np.log1p(-x / end))


def _ceiling(table: Floats) -> Floats:
    """The level at which a table stops rising, for a defective cdf; otherwise NaN."""
    top = np.fmax.reduce(table, axis=-1)
    is_level = (table > top[..., None] - 1e-13).sum(axis=-1) > 1
    is_defective = is_level & (top > np.log(LEAST_SHARE)) & (np.exp(top) < -np.log(LEAST_SHARE))
    return np.where(is_defective, top, np.nan)


def _chosen(values: Floats, is_chosen: Mask) -> Floats:
    """A single value stays single, so that its special functions are taken once."""
    if np.size(values) == 1:
        return np.reshape(values, ())
    return np.broadcast_to(values, is_chosen.shape)[is_chosen]


def _bracketed(table: Floats, target: Floats) -> tuple[Floats, Floats, Floats]:
    """A start by interpolation in a table over GRID, and the places on either side of it.

    A formula may give noise or NaN far out, so each target's first crossing from the middle counts.
    """
    middle = np.nan_to_num(abs(table), nan=np.inf, posinf=1e300).argmin(axis=-1, keepdims=True)
    is_upper = np.arange(len(GRID)) >= middle
    table = np.where(np.isnan(table), np.where(is_upper, np.inf, -np.inf), table)
    upper = np.maximum.accumulate(np.where(is_upper, table, -np.inf), axis=-1)
    lower = np.minimum.accumulate(np.where(is_upper, np.inf, table)[..., ::-1], axis=-1)[..., ::-1]
    table = np.broadcast_to(np.where(is_upper, upper, lower), (*target.shape, len(GRID)))
    reachable = target[..., None].clip(np.nextafter(table[..., :1], np.inf), table[..., -1:])
    index = (table < reachable).sum(axis=-1).clip(1, len(GRID) - 1)
    before, after = (
        np.take_along_axis(table, i[..., None], -1)[..., 0] for i in (index - 1, index)
    )
    low, high, share = GRID[index - 1], GRID[index], (target - before) / (after - before)
    start = low + np.where(np.isfinite(after - before), share.clip(0, 1), 0.5) * (high - low)
    is_bracketed = (before <= target) & (target <= after)
    return np.array(start), np.where(is_bracketed, low, start), np.where(is_bracketed, high, start)
