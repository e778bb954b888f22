"""Profile bounds on a target that no constraint of the search can hold, such as the mean.

They are its extremes over the region where the likelihood is above the cutoff. That region is
walked one parameter at a time: each is held across its own profile interval, given those before.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.inference import likelihood_ratio
from ewd.inference.likelihood_ratio import Goals
from ewd.inference.targets import Estimand, Quantile, Target
from ewd.search import driver, zoom
from ewd.search.axis import Axis
from ewd.search.problem import Problem
from ewd.search.supremum import Supremum

LARGEST_SHAPE = 2e4  # which stands for the Frechet limit
FARTHEST = 15  # in theta: what stands for any other end that the data leave open
TOLERANCE = 1e-4  # between neighbours on the last grid, in units of the target's first step


@dataclass(frozen=True)
class Slices:
    """Problems with some parameters held, each with the cutoff of the region that it cuts."""

    problem: Problem
    cutoff: Floats
    is_inside: Mask

    @classmethod
    def whole(cls, problem: Problem, cutoff: Floats | float) -> Self:
        count = len(problem.batch)
        return cls(problem, np.broadcast_to(cutoff, count), np.ones(count, bool))

    def room(self) -> Floats:
        """How far the top of each slice is above its cutoff."""
        return self.problem.solve().highest.value - self.cutoff

    def span(
        self, target: Target, farthest: float = FARTHEST, depth: float | None = None
    ) -> tuple[Floats, Self]:
        """The target's interval in each slice, down to the cutoff or to `depth` below its top.

        An open end is put `farthest` from the estimate.
        """
        found = self.problem.solve()
        room = (
            found.highest.value - self.cutoff if depth is None else np.full(len(self.cutoff), depth)
        )
        found = self.problem.with_exact_limits(found, room.max()) if found.limits else found
        ends = likelihood_ratio.bounds(self.problem, found, [target], np.sqrt(2 * room.clip(0)))[0]
        is_inside = self.is_inside & (room > -1e-5) & ~np.isnan(ends).any(axis=0)
        if _is_shape(target):
            ends = ends.clip(-11 - np.log(found.batch.facts.units), LARGEST_SHAPE)
        else:
            centre = likelihood_ratio.estimates(found, target)
            centre = np.where(
                np.isfinite(centre), centre, ends[(centre < 0).astype(int), range(len(room))]
            )
            ends = np.where(np.isinf(ends), centre + farthest * np.sign(ends), ends)
        problem = self.problem.starting_at(found.highest)
        return np.where(is_inside, ends, 0), type(self)(problem, self.cutoff, is_inside)

    def take(self, slices: Indices) -> Self:
        return type(self)(self.problem.take(slices), self.cutoff[slices], self.is_inside[slices])

    def holding(self, target: Target, theta: Floats) -> Self:
        """Each slice again for every value in its row of `theta`."""
        many = self.take(np.repeat(np.arange(len(theta)), theta.shape[1]))
        return type(self)(target.holding(many.problem, theta.ravel()), many.cutoff, many.is_inside)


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
    if found.is_local:
        problem = problem.starting_at(found.best)
    rough = problem.roughly()
    walk = _Walk.of(rough, found if problem.summary is problem.batch else rough.solve(), goals, z)
    dimensions = len(problem.free) - 1
    axes: Floats = np.linspace(0, 1, 13 if dimensions < 3 else 5) + np.zeros(
        (len(goals.sign), dimensions, 1)
    )
    where, furthest = axes[..., 0], None
    if dimensions:
        step = goals.target.first_step(problem.batch.facts.take(goals.sample))
        where, furthest = zoom.highest(walk.furthest, axes, TOLERANCE * step)
    if furthest is None or problem.summary is not problem.batch:
        furthest = _Walk.of(problem, found, goals, z).furthest(where[..., None])[:, 0]
    return np.reshape(goals.sign * furthest, (len(targets), len(sides), -1))


@dataclass(frozen=True)
class _Walk:
    goals: Goals
    parameters: Sequence[Target]
    slices: Slices  # one for each goal
    first_span: Floats

    @classmethod
    def of(cls, problem: Problem, found: Supremum, goals: Goals, z: Floats | float) -> Self:
        # Near the Frechet limit a scale is out of range, and the median is not.
        parameters = [Quantile(0.5) if r == "scale" else Estimand.of_role(r) for r in problem.free]
        span, whole = Slices.whole(problem, found.best.value - z**2 / 2).span(parameters[0])
        return cls(goals, parameters, whole.take(goals.sample), span[:, goals.sample])

    def furthest(self, axes: Floats) -> Floats:
        """Outwards, for each goal, on a grid of angles across all parameters but the last."""
        count, (low, high), slices = len(axes), self.first_span, self.slices
        for index, parameter in enumerate(self.parameters[:-1]):
            # The region is round at its ends, where even steps in an angle crowd together.
            share = (1 - np.cos(np.pi * axes[:, index].repeat(len(low) // count, axis=0))) / 2
            if _is_shape(parameter):
                axis = Axis(slices.problem.held.reaches_frechet)
                theta = axis.shape(_between(axis.u(low), axis.u(high), share))
            else:
                theta = _between(low, high, share)
            (low, high), slices = slices.holding(parameter, theta).span(self.parameters[index + 1])
        edge = slices.holding(self.parameters[-1], np.column_stack([low, high]))
        goals = self.goals.take(np.repeat(np.arange(count), len(edge.cutoff) // count))
        law, facts, points = (
            edge.problem.law,
            edge.problem.batch.facts,
            edge.problem.solve().highest,
        )
        theta = goals.target.theta(law, points, facts)[0]
        if law.limits and (at_limit := points.shape > 0.99 * LARGEST_SHAPE).any():
            like = driver.frechet_like(law, points)  # type: ignore[arg-type]
            theta = np.where(at_limit, goals.target.theta(law.limits[1], like, facts)[0], theta)
        outward = np.where(edge.is_inside, goals.sign * theta, np.nan)
        return np.asarray(np.fmax.reduce(outward.reshape(count, -1, 2), axis=2))


def _is_shape(target: Target) -> bool:
    return isinstance(target, Estimand) and target.parameter.role == "shape"


def _between(low: Floats, high: Floats, share: Floats) -> Floats:
    return low[:, None] + share * (high - low)[:, None]
