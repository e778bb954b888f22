"""The furthest of several paths to each bound, since a confidence region may have several arms.

1. Follow a path from the best point.
2. Follow one from the mouth of each arm, aimed just past the bound so far.
3. Start again from any point of the region that is known to lie beyond a bound.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.inference.profile.likelihood_ratio import NO_ROOM
from ewd.inference.profile.path import Ends, Goals, Paths
from ewd.inference.targets import Target
from ewd.search.climbing import curvature
from ewd.search.problem import Problem
from ewd.search.rows.points import Points

MOST_RESTARTS = 2
APART = 2.5  # in the coordinates: nearer starts would lead to the same bound
MOUTH = 10  # from the best point, or from 0. Further into an arm a path is slow.
FURTHER = 1e-5  # in theta


class Traced(NamedTuple):
    """Outward bounds as (targets, sides, samples), with what the paths showed of the region."""

    outward: Floats
    is_rough: Mask
    known: Points  # inside it
    arms: Points


class Tracing:
    """`has_no_end` is (targets, sides, samples): the bounds already known not to exist."""

    def __init__(
        self,
        problem: Problem,
        targets: Sequence[Target],
        sides: Sequence[int],
        cutoff: Floats,
        z: Floats | float,
        has_no_end: Mask | bool = False,
    ) -> None:
        self.problem, self.targets, self.cutoff = problem, targets, cutoff
        grid = np.meshgrid(range(len(targets)), sides, range(len(cutoff)), indexing="ij")
        self.target, self.sign, self.sample = (each.ravel() for each in grid)
        self.z, self.shape = np.broadcast_to(z, len(cutoff))[self.sample], grid[0].shape
        self.reached = np.where(np.broadcast_to(has_no_end, self.shape), np.inf, np.nan).ravel()
        self.is_rough = np.zeros(len(self.sign), bool)
        self.size = np.zeros(len(self.sign))  # as in Goals, once the best point is known
        self.known = Points.at(self.sample[:0], problem.law.size + problem.batch.covariates)
        self.thetas = np.zeros((len(targets), 0))  # at the known points

    def run(self, known: Points, arms: Points | None = None) -> Traced:
        """Without `arms`, they are found by the first paths."""
        self._learn(known)
        best = self.known.highest(len(self.cutoff))
        problem = self.problem
        is_regular = curvature.is_peak(problem.law, problem.batch, problem.held, best)
        self.size = np.where(is_regular, abs(best.coordinates).max(axis=0), 0)[self.sample]
        ends = self._follow(np.arange(len(self.sign)), best[self.sample])
        if arms is None:
            closed = ends.inside[np.isfinite(ends.bounds)]
            arms = _arms(best, Points.join(ends.turn, known, closed), self.cutoff)
        goals, arm = (self.sample[:, None] == arms.sample).nonzero()
        self._follow(goals, arms[arm])
        tried = np.full(len(self.sign), np.nan)
        for _ in range(MOST_RESTARTS):
            index, furthest = self._furthest()
            is_beyond = ~(furthest < np.fmax(self.reached, tried) + FURTHER) & np.isfinite(furthest)
            tried[is_beyond] = furthest[is_beyond]
            self._follow(np.flatnonzero(is_beyond), self.known[index[is_beyond]])
        # With no path, a target may still be infinite throughout, or have no room to move.
        furthest, reached = self._furthest()[1], self.reached
        is_fixed = (np.isinf(furthest) | (self.z <= NO_ROOM)) & np.isnan(reached)
        is_beyond = furthest > reached + FURTHER
        outward = np.where(is_fixed | (furthest > reached), furthest, reached).reshape(self.shape)
        return Traced(outward, (self.is_rough | is_beyond).reshape(self.shape), self.known, arms)

    def _follow(self, goals: Indices, starts: Points) -> Ends:
        is_usable = (self.z[goals] > NO_ROOM) & (self.reached[goals] != np.inf)
        is_usable &= np.isfinite(starts.value)
        if not len(goals := goals[is_usable]):
            return Ends(self.z[:0], self.is_rough[:0], starts[:0], starts[:0])
        top, z = self.cutoff[self.sample[goals]] + self.z[goals] ** 2 / 2, self.z[goals]
        known, size = self.reached[goals], self.size[goals]
        own = Goals(goals, self.target[goals], self.sign[goals], top, z, known, size)
        ends = Paths(self.problem, self.targets, starts[is_usable], own).follow()
        for goal, bound, is_rough in zip(goals, ends.bounds, ends.is_rough, strict=True):
            if bound > -np.inf and not bound < self.reached[goal] + FURTHER * is_rough:
                self.reached[goal], self.is_rough[goal] = bound, is_rough
        self._learn(ends.inside)
        return ends

    def _learn(self, points: Points) -> None:
        if not len(inside := points[points.value > self.cutoff[points.sample]]):
            return
        law, facts = self.problem.law, self.problem.batch.facts.take(inside.sample)
        thetas = [target.theta(law, inside, facts)[0] for target in self.targets]
        self.known, self.thetas = Points.join(self.known, inside), np.hstack([self.thetas, thetas])
        self.reached[self._furthest()[1] == np.inf] = np.inf

    def _furthest(self) -> tuple[Indices, Floats]:
        """For each bound, the outermost known point and its outward theta; NaN if there is none."""
        outward = self.sign[:, None] * self.thetas[self.target]
        outward[self.sample[:, None] != self.known.sample] = np.nan
        outward = np.column_stack([outward, np.full(len(outward), np.nan)])
        index = np.argsort(-outward, axis=1)[:, 0]
        return index, outward[np.arange(len(index)), index]


def _arms(best: Points, points: Points, cutoff: Floats) -> Points:
    """Points of the region that are apart from the best and from each other."""
    moves = points.coordinates - best.coordinates[:, points.sample]
    is_near = np.minimum(abs(moves).max(axis=0), abs(points.coordinates).max(axis=0)) < MOUTH
    is_apart = (np.linalg.norm(moves, axis=0) > APART) & (len(moves) > 2)
    kept: list[int] = []
    for index in np.flatnonzero(is_near & is_apart & (points.value > cutoff[points.sample])):
        others = [each for each in kept if points.owner[each] == points.owner[index]]
        if (np.linalg.norm(moves[:, others] - moves[:, [index]], axis=0) > APART).all():
            kept.append(int(index))
    return points[np.array(kept, np.intp)]
