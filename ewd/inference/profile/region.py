"""Profile bounds on a target that no constraint of the search can hold, such as the mean.

They are its extremes over the region where the likelihood is above the cutoff. At one shape
Newton pushes the target outwards, behind a barrier at the cutoff that is then taken away.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ewd._types import Floats, Indices
from ewd.inference.profile import likelihood_ratio
from ewd.inference.profile.likelihood_ratio import NO_ROOM, Goals
from ewd.inference.targets import Estimand, Target
from ewd.models.law import OFFSET, SLOPE, StandardLaw
from ewd.search import zoom
from ewd.search.climbing import newton
from ewd.search.problem import Problem
from ewd.search.rows.points import Points
from ewd.search.rows.totals import Totals, totals
from ewd.search.scan.axis import Axis
from ewd.search.supremum import Supremum

LARGEST_SHAPE = 2e4
TOLERANCE = 1e-4  # between neighbouring shapes, in units of the target's first step
LAST_GAP = 5e-3  # the share of the way to the cutoff that is left to extrapolation
MOST_STAGES = 12
FARTHEST = 100  # in theta: further from the start than this, a bound is as good as none


@np.errstate(all="ignore")
def bounds(
    problem: Problem,
    found: Supremum,
    targets: Sequence[Target],
    z: Floats | float,
    sides: Sequence[int] = (-1, 1),
) -> Floats:
    """As `likelihood_ratio.bounds`."""
    goals = Goals.of(targets, sides, len(problem.batch))
    cutoff = (found.best.value - z**2 / 2)[goals.sample]
    lanes = problem.take(goals.sample)
    if found.limits:
        furthest = _over_shapes(problem, found, goals, z)
        frechet = replace(lanes, law=found.laws[2])
        furthest = np.fmax(furthest, _pushed(frechet, found.limits[1][goals.sample], cutoff, goals))
    else:
        furthest = _pushed(lanes, found.best[goals.sample], cutoff, goals)
    return np.reshape(goals.sign * furthest, (len(targets), len(sides), -1))


def _over_shapes(problem: Problem, found: Supremum, goals: Goals, z: Floats | float) -> Floats:
    """The best shape is sought on any summary. A tiny alpha stands for the power limit."""
    rough, axis = problem.from_one_start(found).roughly(), Axis(problem.held.reaches_frechet)
    is_rough = rough.batch is not problem.batch or rough.one_start_only
    seen = rough.with_exact_limits(rough.solve(), float(np.max(z)) ** 2) if is_rough else found
    span = likelihood_ratio.bounds(rough, seen, [Estimand.of_role("shape")], z)[0]
    span = np.nan_to_num(span).clip(-12 - np.log(found.batch.facts.units), LARGEST_SHAPE)
    low, high = axis.u(span[:, goals.sample, None])

    def furthest(angles: Floats, whole: Problem = rough, top: Supremum = seen) -> Floats:
        # The region is round at its ends, where even steps in an angle crowd together.
        shapes = axis.shape(low + (high - low) * (1 - np.cos(np.pi * angles)) / 2)
        own = goals.take(np.repeat(np.arange(len(shapes)), shapes.shape[1]))
        lanes = whole.take(own.sample).holding("shape", shapes.ravel())
        cutoff = (top.best.value - z**2 / 2)[own.sample]
        return _pushed(lanes, lanes.solve().highest, cutoff, own).reshape(shapes.shape)

    angles = np.linspace(0, 1, 13) + np.zeros((len(goals.sign), 1))
    step = goals.target.first_step(found.batch.facts.take(goals.sample))
    where, values = zoom.highest(furthest, angles, TOLERANCE * step)
    return furthest(where[:, None], problem, found)[:, 0] if is_rough else values


def _pushed(lanes: Problem, tops: Points, cutoff: Floats, goals: Goals) -> Floats:
    """How far outwards the target gets in each lane; NaN if its top is below the cutoff."""
    tops = tops.copy()
    tops.owner = np.arange(len(tops))
    push, room = _Push(lanes, cutoff, goals, _nudges(lanes, tops)), tops.value - cutoff
    furthest = np.where(room > -1e-5, push.outward(tops), np.nan)
    if (is_infinite := np.isneginf(furthest) & (room > NO_ROOM)).any():
        tops[is_infinite] = _steepest(lanes, tops[is_infinite], room[is_infinite])
    start = push.outward(tops)
    active = np.flatnonzero(np.isfinite(start) & (room > NO_ROOM**2))
    push.softness[active] = push.standard_error(tops[active]) * np.sqrt(room[active]) / 4
    for _ in range(MOST_STAGES):
        if not len(active):
            break
        tops[active] = reached = newton.climb(
            lanes.law, lanes.batch, lanes.held, tops[active], _is_centred, push.objective
        )
        # What is left of the way is as long as the barrier is soft.
        furthest[active] = (outward := push.outward(reached)) + push.softness[active]
        push.is_unbounded[active] |= outward > FARTHEST + start[active].clip(0)
        gap = totals(lanes.law, lanes.batch, reached).value - cutoff[active]
        shrink = np.clip(LAST_GAP * room[active] / gap / 1.5, 0.02, 0.5)
        push.softness[active] *= shrink
        push.next_gap[active] = np.where(gap < room[active] / 2, gap * shrink, np.inf)
        active = active[(gap > LAST_GAP * room[active]) & ~push.is_unbounded[active]]
    return np.where(push.is_unbounded, np.inf, furthest)


@dataclass
class _Push:
    """Maximises outward theta / `softness` + ln(log-likelihood - `cutoff`)."""

    lanes: Problem
    cutoff: Floats
    goals: Goals
    nudges: dict[int, Floats]  # for differences in each coordinate that moves the target

    def __post_init__(self) -> None:
        self.softness, self.next_gap = np.full((2, len(self.cutoff)), np.inf)
        self.is_unbounded = np.zeros(len(self.cutoff), bool)
        self.own = np.array(list(self.nudges), np.intp) - self.lanes.law.first

    def standard_error(self, tops: Points) -> Floats:
        """Roughly, and kept near the target's usual one, as the top may rest on a wall."""
        law, usual = self.lanes.law, self.goals.target.first_step(self.lanes.batch.facts)
        moving = np.array(newton.moving_coordinates(law, self.lanes.held, tops)) - law.first
        here = totals(law, self.lanes.batch, tops)
        gradient = np.zeros(here.score.shape)
        gradient[self.own] = self._differences(tops, tops.sample)[1]
        step = newton.ascent(here.hessian[np.ix_(moving, moving)], gradient[moving], 0 * here.score)
        error = np.sqrt((step * gradient[moving]).sum(axis=0))
        return np.asarray(np.fmin(np.fmax(error, usual[tops.sample] / 10), 1e6))

    def outward(self, points: Points) -> Floats:
        goals, facts = self.goals.take(points.sample), self.lanes.batch.facts.take(points.sample)
        return np.asarray(goals.sign * goals.target.theta(self.lanes.law, points, facts)[0])

    def objective(self, points: Points, here: Totals) -> Totals:
        lane, gap = points.sample, here.value - self.cutoff[points.sample]
        score = here.score / gap
        # With the curvature of where it is going, a step does not overshoot the barrier.
        hessian = (here.hessian - here.score * score[:, None]) / np.minimum(
            gap, self.next_gap[lane]
        )
        theta, gradient, curvature = self._differences(points, lane)
        score[self.own] += gradient / self.softness[lane]
        hessian[np.ix_(self.own, self.own)] += curvature / self.softness[lane]
        value = theta / self.softness[lane] + np.log(gap)
        self.is_unbounded[lane] |= value == np.inf
        is_over = self.is_unbounded[lane]  # then a level peak ends the climb
        level = -np.eye(len(score))[..., None]
        return Totals(
            np.where(is_over, 1e300, value),
            np.where(is_over, 0, score),
            np.where(is_over, level, hessian),
        )

    def _differences(self, points: Points, lane: Indices) -> tuple[Floats, Floats, Floats]:
        """Central ones, in one batch."""
        count, eye = len(self.nudges), np.eye(len(self.nudges))
        pairs = list(combinations(range(count), 2))
        moves = np.array([*eye, *(eye[i] + eye[j] for i, j in pairs)])
        moves = np.concatenate([np.zeros((1, count)), moves, -moves])
        steps = np.array([nudge[lane] for nudge in self.nudges.values()])
        around = points[np.tile(np.arange(len(points)), len(moves))]
        around.coordinates[list(self.nudges)] += np.hstack(list(moves[..., None] * steps))
        centre, *rest = self.outward(around).reshape(len(moves), -1)
        ahead, behind = np.split(np.array(rest), 2)
        bends = ahead + behind - 2 * centre
        curvature = bends[:count] * eye[..., None]
        for (i, j), bend in zip(pairs, bends[count:], strict=True):
            curvature[i, j] = curvature[j, i] = (bend - bends[i] - bends[j]) / 2
        # Next to a point where the target is infinite, it is as good as infinite.
        centre = np.where((np.array(rest) == np.inf).any(axis=0), np.inf, centre)
        return centre, (ahead - behind)[:count] / (2 * steps), curvature / (steps * steps[:, None])


