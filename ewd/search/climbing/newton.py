"""Damped Newton ascent, vectorised over many points.

A step is cut back to the law's trust region, and halved until the log-likelihood rises. The Newton
decrement, which is twice the predicted gain, says when to stop.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from ewd._types import Floats, Mask
from ewd.models.law import OFFSET, SHAPE, SHRINK, Law
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.totals import Totals, totals

# On a slope like -exp(w), Newton gains one unit of w a step, and doubles hold about 700 of them.
MOST_STEPS = 1000
MOST_STEPS_WITHOUT_CONCAVITY = 300  # where a climb may have no end
CONVERGED = 1e-10  # a decrement after which the last step leaves only rounding

# From points and their Newton decrements to those that may stop early.
Enough = Callable[[Points, Floats], Mask]


def climb(
    law: Law,
    batch: Batch,
    held: Held,
    start: Points,
    enough: Enough | None = None,
    objective: Callable[[Points, Totals], Totals] | None = None,
    most_steps: int | None = None,
) -> Points:
    """The maximum above each start. A start whose value is out of range stays at -inf.

    Without concavity it is a local maximum, or else as far as the climb got: see `curvature`.
    An `objective` is a function of the log-likelihood that is maximised in its place.
    """
    result, active = start.copy(), np.arange(len(start))
    result.value, concave = np.nan, law.is_log_concave and not (batch.has_late_entry or objective)
    trial = base = start if batch.covariates or objective else start.squeezed()
    moving, least = moving_coordinates(law, held, start), np.full(trial.value.shape, -np.inf)[()]
    for count in range(most_steps or (MOST_STEPS if concave else MOST_STEPS_WITHOUT_CONCAVITY)):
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
            target.coordinates = trial.coordinates + _damped(law, batch, trial, step)
        if count == 0 and not is_all_better:
            # A start with no Newton step is hopeless if it overflowed, and else a failure.
            lost = np.where(here.value > -1e30, np.nan, -np.inf)
            target.value, done = np.where(better, target.value, lost), done | ~better
        if (finished := np.count_nonzero(done)) == len(active):
            result[active] = target
            return result
        following = trial.copy()
        following.coordinates += _damped(law, batch, trial, step)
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
    return tuple(i for i in held.free(len(points.coordinates)) if i not in law.scanned)


def newton_target(
    law: Law, held: Held, moving: tuple[int, ...], points: Points, here: Totals
) -> tuple[Points, Floats, Floats]:
    """The peak of the quadratic model, with its value; the step there; and the decrement."""
    places, own = indices(moving, law.first)
    score, step = here.score[own], np.zeros(points.coordinates.shape)
    # Far from its edge a nearly power-function likelihood is linear, and its Hessian singular.
    least_curvature = 1e-12 * abs(score)
    has_slope = law.slope in moving
    if has_slope:
        least_curvature[0] /= points.slope
    if effects := len(points.coordinates) - law.size:
        # In a balanced design an effect may have no slope either, and then it must stay put.
        offset = law.size - 1 - law.first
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
    if law.has_shape and held.shape is None:
        # By the envelope theorem, the profile has the slope of the likelihood at the inner peak.
        target.profile_slope = here.score[SHAPE] + np.vecdot(here.hessian[SHAPE].T, step.T)
        if held.v is not None:  # then the offset moves with the shape
            by_shape = law.log_quantile(held.v[points.sample], points.coordinates)[1 + SHAPE]
            drift = by_shape * points.slope
            by_offset = here.score[OFFSET] + np.vecdot(here.hessian[OFFSET].T, step.T)
            target.profile_slope += by_offset * drift
    return target, step, decrement


def ascent(hessian: Floats, score: Floats, least_curvature: Floats) -> Floats:
    """Modified Newton step: Gauss-Jordan elimination with absolute pivots, so it leads uphill."""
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


def _damped(law: Law, batch: Batch, points: Points, step: Floats) -> Floats:
    return step / law.overshoot(points.coordinates, step, partial(batch.reach, points))


def _rounding(law: Law, batch: Batch, points: Points) -> Floats | float:
    return batch.rounding(points.sample, points.shape) if law.has_shape else batch.least_rounding
