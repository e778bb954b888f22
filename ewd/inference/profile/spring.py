"""Newton's method on a log-likelihood with a quadratic penalty, like a spring, on a target.

The spring ties the target to an aim. Whatever its stiffness, a maximum of the penalised
log-likelihood lies on the target's profile, and the spring's pull is the profile's slope there.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.inference.profile.differences import derivatives
from ewd.inference.targets import Target
from ewd.search.climbing import newton
from ewd.search.problem import Problem
from ewd.search.rows.points import Points
from ewd.search.rows.totals import totals

DIFFERENCE_STEP = 3e-3  # in standard errors, with the other coordinates held


@dataclass
class Expansion:
    """Points, with the log-likelihood and the outward target and two derivatives of each."""

    table: Floats  # that of Points
    loglik: Floats
    score: Floats
    hessian: Floats
    theta: Floats
    gradient: Floats
    bends: Floats

    def __getitem__(self, which: Any) -> Self:
        return type(self)(*(getattr(self, each.name)[..., which] for each in fields(self)))

    def __setitem__(self, which: Any, other: Self) -> None:
        for each in fields(self):
            getattr(self, each.name)[..., which] = getattr(other, each.name)

    def is_finite(self) -> Mask:
        return np.asarray(np.isfinite(self.hessian + self.bends).all(axis=(0, 1)))

    def penalised(self, aim: Floats, stiffness: Floats) -> Floats:
        return np.asarray(self.loglik - stiffness * (self.theta - aim) ** 2 / 2)

    def newton_step(self, aim: Floats, stiffness: Floats) -> tuple[Floats, Floats]:
        """On the penalised log-likelihood; with its decrement."""
        score = self.score + stiffness * (aim - self.theta) * self.gradient
        step = self._solve(aim, stiffness, score)
        return step, (step * score).sum(axis=0)

    def corrected(self, aim: Floats, stiffness: Floats, step: Floats) -> Floats:
        """With a second-order correction, so that a step follows the target's curved contour."""
        drift = np.einsum("in,ijn,jn->n", step, self.bends, step) / 2
        correction = self._solve(aim, stiffness, -stiffness * drift * self.gradient)
        is_small = abs(correction).max(axis=0) < abs(step).max(axis=0)
        return np.asarray(step + correction * is_small)

    def _solve(self, aim: Floats, stiffness: Floats, score: Floats) -> Floats:
        outer = self.gradient * self.gradient[:, None]
        hessian = self.hessian + stiffness * ((aim - self.theta) * self.bends - outer)
        return newton.ascent(hessian, score, 1e-12 * abs(score) + 1e-300)

    def standard_error(self) -> Floats:
        """Of the target; at most 1, as the point may be on a level ridge."""
        step = newton.ascent(self.hessian, self.gradient, 0 * self.gradient)
        error = np.sqrt((step * self.gradient).sum(axis=0))
        return np.asarray(np.where(error > 0, np.fmin(error, 1), 1))


def expand(
    problem: Problem,
    points: Points,
    moving: list[int],
    targets: Sequence[Target],
    numbers: Indices,
    signs: Floats,
) -> Expansion:
    """In the `moving` coordinates. Each point has the target of that number, on that side."""
    here, count = totals(problem.law, problem.batch, points), len(moving)
    curvatures = abs(here.hessian.diagonal().T) + is_logarithm(problem, points)
    steps = DIFFERENCE_STEP / np.sqrt(curvatures + 1e-300)
    theta, gradient = np.empty(len(points)), np.empty((count, len(points)))
    bends = np.empty((count, count, len(points)))
    for its, target in _grouped(targets, numbers):
        by_axis = {axis: steps[axis, its] for axis in moving}
        found = derivatives(problem, target, points[its], by_axis, signs[its])
        theta[its], gradient[:, its], bends[..., its] = found
    points.value = here.value
    loglik = here.value, here.score[moving], here.hessian[np.ix_(moving, moving)]
    return Expansion(points.table, *loglik, theta, gradient, bends)


def is_logarithm(problem: Problem, points: Points) -> Mask:
    """A column, by coordinate. A parameter of either sign has units of its own."""
    return np.array([[axis not in problem.law.signed] for axis in range(len(points.coordinates))])


def _grouped(targets: Sequence[Target], numbers: Indices) -> list[tuple[Mask, Target]]:
    """Targets that differ only in their probability or time are evaluated as one."""
    if len({each.at for each in targets}) > 1:
        at = np.array([each.at for each in targets])[numbers]
        return [(numbers >= 0, replace(targets[0], at=at))]
    return [(numbers == number, targets[number]) for number in np.unique(numbers)]
