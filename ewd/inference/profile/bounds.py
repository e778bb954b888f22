"""Profile bounds on any target, by the method that suits the problem."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.errors import AccuracyWarning
from ewd.inference.profile import likelihood_ratio, region
from ewd.inference.profile.path import Ends, Goals, Paths
from ewd.inference.targets import Estimand, Target
from ewd.models.model import Relative
from ewd.search.climbing import local
from ewd.search.problem import Problem
from ewd.search.rows.points import Points
from ewd.search.supremum import Supremum

SIDES = (-1, 1)
MOST_RESTARTS = 2
APART = 2.5  # in the coordinates: nearer starts would lead to the same bound
MOUTH = 10  # in the coordinates, from the best point or from 0
FURTHER = 1e-5  # in theta
ROUGH = (
    "a profile bound lies where other parameters run beyond double precision, so it may be too "
    "narrow; a model with fewer parameters has exact bounds"
)


def confidence_region(problem: Problem, found: Supremum, z: Floats | float) -> "Region":
    kind = Region if problem.law.is_log_concave else TracedRegion
    return kind(problem, found, z)


@dataclass(frozen=True)
class Region:
    """Where the log-likelihood is within z^2 / 2 of the supremum that was `found`."""

    problem: Problem
    found: Supremum
    z: Floats | float

    def bounds(self, targets: Sequence[Target], sides: Sequence[int] = SIDES) -> Floats:
        """theta as (targets, sides, samples), for targets of one kind. A failure is NaN."""
        method = likelihood_ratio.bounds if targets[0].can_be_held else region.bounds
        return method(self.problem, self.found, targets, self.z, sides)


class _Traced(NamedTuple):
    """Outward bounds as (targets, sides, samples), with what the paths showed of the region."""

    outward: Floats
    is_rough: Mask
    known: Points  # inside it
    arms: Points  # a start in each of its arms


class TracedRegion(Region):
    """For a family with no global search. The region may have several arms.

    So the paths of all the parameters are followed first, and together. Each bound is then tried
    again from every arm that they found, and from any known point of the region beyond it.
    """

    @np.errstate(all="ignore")
    def bounds(self, targets: Sequence[Target], sides: Sequence[int] = SIDES) -> Floats:
        traced, signs = self._parameters, np.array(sides)[:, None]
        if roles := [each.parameter.role for each in targets if isinstance(each, Estimand)]:
            own = np.ix_(list(map(self.problem.free.index, roles)), list(map(SIDES.index, sides)))
            outward, is_rough = traced.outward[own], traced.is_rough[own]
        else:
            outward, is_rough, *_ = self._trace(targets, sides, traced.known, traced.arms)
        for relative, inner in self._within if not roles else ():
            if same := list(filter(None, (each.under(relative.model) for each in targets))):
                reached = signs * inner.bounds(same, sides)
                is_rough &= ~(reached > outward - FURTHER)
                is_lost = np.isnan(outward) & np.isfinite(reached)
                outward, is_rough = np.fmax(outward, reached), is_rough | is_lost
        if (is_rough & np.isfinite(outward)).any() and len(self.problem.batch) == 1:
            warnings.warn(ROUGH, AccuracyWarning, stacklevel=8)
        return np.asarray(signs * outward)

    @cached_property
    def _parameters(self) -> _Traced:
        known = Points.join(self.found.peaks, self.found.runaways)
        return self._trace(list(map(Estimand.of_role, self.problem.free)), SIDES, known, None)

    @cached_property
    def _cutoff(self) -> Floats:
        return likelihood_ratio.top_of(self.found).value - np.square(self.z) / 2

    @cached_property
    def _within(self) -> list[tuple[Relative, Region]]:
        """The region goes on in the family's known limits, which a path can only approach."""
        regions = []
        for relative, problem in self.problem.nested():
            if relative.is_limit or relative.model.reaches_limits:
                found = problem.with_exact_limits(problem.solve(), np.inf)
                z = np.sqrt(2 * (found.best.value - self._cutoff))
                regions += [(relative, confidence_region(problem, found, z))] * bool((z > 0).all())
        return regions

    def _trace(
        self, targets: Sequence[Target], sides: Sequence[int], known: Points, arms: Points | None
    ) -> _Traced:
        count, cutoff = len(self.problem.batch), self._cutoff
        grid = np.meshgrid(range(len(targets)), sides, range(count), indexing="ij")
        which, sign, sample = (each.ravel() for each in grid)
        z, known = np.broadcast_to(self.z, count)[sample], known[known.value > cutoff[known.sample]]
        reached, tried = np.full((2, len(sign)), np.nan)
        is_rough, is_open = np.zeros(len(sign), bool), z > likelihood_ratio.NO_ROOM

        def follow(goals: Indices, starts: Points) -> Ends:
            usable = is_open[goals] & (reached[goals] != np.inf) & np.isfinite(starts.value)
            goals, top = goals[usable], cutoff[sample] + z**2 / 2
            if not len(goals):
                return Ends(z[:0], is_open[:0], known[:0], known[:0])
            own = Goals(goals, which[goals], sign[goals], top[goals], z[goals], reached[goals])
            ends = Paths(self.problem, targets, starts[usable], own).follow()
            for goal, bound, rough in zip(goals, ends.bounds, ends.is_rough, strict=True):
                if bound > -np.inf and not bound < reached[goal] + FURTHER * rough:
                    reached[goal], is_rough[goal] = bound, rough
            return ends

        def furthest() -> Points:
            points = Points.join(*(self._furthest(known, t, s) for t in targets for s in sides))
            reached[points.value == np.inf] = np.inf
            return points

        furthest()
        best = known.highest(count)
        ends = follow(np.arange(len(sign)), best[sample])
        if arms is None:
            arms = _arms(best, Points.join(ends.turn, known, ends.inside[np.isfinite(ends.bounds)]))
        known = Points.join(known, ends.inside)
        goals, arm = (sample[:, None] == arms.sample).nonzero()
        furthest()
        known = Points.join(known, follow(goals, arms[arm]).inside)
        for _ in range(MOST_RESTARTS):
            starts = furthest()
            (goals,) = (~(starts.value < np.fmax(reached, tried) + FURTHER)).nonzero()
            tried[goals] = starts.value[goals]
            known = Points.join(known, follow(goals, starts[goals]).inside)
        # A point beyond a bound shows it wrong; unless the target is infinite, or cannot move.
        last = furthest().value
        is_fixed = (np.isinf(last) | ~is_open) & np.isin(sample, known.sample) & np.isnan(reached)
        is_beyond = last > reached + FURTHER
        reached = np.where(is_fixed | is_beyond, last, reached).reshape(grid[0].shape)
        return _Traced(reached, (is_rough | is_beyond).reshape(reached.shape), known, arms)

    def _furthest(self, known: Points, target: Target, side: int) -> Points:
        """For each sample, the outermost of these points. Its value is how far out it is."""
        law, facts, points = self.problem.law, self.problem.batch.facts, known.copy()
        points.value = side * target.theta(law, known, facts.take(known.sample))[0]
        furthest = points[~np.isnan(points.value)].highest(len(facts.units))
        if isinstance(target, Estimand) and isinstance(index := target.parameter.role, int):
            furthest.value[self._reaches_end(index, side)] = np.inf
        return furthest

    def _reaches_end(self, index: int, side: int) -> Mask:
        """Whether the fit, or a known limit, shows a parameter at that end within the region."""
        found, parameter = self.found, self.problem.model.coordinates[index]
        reaches, end = np.zeros(len(self._cutoff), bool), parameter.value(side * np.inf)
        for relative, _ in self._within:
            reaches |= relative.at.get(parameter.name, end) == end
        if (headings := found.headings) is not None:
            is_inside = (headings.value > self._cutoff[headings.sample]) & self._is_level
            reaches[headings.sample[is_inside & (found.running(headings)[index] == side)]] = True
        return reaches

    @cached_property
    def _is_level(self) -> Mask:
        """For each runaway, whether it got as near to its boundary as rounding can tell."""
        problem = self.problem
        return local.has_levelled_off(problem.law, problem.batch, problem.held, self.found.runaways)


def _arms(best: Points, inside: Points) -> Points:
    """Points that are apart from the best and from each other, where a region reaches so far."""
    kept: list[int] = []
    moves = inside.coordinates - best.coordinates[:, inside.sample]
    # Far out in an arm a path is slow, and one from its mouth gets there if it needs to.
    is_moderate = abs(moves).max(axis=0, initial=0) < MOUTH
    is_moderate |= abs(inside.coordinates).max(axis=0, initial=0) < MOUTH
    is_apart = (np.linalg.norm(moves, axis=0) > APART) & (len(moves) > 2)
    for index in np.flatnonzero(is_apart & is_moderate):
        others = [each for each in kept if inside.owner[each] == inside.owner[index]]
        if (np.linalg.norm(moves[:, others] - moves[:, [index]], axis=0) > APART).all():
            kept.append(index)
    return inside[np.array(kept, np.intp)]
