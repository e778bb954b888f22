"""Damped Newton, for many points at once. Under a standard law it keeps each point's shape."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ewd._types import Floats, Mask
from ewd.models.law import OFFSET, SHAPE, SLOPE, Law, StandardLaw
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.totals import Totals, totals

# Newton descends an exponential wall one unit a step, and a double holds about 700 of them.
MOST_STEPS = 1000
MOST_STEPS_WITHOUT_CONCAVITY = 300  # where a climb may have no end
CONVERGED = 1e-10  # a decrement after which the last step leaves only rounding
SHRINK = 0.75  # the most of its slope that a line loses in one step

# Given points and their Newton decrements: which are near enough?
Enough = Callable[[Points, Floats], Mask]


def is_concave(law: Law, batch: Batch) -> bool:
    return isinstance(law, StandardLaw) and not batch.has_late_entry


def climb(
    law: Law,
    batch: Batch,
    held: Held,
    start: Points,
    enough: Enough | None = None,
    objective: Callable[[Points, Totals], Totals] | None = None,
) -> Points:
    """The maximum above each start. A start whose value is out of range stays at -inf.

    Without concavity it is a local maximum, or else as far as the climb got: see `curvature`.
    An `objective` makes another function of the log-likelihood to climb.
    """
    result, active = start.copy(), np.arange(len(start))
    result.value, concave = np.nan, is_concave(law, batch) and not objective
    trial = base = start if batch.covariates or objective else start.squeezed()
    moving, least = moving_coordinates(law, held, start), np.full(trial.value.shape, -np.inf)[()]
    for count in range(MOST_STEPS if concave else MOST_STEPS_WITHOUT_CONCAVITY):
        here = totals(law, batch, trial)
        here = objective(trial, here) if objective else here
        target, step, decrement = newton_target(law, held, moving, trial, here)
        better = (here.value >= least) & (decrement >= 0) & (decrement < np.inf)
        done = decrement < CONVERGED
        done = better & (done if enough is None else done | enough(target, decrement))
        is_all_better = np.count_nonzero(better) == len(active)
        if objective:  # an untried last step may cross its barrier
            target.coordinates = trial.coordinates
        elif not concave:  # then a small gain does not mean a small step
            target.coordinates = trial.coordinates + step / _excess(law, batch, trial, step)
        if count == 0 and not is_all_better:
            # A start with no Newton step is hopeless if it overflowed, and else a failure.
            lost = np.where(here.value > -1e30, np.nan, -np.inf)
            target.value, done = np.where(better, target.value, lost), done | ~better
        if (finished := np.count_nonzero(done)) == len(active):
            result[active] = target
            return result
        following = trial.copy()
        following.coordinates += step / _excess(law, batch, trial, step)
        floor = here.value - _rounding(law, batch, trial) - 1e-12 * abs(here.value)
        if not is_all_better:
            following = following.where(better, Points((base.table + trial.table) / 2))
            trial, floor = trial.where(better, base), np.where(better, floor, least)
        base, trial, least = trial, following, floor
        if finished:
            result[active[done]] = target[done]
            (going,) = (~done).nonzero()
            base, trial, active, least = base[going], trial[going], active[going], least[going]
    if not concave:
        base.value = least
        result[active] = base
    return result


def climb_from_each(
    law: Law, batch: Batch, held: Held, starts: list[Points], enough: Enough | None = None
) -> Points:
    """For each point, the highest end among its several starts."""
    if len(starts) == 1:
        return climb(law, batch, held, starts[0], enough)
    ends, count = climb(law, batch, held, Points.join(*starts), enough), len(starts[0])
    values = np.nan_to_num(ends.value, nan=-np.inf, neginf=-np.inf).reshape(len(starts), count)
    return ends[values.argmax(axis=0) * count + np.arange(count)]


def moving_coordinates(law: Law, held: Held, points: Points) -> tuple[int, ...]:
    free = held.free(len(points.coordinates))
    return tuple(i for i in free if i != SHAPE or not isinstance(law, StandardLaw))


def newton_target(
    law: Law, held: Held, moving: tuple[int, ...], points: Points, here: Totals
) -> tuple[Points, Floats, Floats]:
    """Where the quadratic model peaks, with its value; the step there; and twice the gain."""
    places, own = indices(moving, law.first)
    score, step = here.score[own], np.zeros(points.coordinates.shape)
    # Far from its edge a nearly power-function likelihood is linear, and its Hessian singular.
    least_curvature = 1e-12 * abs(score)
    has_slope = isinstance(law, StandardLaw) and SLOPE in moving
    if has_slope:
        least_curvature[0] /= points.slope
    if effects := len(points.coordinates) - law.size:
        # In a balanced design an effect may have no slope either, and then it must stay put.
        offset = OFFSET - law.first
        usual = 1e-12 * abs(here.score[offset]) + 1e-13 * abs(here.hessian[offset, offset])
        least_curvature[-effects:] += np.minimum(usual, 1e-10)
    moves = ascent(here.hessian[own][:, own], score, least_curvature)
    if has_slope and OFFSET not in moving:
        # With inspections alone the best slope may be 0, which these steps then approach.
        moves /= np.maximum(moves[0] / points.slope / -SHRINK, 1)
    step[places] = moves
    decrement = np.vecdot(score.T, moves.T)
    target = points.copy()
    target.coordinates += step
    target.value = here.value + decrement / 2
    if isinstance(law, StandardLaw) and law.has_shape and held.shape is None:
        target.profile_slope = here.score[SHAPE] + np.vecdot(here.hessian[SHAPE].T, step.T)
        if held.v is not None:  # then the offset moves with the shape
            _, drift = law.code.standard_quantile(held.v[points.sample], points.shape)
            by_offset = here.score[OFFSET] + np.vecdot(here.hessian[OFFSET].T, step.T)
            target.profile_slope += by_offset * drift
    return target, step, decrement


def ascent(hessian: Floats, score: Floats, least_curvature: Floats) -> Floats:
    """Newton's step, by elimination. Any upward curvature is turned over, so it leads uphill."""
    if len(score) == 2:  # the loop below, unrolled for a line, which most steps move
        cross, last = hessian[0, 1], hessian[1, 1]
        curvature = abs(hessian[0, 0]) + least_curvature[0]
        pull, first = cross / curvature, score[0] / curvature
        curvature = abs(last + cross * pull) + least_curvature[1] + 1e-13 * abs(last)
        second = (score[1] + cross * first) / curvature
        return np.array([first + pull * second, second])
    system = np.concatenate([-hessian, score[:, None]], axis=1)
    for i in range(len(score)):
        curvature = abs(system[i, i]) + least_curvature[i]
        if i:  # what elimination leaves may be all rounding
            curvature += 1e-13 * abs(hessian[i, i])
        row = system[i] / curvature
        system -= system[:, i, None] * row
        system[i] = row
    return np.asarray(system[:, -1])


