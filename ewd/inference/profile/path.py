"""Profile bounds for a family with no global search, by continuation from the estimate.

A spring ties the target to an aim, and so holds a point on the profile: see `spring.py`. The aim is
moved outwards, by Newton's method on the signed root of the deviance, until the profile meets the
cutoff. All bounds advance together, by one Newton step a pass.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.inference.profile.spring import Expansion, expand, is_logarithm
from ewd.inference.targets import Target
from ewd.search.climbing import curvature, newton
from ewd.search.problem import Problem
from ewd.search.rows.points import Points
from ewd.search.rows.totals import totals

STIFFNESS = 6  # a miss of one stride costs half this in log-likelihood
MOST_PASSES = 150
PATIENCE = 8  # passes for one aim, after which it is moved anyway
MOST_MISSES = 5  # aims in a row that are not reached, before a path is given up
ON_PROFILE = 1e-5  # a Newton decrement, at the cutoff; further from it, less will do
AT_CUTOFF = 2e-4  # in log-likelihood; the rest of the way is extrapolated
LAST_STRETCH = 3e-3  # in theta, as a profile may be nearly level at the cutoff
STEP_BACK = 2e-3  # of the last stride
NEAR_CUTOFF = 0.1  # for a path that is given up, whose last point then stands for the bound
LONGEST_PATH = 25  # in theta: how far a level profile is followed, or extrapolated
CREEPING = 25  # a coordinate that only a ridge towards a limit reaches
CURVED = 12  # a maximum's coordinate, from which on the ridge through it bends sharply
ARM = 4  # in the coordinates: a path that gets so far has left the body of the region


class Goals(NamedTuple):
    """For each path: its target's number, its side, and the supremum and signed root at its end.

    Paths with one `number` seek the same bound. `known` is one already found, or NaN. `size` is
    the largest coordinate of a regular maximum, or 0; the unit of time can make it large.
    """

    number: Indices
    target: Indices
    sign: Floats
    top: Floats
    z: Floats
    known: Floats
    size: Floats


class Ends(NamedTuple):
    """Each outward bound: inf where there is none, and NaN where the path found none.

    A bound `is_rough` if its path was given up. `inside` is the path's last point in the region,
    and `turn` that at which it left the region's body.
    """

    bounds: Floats
    is_rough: Mask
    inside: Points
    turn: Points


class Paths:
    """One path for each start."""

    def __init__(
        self, problem: Problem, targets: Sequence[Target], starts: Points, goals: Goals
    ) -> None:
        self.problem, self.targets, self.goals = problem, targets, goals
        self.cutoff, every = goals.top - goals.z**2 / 2, np.arange(len(starts))
        self.moving = list(newton.moving_coordinates(problem.law, problem.held, starts))
        self.here = self._expanded(starts, every)
        self.first, self.inside, self.turn = (self.here[every] for _ in range(3))
        # A path that must beat a known bound aims just past it at once.
        way = goals.known - self.here.theta
        self.stride = np.fmax(self.here.standard_error(), np.minimum(way / 4, 1))
        self.aim = np.fmax(self.here.theta + self.stride, goals.known + 0.3 * self.stride)
        self.known = goals.known.copy()
        self.slope = np.full(len(starts), np.inf)  # of the profile, where it was last met
        self.steepest = np.zeros((2, len(starts)))  # the largest such slope, and its theta
        self.damping, (self.tries, self.misses) = np.ones(len(starts)), np.zeros((2, len(starts)))
        self.bounds, self.is_rough = np.full(len(starts), np.nan), np.zeros(len(starts), bool)

    def follow(self) -> Ends:
        active = np.flatnonzero(np.isfinite(self.here.theta + self.here.loglik))
        for _ in range(MOST_PASSES):
            if not len(active := self._move_aims(active)):
                break
            self._step(active)
        self._give_up(active)
        # A path may arrive from just outside, and then a point just short of its end is kept.
        inside, arrived = Points(self.inside.table), np.isfinite(self.bounds) & ~self.is_rough
        if len(short := Points(self.here.table[:, arrived])):
            short.coordinates += STEP_BACK * (inside[arrived].coordinates - short.coordinates)
            short.value = totals(self.problem.law, self.problem.batch, short).value
            inside[arrived] = short.where(short.value > self.cutoff[arrived], inside[arrived])
        return Ends(self.bounds, self.is_rough, inside, Points(self.turn.table))

    def _step(self, active: Indices) -> None:
        """One damped Newton step towards each aim.

        A rate far from 1, as in exp(-r x^b), makes a narrow curved ridge. A step that falls off
        it is followed by a second, which climbs back (the watchdog technique of Chamberlain,
        Powell, Lemarechal and Pedersen, 1982). Elsewhere the second is seldom worth its pass.
        """
        there = self._stepped(self.here[active], active, self.damping[active])
        is_better, is_curved = self._is_better(there, active), self.goals.size[active] > CURVED
        if (fell := is_curved & there.is_finite() & ~is_better).any():
            there[fell] = self._stepped(there[fell], active[fell], 1.0)
            is_better = self._is_better(there, active)
        self.here[active[is_better]] = there[is_better]
        self.damping[active] = np.minimum(self.damping[active] * np.where(is_better, 2, 0.3), 1)
        self.tries[active] += 1

    def _stepped(self, here: Expansion, paths: Indices, damping: Floats | float) -> Expansion:
        spring = self.aim[paths], self._stiffness(paths)
        trial, step = Points(here.table.copy()), here.newton_step(*spring)[0]
        excess = self.problem.law.overshoot(trial.coordinates[self.moving], step, np.asarray)
        trial.coordinates[self.moving] += here.corrected(*spring, step * damping / excess)
        there = self._expanded(trial, paths)
        self.bounds[paths[(there.theta == np.inf) & (there.loglik > self.cutoff[paths])]] = np.inf
        return there

    def _is_better(self, there: Expansion, paths: Indices) -> Mask:
        spring = self.aim[paths], self._stiffness(paths)
        gain = there.penalised(*spring) - self.here[paths].penalised(*spring)
        return np.asarray(there.is_finite() & (gain > -1e-9))

    def _move_aims(self, active: Indices) -> Indices:
        """For the paths that are on the profile, or are slow to reach it. Returns those left."""
        active = active[np.isnan(self.bounds[active]) & (self.known[active] != np.inf)]
        here, aim, stiffness = self.here[active], self.aim[active], self._stiffness(active)
        step, decrement = here.newton_step(aim, stiffness)
        room, tries = here.loglik - self.cutoff[active], self.tries[active]
        is_slow = tries >= PATIENCE
        is_on = decrement < np.clip(abs(room) / 100, ON_PROFILE * (1 + 9 * is_slow), 0.02)
        is_due = (is_on & (tries > 0)) | is_slow
        # The point of the profile that the next step would reach, or else the point itself.
        theta = here.theta + np.where(is_on, (here.gradient * step).sum(axis=0), 0)
        loglik = here.penalised(aim, stiffness) + (decrement + stiffness * (theta - aim) ** 2) / 2
        loglik = np.where(is_on, loglik, here.loglik)
        if is_due.any():
            self._advance(active[is_due], theta[is_due], loglik[is_due], is_on[is_due])
        return np.asarray(active[np.isnan(self.bounds[active]) & ~self.is_rough[active]])

    def _advance(self, due: Indices, theta: Floats, loglik: Floats, is_on: Mask) -> None:
        """From a point of each profile, to a bound or to the next aim."""
        problem, points = self.problem, Points(self.here.table[:, due])
        is_smooth = curvature.is_smooth(problem.law, problem.batch, points)
        loglik, is_on = np.where(is_smooth, loglik, -np.inf), is_on & is_smooth
        slope, room = self._stiffness(due) * (self.aim[due] - theta), loglik - self.cutoff[due]
        root = np.sqrt(2 * np.maximum(self.goals.top[due] - loglik, 0))
        is_falling = (root > 0.1) & (slope > 0) & is_smooth
        local_error = np.where(is_falling, root / slope, np.inf)
        remaining = np.where(is_falling, (self.goals.z[due] - root) * local_error, np.inf)
        is_further = (room > 0) & (theta > self.inside.theta[due])
        outcomes = [
            is_on & is_further & self._has_levelled_off(due, theta, slope, room),
            is_on & is_falling & (abs(room) < AT_CUTOFF) & (abs(remaining) < LAST_STRETCH),
            is_on & (room < 0) & (theta + remaining < self.known[due]),
            (self.misses[due] >= 2) & (theta + 2 * abs(remaining) < self.known[due]),
        ]
        self.bounds[due] = np.select(
            outcomes, [np.inf, theta + remaining, -np.inf, -np.inf], np.nan
        )
        # On a long curved ridge Newton's steps gain little, however far off the profile is.
        size = abs(points.coordinates * is_logarithm(problem, points)).max(axis=0)
        is_far = size > np.maximum(CREEPING, 2 * self.goals.size[due])
        has_crept = is_far & ((self.misses[due] > 0.2) | (self.tries[due] >= PATIENCE))
        self.is_rough[due] = np.isfinite(self.bounds[due]) & has_crept
        for path in due[self.bounds[due] > -np.inf]:
            rivals = self.goals.number == self.goals.number[path]
            self.known[rivals] = np.fmax(self.known[rivals], self.bounds[path])
        self._remember(due[is_further], slope[is_further], is_on[is_further])

        # From just past the cutoff Newton steps back. Further out, it may be on another branch.
        is_near = is_falling & (room > -0.3) & (theta + remaining > self.inside.theta[due])
        is_lost = ~((room > 0) | is_near)
        # A longer stride is a weaker spring, which cannot hold a point where the profile is convex.
        is_easy = is_on & (self.tries[due] <= 4) & (remaining > self.stride[due])
        growth = np.select([is_lost, is_easy], [0.25, 2.0], 1.0)
        self.stride[due] = stride = np.minimum(self.stride[due] * growth, local_error)
        advance = np.minimum(remaining, 1.5 * stride)
        slope_there = np.maximum(slope, 0) * (1 + advance / local_error / np.maximum(root, 0.1))
        self.aim[due] = theta + advance + slope_there / self._stiffness(due)
        self.here[due[is_lost]] = self.inside[due[is_lost]]
        self.aim[due[is_lost]] = self.here.theta[due[is_lost]] + stride[is_lost]
        self.damping[due], self.tries[due] = 1, 0
        self.misses[due] = np.where(is_on & ~is_lost, self.misses[due] / 2, self.misses[due] + 1)
        self._give_up(due[np.isnan(self.bounds[due]) & (self.misses[due] >= MOST_MISSES)])

    def _remember(self, further: Indices, slope: Floats, is_on: Mask) -> None:
        self.inside[further], on = self.here[further], further[is_on]
        self.slope[on] = abs(slope[is_on])
        steeper = on[self.slope[on] > self.steepest[0, on]]
        self.steepest[:, steeper] = self.slope[steeper], self.inside.theta[steeper]
        moved = Points(self.turn.table).coordinates - Points(self.first.table).coordinates
        within = further[abs(moved[:, further]).max(axis=0, initial=0) < ARM]
        self.turn[within] = self.here[within]

    def _has_levelled_off(self, due: Indices, theta: Floats, slope: Floats, room: Floats) -> Mask:
        """A start near a boundary is level too, so the path must be past all ordinary values."""
        first, reach = self.first[due], LONGEST_PATH * np.maximum(self.stride[due], 1)
        beyond = theta - np.maximum(first.theta, 0)
        has_fallen = (room + self.cutoff[due] < first.loglik - 1e-3) & (slope < self.slope[due])
        is_far = beyond > LONGEST_PATH + abs(Points(first.table).anchor)
        is_level = has_fallen & (beyond > ARM) & (slope * reach < room / 10)
        return np.asarray(is_level | (is_far & (slope * reach < room)))

    def _give_up(self, lost: Indices) -> None:
        """Where doubles end a path, its last slope tells whether it would meet the cutoff."""
        inside, slope = self.inside[lost], self.slope[lost]
        room = inside.loglik - self.cutoff[lost]
        # A slope that has fallen from its steepest is taken to go on falling geometrically.
        steepest, there = self.steepest[:, lost]
        decay = np.where(slope < steepest / 3, np.log(steepest / slope) / (inside.theta - there), 0)
        reach = np.minimum(3 / decay, LONGEST_PATH)
        is_level = (reach * slope < room) & (inside.theta > self.first.theta[lost] + 1)
        way, fall = inside.theta - self.turn.theta[lost], self.turn.loglik[lost] - inside.loglik
        is_level |= (way > ARM) & (LONGEST_PATH * fall < room * way)
        outcomes = [is_level, room < NEAR_CUTOFF]
        self.bounds[lost] = np.select(outcomes, [np.inf, inside.theta], np.nan)
        self.is_rough[lost] = ~is_level

    def _stiffness(self, paths: Indices) -> Floats:
        return np.asarray(STIFFNESS / self.stride[paths] ** 2)

    def _expanded(self, points: Points, paths: Indices) -> Expansion:
        sought = self.targets, self.goals.target[paths], self.goals.sign[paths]
        return expand(self.problem, points, self.moving, *sought)