def _nudges(lanes: Problem, tops: Points) -> dict[int, Floats]:
    moving = newton.moving_coordinates(lanes.law, lanes.held, tops)
    if isinstance(lanes.law, StandardLaw):
        sizes = {SLOPE: tops.slope, OFFSET: tops.slope * lanes.batch.facts.spread / 4}
        return {index: 1e-4 * size for index, size in sizes.items() if index in moving}
    curvatures = abs(totals(lanes.law, lanes.batch, tops).hessian.diagonal().T)
    return {index: 1e-2 / np.sqrt(curvatures[index] + 1e-300) for index in moving}


def _steepest(lanes: Problem, tops: Points, room: Floats) -> Points:
    """Where a mean is infinite at the top: the point of the region with the lightest tail."""
    own = lanes.take(tops.sample)
    if not isinstance(own.law, StandardLaw) or own.held.slope is not None:
        return tops
    own = own.holding("shape", tops.shape)
    slope = Estimand.of_role("slope")
    theta = likelihood_ratio.bounds(own, own.solve(), [slope], np.sqrt(1.99 * room), [1])[0, 0]
    steepest = slope.holding(own, theta).solve().highest
    steepest.owner = tops.owner
    return steepest


def _is_centred(target: Points, decrement: Floats) -> np.ndarray:
    return np.asarray(decrement < 1e-4)