@cache
def indices(moving: tuple[int, ...], first: int) -> tuple[Any, Any]:
    """Among the coordinates and among the derivatives; as slices if they can be, for speed."""
    if moving and moving[-1] - moving[0] == len(moving) - 1:
        return slice(moving[0], moving[-1] + 1), slice(moving[0] - first, moving[-1] + 1 - first)
    return list(moving), [index - first for index in moving]


def _excess(law: Law, batch: Batch, points: Points, step: Floats) -> Floats:
    """How many times too long a step is; at least 1."""
    if not isinstance(law, StandardLaw):
        return np.asarray((abs(step) / (2 + abs(points.coordinates))).max(axis=0, initial=1))
    excess = np.maximum(step[SLOPE] / points.slope / -SHRINK, 1)
    if not (law.has_shape or law.is_barrier):
        return excess  # type: ignore[no-any-return]
    # No row may leap up the exponential wall, or most of the way to the barrier.
    w = batch.reach(points)
    if law.is_barrier:
        room = -0.9 * w
    else:
        room = np.maximum(np.log1p(np.maximum(points.shape, 0)) - w, 0) + 1
    return np.asarray(np.maximum(excess, np.maximum.reduce(batch.reach(points, step) / room)))


def _rounding(law: Law, batch: Batch, points: Points) -> Floats | float:
    has_shape = isinstance(law, StandardLaw) and law.has_shape
    return batch.rounding(points.sample, points.shape) if has_shape else batch.least_rounding
