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
from ewd.models.law import StandardLaw
from ewd.search.likelihood import logliks, totals
from ewd.search.points import Points
from ewd.search.problem import Problem
from ewd.search.starts import Starts

WIDEST = 1.5  # standard deviation of a coordinate, where the likelihood is flatter than the prior
LARGEST_START = 50  # a shape past which the Hessian loses its digits
NUDGE = 1e-6


@dataclass(frozen=True)
class Pivots:
    """`levels` are ln(-ln F) at the two quantiles, and `mode` is the estimate."""

    problem: Problem
    law: StandardLaw
    levels: Floats
    mode: Points

    @classmethod
    def about(cls, problem: Problem, shape: float) -> Self:
        """About the best fit at `shape`, or at the nearest shape where the likelihood is smooth."""
        law, batch, held = problem.law, problem.batch, problem
        assert isinstance(law, StandardLaw)
        if problem.held.shape is None:
            least = min(np.log(3 * (1 + batch.covariates) / batch.facts.units[0]), 0)
            held = problem.holding("shape", np.clip([shape], least, LARGEST_START))
        mode = held.solve().highest
        if not np.isfinite(mode.value[0]):
            raise ConvergenceError("the posterior could not be located; use profile intervals")
        return cls(problem, law, Starts.of(batch, held.held, problem.positions).v, mode)

    def points(self, pivots: Floats) -> tuple[Points, Floats]:
        """For (coordinates, points) of them; with the logarithm of the prior's density there."""
        from scipy.special import ndtr

        held, rest = self.problem.held, pivots
        points, log_prior = self.mode[np.zeros(pivots.shape[1], np.intp)], 0.0
        if held.shape is None:
            shapes, cdf = prior_cdf(self.law)
            points.shape = np.interp(ndtr(rest[0]), cdf, shapes)
            log_prior, rest = -(rest[0] ** 2) / 2, rest[1:]
        low, high = self._quantiles(points.shape if held.shape is None else held.shape)
        if held.slope is None:
            points.slope, rest = (high - low) / np.exp(rest[0]), rest[1:]
        distance = (high - low) / points.slope
        upper, *shifts = self._place + rest * distance
        points.offset = high - points.slope * upper
        points.effects = points.slope * np.reshape(shifts, points.effects.shape)
        return points, log_prior + len(rest) * np.log(distance)

    def log_density(self, pivots: Floats) -> Floats:
        points, log_prior = self.points(pivots)
        density = logliks(self.law, self.problem.batch, points) + log_prior
        return np.where(density < np.inf, density, -np.inf)

    def laplace(self) -> tuple[Floats, Floats]:
        """The mode in these coordinates, and a covariance from the Hessian there."""
        from scipy.special import ndtri

        law, held, mode, centre = self.law, self.problem.held, self.mode, []
        if held.shape is None:
            shapes, cdf = prior_cdf(law)
            centre.append(ndtri(np.interp(mode.shape, shapes, cdf)))
        if held.slope is None:
            low, high = self._quantiles(mode.shape)
            centre.append(np.log((high - low) / mode.slope))
        pivots = np.vstack([*centre, 0 * self._place])
        ahead, behind = (
            self.points(pivots + step * np.eye(len(pivots)))[0].coordinates[law.first :]
            for step in (NUDGE, -NUDGE)
        )
        jacobian = (ahead - behind) / (2 * NUDGE)
        precision = -jacobian.T @ totals(law, self.problem.batch, mode).hessian[..., 0] @ jacobian
        precision[0, 0] += held.shape is None
        values, vectors = np.linalg.eigh(precision)
        return pivots[:, 0], vectors / abs(values).clip(WIDEST**-2) @ vectors.T

    @property
    def _place(self) -> Floats:
        """The upper quantile's y at the mode, and how far each covariate lowers it."""
        mode = self.mode
        return np.vstack([self._quantiles(mode.shape)[1] - mode.offset, mode.effects]) / mode.slope

    def _quantiles(self, shapes: Floats) -> Floats:
        return self.law.quantile(self.levels, shapes)
