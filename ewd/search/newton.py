"""Damped Newton for the slope and offset, in which the log-likelihood is concave."""

from collections.abc import Callable

import numpy as np

from ewd._types import Floats, Mask
from ewd.search.batch import Batch
from ewd.search.likelihood import totals
from ewd.search.points import LINE, Held, Law, Points

# Newton descends an exponential wall one unit a step, and a double holds about 700 of them.
MOST_STEPS = 1000
CONVERGED = 1e-12
SHRINK = 0.75  # the most of its slope that a line loses in one step

# Given points and their Newton decrements: which are near enough?
Enough = Callable[[Points, Floats], Mask]


def climb(
    law: Law, batch: Batch, held: Held, start: Points, enough: Enough | None = None
) -> Points:
    """The maximum at each start's shape. A start whose value is out of range stays at -inf."""
    result, trial, base = start.copy(), start, start
    result.value = np.nan
    active, least = np.arange(len(start)), np.full(len(start), -np.inf)
    for step in range(MOST_STEPS if len(start) else 0):
        sums = totals(law, batch, trial)
        target, decrement = _newton_target(law, held, trial, sums)
        better = (sums[0] >= least) & (decrement >= 0) & (decrement < np.inf)
        done = decrement < CONVERGED
        done = better & (done if enough is None else done | enough(target, decrement))
        if done.all():
            result[active] = target
            break
        following = _damped(law, trial, target)
        floor = sums[0] - batch.rounding(trial.sample, trial.shape) - 1e-12 * abs(sums[0])
        if not better.all():
            if step == 0:
                target.value = np.where(better, target.value, _out_of_range(sums[0]))
                done |= ~better
            following = Points(np.where(better, following.table, (base.table + trial.table) / 2))
            trial = Points(np.where(better, trial.table, base.table))
            floor = np.where(better, floor, least)
        base, trial, least = trial, following, floor
        if done.any():
            result[active[done]] = target[done]
            (going,) = (~done).nonzero()
            base, trial, active, least = base[going], trial[going], active[going], least[going]
            if not len(going):
                break
    return result


def _out_of_range(value: Floats) -> Floats:
    """A start with no Newton step is hopeless if its value overflowed, and else a failure."""
    return np.where(value > -1e30, np.nan, -np.inf)


def _newton_target(law: Law, held: Held, points: Points, sums: Floats) -> tuple[Points, Floats]:
    """Where the quadratic model peaks, its value and rise there, and twice the gain."""
    g_slope, g_offset = sums[2:4] if law.has_shape else sums[1:3]
    h_slope, h_cross, h_offset = sums[-3:]
    # Far from its edge a nearly power-function likelihood is linear, and its Hessian singular.
    h_slope = np.minimum(h_slope, -1e-12 * abs(g_slope) / points.slope)
    h_offset = np.minimum(h_offset, -1e-12 * abs(g_offset))
    d_slope = d_offset = 0 * g_slope
    if held.slope is None and held.pivot is None:
        determinant = h_slope * h_offset * (1 + 1e-13) - h_cross * h_cross
        d_slope = (h_cross * g_offset - h_offset * g_slope) / determinant
        d_offset = (h_cross * g_slope - h_slope * g_offset) / determinant
    elif held.slope is None:
        # With inspections alone the best slope may be 0, which these steps then approach.
        d_slope = np.maximum(-g_slope / h_slope, -SHRINK * points.slope)
    elif held.pivot is None:
        d_offset = -g_offset / h_offset
    decrement = g_slope * d_slope + g_offset * d_offset
    target = points.copy()
    target.table[LINE] += d_slope, d_offset
    target.value = sums[0] + decrement / 2
    if law.has_shape:
        target.rise = sums[1] + sums[5] * d_slope + sums[6] * d_offset
        if held.v is not None:
            _, anchor_rise = law.code.standard_quantile(held.v[points.sample], points.shape)
            target.rise += (g_offset + h_cross * d_slope) * anchor_rise
    return target, decrement


def _damped(law: Law, points: Points, target: Points) -> Points:
    """Keep the slope positive, and the latest time from leaping up the EWD's exponential wall."""
    step = target.table[LINE] - points.table[LINE]
    excess = np.maximum(step[0] / points.slope / -SHRINK, 1)
    if law.has_shape:
        room = np.log1p(np.maximum(points.shape, 0)) - points.offset + points.slope * points.pivot
        excess = np.maximum(excess, (step[1] - step[0] * points.pivot) / (np.maximum(room, 0) + 1))
    moved = points.copy()
    moved.table[LINE] += step / excess
    return moved
