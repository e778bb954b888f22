"""Profile bounds on any target, by the method that suits the problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewd._types import Floats, Mask
from ewd.inference.profile import likelihood_ratio, region
from ewd.inference.profile.path import Paths
from ewd.inference.targets import Estimand, Target
from ewd.models.model import Relative
from ewd.search.climbing import local
from ewd.search.problem import Problem
from ewd.search.rows.points import Points
from ewd.search.supremum import Supremum

MOST_RESTARTS = 3
SIDES = (-1, 1)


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


class TracedRegion(Region):
    """For a family with no global search. The region may have several arms.

    So the paths of all the parameters are followed first, and together. Any point that they or the
    fit found inside the region starts a new path, if it lies beyond the bound found so far.
    """

    @np.errstate(all="ignore")
    def bounds(self, targets: Sequence[Target], sides: Sequence[int] = SIDES) -> Floats:
        (of_parameters, known), roles = self._parameters, self.problem.free
        if isinstance(targets[0], Estimand):
            rows = [roles.index(each.parameter.role) for each in targets]  # type: ignore[attr-defined]
            return of_parameters[np.ix_(rows, [SIDES.index(side) for side in sides])]
        signs = np.array(sides)[:, None]
        outward = self._outward(targets, sides, known)[0]
        for relative, limit in self._limits:
            if own := list(filter(None, (each.under(relative.model) for each in targets))):
                outward = np.fmax(outward, signs * limit.bounds(own, sides))
        return np.asarray(signs * outward)

    @cached_property
    def _parameters(self) -> tuple[Floats, Points]:
        """The bounds on every free parameter, and the points then known to be inside."""
        found, roles = self.found, self.problem.free
        known = Points.join(found.peaks, found.runaways)
        outward, known = self._outward(list(map(Estimand.of_role, roles)), SIDES, known)
        return np.array(SIDES)[:, None] * outward, known

    @cached_property
    def _cutoff(self) -> Floats:
        return likelihood_ratio.top_of(self.found).value - np.square(self.z) / 2

    @cached_property
    def _is_level(self) -> Mask:
        """For each runaway, whether it got as near to its boundary as rounding can tell."""
        problem = self.problem
        return local.has_levelled_off(problem.law, problem.batch, problem.held, self.found.runaways)

    @cached_property
    def _limits(self) -> list[tuple[Relative, Region]]:
        """The region goes on in the family's known limits, which a path can only approach."""
        regions = []
        for relative, problem in (each for each in self.problem.nested() if each[0].is_limit):
            found = problem.with_exact_limits(problem.solve(), np.inf)
            if ((room := found.best.value - self._cutoff) > 0).all():
                regions.append((relative, confidence_region(problem, found, np.sqrt(2 * room))))
        return regions

    def _outward(
        self, targets: Sequence[Target], sides: Sequence[int], known: Points
    ) -> tuple[Floats, Points]:
        """How far each target gets on each side; and the points then known to be inside."""
        count, cutoff = len(self.problem.batch), self._cutoff
        which, sign, sample = (
            each.ravel()
            for each in np.meshgrid(range(len(targets)), sides, range(count), indexing="ij")
        )
        z, reached = np.broadcast_to(self.z, count), np.full(len(sign), np.nan)
        known, tried = known[known.value > cutoff[known.sample]], np.full(len(sign), -np.inf)
        starts = known.highest(count)[sample]
        due = np.isfinite(starts.value) & (z[sample] > likelihood_ratio.NO_ROOM)
        for restart in range(1 + MOST_RESTARTS):
            furthest = Points.join(*(self._furthest(known, t, s) for t in targets for s in sides))
            reached[furthest.value == np.inf] = np.inf
            if restart:
                starts, due = furthest, furthest.value > np.fmax(reached, tried) + 1e-5
                tried = np.where(due, furthest.value, tried)
                # A path that was lost starts again, from another of the known points.
                is_lost = np.isnan(reached) & ~due & np.isfinite(furthest.value)
                starts = _moderate(known, count, restart)[sample].where(is_lost, starts)
                due = (due | is_lost) & (z[sample] > likelihood_ratio.NO_ROOM)
            if not (due := due & (reached != np.inf)).any():
                continue
            top, own = (cutoff + z**2 / 2)[sample[due]], z[sample[due]]
            paths = Paths(self.problem, targets, starts[due], which[due], sign[due], top, own)
            reached[due], ends = paths.follow()
            known = Points.join(known, ends[ends.value > cutoff[ends.sample]])
        # A target may be certain, or infinite all over the region, or have no room to move.
        is_fixed = np.isinf(furthest.value) | (z[sample] <= likelihood_ratio.NO_ROOM)
        is_fixed &= np.isin(sample, known.sample)
        reached = np.where(is_fixed & np.isnan(reached), furthest.value, reached)
        return reached.reshape(len(targets), len(sides), count), known

    def _furthest(self, known: Points, target: Target, side: int) -> Points:
        """For each sample, the outermost of these points. Its value is how far out it is."""
        law, facts = self.problem.law, self.problem.batch.facts
        points = known.copy()
        points.value = side * target.theta(law, known, facts.take(known.sample))[0]
        furthest = points.highest(len(facts.units))
        if isinstance(target, Estimand) and isinstance(index := target.parameter.role, int):
            furthest.value[self._reaches_end(index, side)] = np.inf
        return furthest

    def _reaches_end(self, index: int, side: int) -> Mask:
        """Whether the fit, or a known limit, shows a parameter at that end within the region."""
        found, parameter = self.found, self.problem.model.coordinates[index]
        reaches, end = np.zeros(len(self._cutoff), bool), parameter.value(side * np.inf)
        for relative, _ in self._limits:
            reaches |= relative.at.get(parameter.name, end) == end
        if (headings := found.headings) is not None:
            is_inside = (headings.value > self._cutoff[headings.sample]) & self._is_level
            reaches[headings.sample[is_inside & (found.running(headings)[index] == side)]] = True
        return reaches


def _moderate(known: Points, samples: int, rank: int) -> Points:
    """For each sample, the point that is that far down the order of their largest coordinates."""
    left = known.copy()
    left.value = -abs(known.coordinates).max(axis=0)
    for _ in range(rank - 1):
        left.value[left.value >= left.highest(samples).value[left.sample]] -= 1e9
    return left.highest(samples)
