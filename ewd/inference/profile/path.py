"""Profile bounds for a family with no global search, by continuation from the estimate.

A quadratic penalty, like a spring, ties the target to an aim. Whatever the spring's stiffness, a
maximum of the penalised log-likelihood lies on the profile, and the spring's pull is the profile's
slope there. So the aim is moved outwards, by Newton's method on the signed root of the deviance,
until the profile meets the cutoff. All bounds advance together, by one Newton step a pass.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.inference.profile.differences import derivatives
from ewd.inference.targets import Target
from ewd.search.climbing import curvature, newton
from ewd.search.problem import Problem
from ewd.search.rows.points import Points
from ewd.search.rows.totals import totals

STIFFNESS = 10  # a miss of one stride costs half this in log-likelihood
MOST_PASSES = 400
PATIENCE = 10  # passes for one aim, after which the stride is shortened
AT_CUTOFF = 2e-4  # in log-likelihood; the rest of the way is extrapolated
DIFFERENCE_STEP = 3e-3  # in standard errors, with the other coordinates held
LONGEST_PATH = 25  # in theta: how far a level profile is followed, or extrapolated


@dataclass
class _State:
    """Points, with the log-likelihood and the outward target and two derivatives of each."""

    table: Floats  # that of Points
    loglik: Floats
    score: Floats
    hessian: Floats
    theta: Floats
    gradient: Floats
    curvature: Floats

    def __getitem__(self, which: Any) -> Self:
        return type(self)(*(getattr(self, each.name)[..., which] for each in fields(self)))

    def __setitem__(self, which: Any, other: Self) -> None:
        for each in fields(self):
            getattr(self, each.name)[..., which] = getattr(other, each.name)

    def penalised(self, aim: Floats, stiffness: Floats) -> Floats:
        return np.asarray(self.loglik - stiffness * (self.theta - aim) ** 2 / 2)

    def newton_step(self, aim: Floats, stiffness: Floats) -> tuple[Floats, Floats]:
        """On the penalised log-likelihood; with its decrement."""
        pull = stiffness * (aim - self.theta)
        score = self.score + pull * self.gradient
        outer = self.gradient * self.gradient[:, None]
        hessian = self.hessian + pull * self.curvature - stiffness * outer
        step = newton.ascent(hessian, score, 1e-12 * abs(score) + 1e-300)
        return step, (step * score).sum(axis=0)


class Paths:
    """One path for each start: outwards on the side `sign`, for the target that `which` numbers.

    `top` is the supremum of the log-likelihood, and `z` the signed root at the bound.
    """

    def __init__(
        self,
        problem: Problem,
        targets: Sequence[Target],
        starts: Points,
        which: Indices,
        sign: Floats,
        top: Floats,
        z: Floats,
    ) -> None:
        self.problem, self.targets, self.which, self.sign = problem, targets, which, sign
        self.top, self.z, self.cutoff = top, z, top - z**2 / 2
        self.moving = list(newton.moving_coordinates(problem.law, problem.held, starts))
        is_signed = np.isin(range(len(starts.coordinates)), problem.law.signed)
        self._least_curvature = np.where(is_signed, 1e-300, 1)[:, None]
        self.here = self._evaluate(starts, np.arange(len(starts)))
        self.inside = self.here[np.arange(len(starts))]  # the furthest point known to be so
        self.first = self.here[np.arange(len(starts))]
        self.stride = self._standard_error()
        self.aim = self.here.theta + self.stride
        self.slope = np.full(len(starts), np.inf)  # of the profile, at `inside`
        self.damping, self.tries = np.ones(len(starts)), np.zeros(len(starts))
        self.bounds = np.full(len(starts), np.nan)

    def follow(self) -> tuple[Floats, Points]:
        """Each outward bound, inf where there is none and NaN where the path was lost.

        With it comes the last point of the path that was inside the confidence region.
        """
        active = np.flatnonzero(np.isfinite(self.here.theta + self.here.loglik))
        for _ in range(MOST_PASSES):
            if not len(active := self._move_aims(active)):
                break
            self._step(active)
        self._give_up(active)
        return self.bounds, Points(self.inside.table)

    def _step(self, active: Indices) -> None:
        """One damped Newton step towards each aim."""
        here, spring = self.here[active], (self.aim[active], self._stiffness(active))
        trial, step = Points(here.table.copy()), here.newton_step(*spring)[0]
        excess = self.problem.law.overshoot(trial.coordinates[self.moving], step, np.asarray)
        trial.coordinates[self.moving] += step * self.damping[active] / excess
        there = self._evaluate(trial, active)
        is_sound = np.isfinite(there.hessian + there.curvature).all(axis=(0, 1))
        is_better = is_sound & (there.penalised(*spring) > here.penalised(*spring) - 1e-9)
        self.here[active[is_better]] = there[is_better]
        self.damping[active] = np.minimum(self.damping[active] * np.where(is_better, 3, 0.3), 1)
        self.tries[active] += 1
        self.bounds[active[(there.theta == np.inf) & (there.loglik > self.cutoff[active])]] = np.inf

    def _move_aims(self, active: Indices) -> Indices:
        """For the paths that are on the profile, or are slow to reach it. Returns those left."""
        here, aim, stiffness = self.here[active], self.aim[active], self._stiffness(active)
        step, decrement = here.newton_step(aim, stiffness)
        room, tries = here.loglik - self.cutoff[active], self.tries[active]
        is_slow = tries >= PATIENCE
        is_on = decrement < np.clip(abs(room) / 100, np.where(is_slow, 1e-4, 1e-7), 0.02)
        is_due = (is_on & (tries > 0)) | is_slow
        # The point of the profile that the next step would reach, or else the point itself.
        theta = here.theta + np.where(is_on, (here.gradient * step).sum(axis=0), 0)
        loglik = here.penalised(aim, stiffness) + (decrement + stiffness * (theta - aim) ** 2) / 2
        loglik = np.where(is_on, loglik, here.loglik)
        self._advance(active[is_due], theta[is_due], loglik[is_due], is_on[is_due])
        return np.asarray(active[np.isnan(self.bounds[active]) & (self.stride[active] > 0)])

    def _advance(self, due: Indices, theta: Floats, loglik: Floats, is_on: Mask) -> None:
        if not len(due):
            return
        problem, points = self.problem, Points(self.here.table[:, due])
        is_smooth = curvature.is_smooth(problem.law, problem.batch, points)
        loglik, is_on = np.where(is_smooth, loglik, -np.inf), is_on & is_smooth
        slope, room = self._stiffness(due) * (self.aim[due] - theta), loglik - self.cutoff[due]
        root = np.sqrt(2 * np.maximum(self.top[due] - loglik, 0))
        is_falling = (root > 0.1) & (slope > 0)
        local_error = np.where(is_falling, root / slope, np.inf)
        remaining = np.where(is_falling, (self.z[due] - root) * local_error, np.inf)
        is_further = (room > 0) & (theta > self.inside.theta[due])
        is_endless = is_on & is_further & self._has_levelled_off(due, theta, slope, room)
        has_arrived = is_on & is_falling & (abs(room) < AT_CUTOFF)
        self.bounds[due] = np.select([is_endless, has_arrived], [np.inf, theta + remaining], np.nan)

        self.inside[due[is_further]] = self.here[due[is_further]]
        self.slope[due[is_further & is_on]] = slope[is_further & is_on]
        # From just past the cutoff Newton steps back. Further out, it may be on another branch.
        is_near = is_on & is_falling & (room > -0.3) & (theta + remaining > self.inside.theta[due])
        is_lost = ~((room > 0) | is_near)
        growth = np.select([is_lost, ~is_on, self.tries[due] <= 4], [0.25, 0.6, 2.0], 1.0)
        self.stride[due] = stride = np.minimum(self.stride[due] * growth, local_error)
        advance = np.minimum(remaining, 1.5 * stride)
        slope_there = np.maximum(slope, 0) * (1 + advance / local_error / np.maximum(root, 0.1))
        self.aim[due] = theta + advance + slope_there / self._stiffness(due)
        self.here[due[is_lost]] = self.inside[due[is_lost]]
        self.aim[due[is_lost]] = self.here.theta[due[is_lost]] + stride[is_lost]
        self.damping[due], self.tries[due] = 1, 0
        self._give_up(due[np.isnan(self.bounds[due]) & (stride < 1e-3 * self._least[due])])

    def _has_levelled_off(self, due: Indices, theta: Floats, slope: Floats, room: Floats) -> Mask:
        """A start near a boundary is level too, so the path must be past all ordinary values."""
        first, reach = self.first[due], LONGEST_PATH * np.maximum(self.stride[due], 1)
        beyond = theta - np.maximum(first.theta, 0)
        has_fallen = (room + self.cutoff[due] < first.loglik - 1e-3) & (slope < self.slope[due])
        is_far = beyond > LONGEST_PATH + abs(first.table[3])
        is_level = has_fallen & (beyond > 4) & (slope * reach < room / 10)
        return np.asarray(is_level | (is_far & (slope * reach < room)))

    def _give_up(self, lost: Indices) -> None:
        """Where doubles end a path, its last slope tells whether it would meet the cutoff."""
        inside, slope = self.inside[lost], self.slope[lost]
        room = inside.loglik - self.cutoff[lost]
        outcomes = [LONGEST_PATH * slope < room, room < 0.01]
        self.bounds[lost] = np.select(outcomes, [np.inf, inside.theta + room / slope], np.nan)
        self.stride[lost] = 0

    def _stiffness(self, paths: Indices) -> Floats:
        return np.asarray(STIFFNESS / self.stride[paths] ** 2)

    def _standard_error(self) -> Floats:
        """At most 1 with the other coordinates free, as they may be on a level ridge."""
        gradient, hessian = self.here.gradient, self.here.hessian
        free = np.sqrt((newton.ascent(hessian, gradient, 0 * gradient) * gradient).sum(axis=0))
        self._least = np.fmin(free, 0.01)
        return np.asarray(np.where(free > 0, np.fmin(free, 1), 1))

    def _evaluate(self, points: Points, paths: Indices) -> _State:
        problem, own = self.problem, np.ix_(self.moving, self.moving)
        here, count = totals(problem.law, problem.batch, points), len(self.moving)
        steps = DIFFERENCE_STEP / np.sqrt(abs(here.hessian.diagonal().T) + self._least_curvature)
        theta, gradient = np.empty(len(paths)), np.empty((count, len(paths)))
        bends = np.empty((count, count, len(paths)))
        for index in np.unique(self.which[paths]):
            its, target = self.which[paths] == index, self.targets[index]
            by_axis = {axis: steps[axis, its] for axis in self.moving}
            found = derivatives(problem, target, points[its], by_axis, self.sign[paths[its]])
            theta[its], gradient[:, its], bends[..., its] = found
        points.value = here.value
        loglik = here.value, here.score[self.moving], here.hessian[own]
        return _State(points.table, *loglik, theta, gradient, bends)
