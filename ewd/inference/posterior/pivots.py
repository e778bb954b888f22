"""Coordinates in which a regression's posterior is roughly normal, and barely moves with the shape.

In order, and leaving out what is held:

- the shape's normal score under its prior;
- the logarithm of the distance in y from a lower quantile to an upper one;
- the upper quantile's y, and each covariate's effect on it. These are pivots: they are measured
  from an estimate, in units of that distance.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.errors import ConvergenceError
from ewd.inference.posterior.prior import prior_cdf
from ewd.inference.posterior.weighted import NOT_LOCATED
from ewd.models.law import StandardLaw
from ewd.search.problem import Problem
from ewd.search.rows.points import Points
from ewd.search.rows.totals import logliks, totals
from ewd.search.scan.starts import Starts

WIDEST = 1.5  # standard deviation of a coordinate, where the likelihood is flatter than the prior
LARGEST_START = 50  # a shape past which the Hessian loses its digits
SHAPES = (-4, -0.5, 2, 15)  # spread through the prior
NEGLIGIBLE = 15  # a drop in log-likelihood past which a mode gets no draws
DIFFERENCE_STEP = 1e-6  # for a Jacobian by central differences


@dataclass(frozen=True)
class Pivots:
    """`levels` are ln(-ln F) at the two quantiles. `modes` are fits at a few shapes, best first."""

    problem: Problem
    law: StandardLaw
    levels: Floats
    modes: Points

    @classmethod
    def about(cls, problem: Problem, shape: float) -> Self:
        """`shape` is a first guess at it, if it is free."""
        law, batch, copies = problem.standard_law, problem.batch, problem
        if problem.held.shape is None:
            # Below this the likelihood has a corner at its top, and no useful curvature.
            least = min(np.log(2 * (1 + batch.covariates) / batch.facts.units[0]), -1)
            shapes = np.unique(np.clip([shape, *SHAPES], least, LARGEST_START))
            copies = problem.take(np.zeros(len(shapes), np.intp)).holding("shape", shapes)
        modes = copies.solve().highest
        modes = modes[np.argsort(-modes.value)]
        if not np.isfinite(modes.value[0]):
            raise ConvergenceError(NOT_LOCATED)
        modes.owner = 0
        levels = Starts.of(batch, problem.held, problem.positions).v
        return cls(problem, law, levels, modes[modes.value > modes.value[0] - NEGLIGIBLE])

    def points(self, pivots: Floats) -> tuple[Points, Floats]:
        """For (coordinates, points) of them; with the logarithm of the prior's density there."""
        from scipy.special import ndtr

        held, rest = self.problem.held, pivots
        points, log_prior = self.modes[np.zeros(pivots.shape[1], np.intp)], 0.0
        if held.shape is None:
            shapes, cdf = prior_cdf(self.law)
            points.shape = np.interp(ndtr(rest[0]), cdf, shapes)
            log_prior, rest = -(rest[0] ** 2) / 2, rest[1:]
        low, high = self._quantiles(points.shape if held.shape is None else held.shape)
        if held.slope is None:
            points.slope, rest = (high - low) / np.exp(rest[0]), rest[1:]
        distance = (high - low) / points.slope
        upper, *shifts = self._place(self.modes[:1]) + rest * distance
        points.offset = high - points.slope * upper
        points.effects = points.slope * np.reshape(shifts, points.effects.shape)
        return points, log_prior + len(rest) * np.log(distance)

    def log_density(self, pivots: Floats) -> Floats:
        points, log_prior = self.points(pivots)
        density = logliks(self.law, self.problem.batch, points) + log_prior
        return np.where(density < np.inf, density, -np.inf)

    def laplace(self, mode: Points) -> tuple[Floats, Floats]:
        """One of the modes in these coordinates, and a covariance from the Hessian there."""
        from scipy.special import ndtri

        law, held, outer = self.law, self.problem.held, []
        low, high = self._quantiles(mode.shape)
        distance = (high - low) / mode.slope
        if held.shape is None:
            outer.append(ndtri(np.interp(mode.shape, *prior_cdf(law))))
        if held.slope is None:
            outer.append(np.log(distance))
        pivots = np.vstack([*outer, (self._place(mode) - self._place(self.modes[:1])) / distance])
        ahead, behind = (
            self.points(pivots + step * np.eye(len(pivots)))[0].coordinates[law.first :]
            for step in (DIFFERENCE_STEP, -DIFFERENCE_STEP)
        )
        jacobian = (ahead - behind) / (2 * DIFFERENCE_STEP)
        precision = -jacobian.T @ totals(law, self.problem.batch, mode).hessian[..., 0] @ jacobian
        precision[0, 0] += held.shape is None  # the prior's
        values, vectors = np.linalg.eigh(precision)
        return pivots[:, 0], vectors / abs(values).clip(WIDEST**-2) @ vectors.T

    def _place(self, mode: Points) -> Floats:
        """The upper quantile's y, and how far each covariate lowers it."""
        upper = self._quantiles(mode.shape)[1] - mode.offset
        return np.asarray(np.vstack([upper, mode.effects]) / mode.slope)

    def _quantiles(self, shapes: Floats) -> Floats:
        return self.law.quantile(self.levels, shapes)
