"""The posterior at given shapes, in coordinates where it is smooth and roughly normal.

They are ln slope, and the logarithm of the cumulative hazard at the latest time. The second puts
the sharp edge that a small alpha has there at infinity.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.inference.posterior.prior import log_prior
from ewd.models.law import OFFSET, SLOPE, StandardLaw, complement
from ewd.search.problem import Problem
from ewd.search.rows.batch import Batch
from ewd.search.rows.points import Points
from ewd.search.rows.sample import Rows
from ewd.search.rows.totals import logliks, totals

WIDEST = 1.5  # standard deviation of a coordinate, where the likelihood is flatter than the prior


@dataclass(frozen=True)
class Slices:
    """Near `modes`, the free coordinates are `centre` plus `axes` times standard normal ones."""

    problem: Problem
    law: StandardLaw
    modes: Points
    free: list[int]  # 0 for ln slope, and 1 for the hazard's logarithm
    centre: Floats  # (shapes, free)
    axes: Floats  # (shapes, free, free)
    log_prior: Floats

    @classmethod
    def at(cls, problem: Problem, shapes: Floats | None) -> Self:
        """`problem` has one sample. Without `shapes`, it holds its own."""
        law, copies = problem.standard_law, problem.roughly()
        if problem.held.scale is None:
            steadied = _with_survivor(copies.batch)
            copies = replace(copies, batch=steadied, summary=steadied)
        if shapes is not None:
            copies = copies.take(np.zeros(len(shapes), np.intp)).holding("shape", shapes)
        modes = copies.solve().highest
        free = [index - SLOPE for index in copies.held.free(law.size)]
        log_slope = law.call("log_slope", at=modes.coordinates)
        log_hazard = law.log_cumulative_hazard(-modes.anchor, modes.coordinates)
        centre = np.array([log_slope[0], log_hazard[0]])[free].T
        gradients = np.array([log_slope[-2:], log_hazard[-2:]])
        jacobian = gradients[np.ix_(free, free)].transpose(2, 0, 1)
        line = np.array(free, np.intp) + SLOPE - law.first
        hessian = totals(law, copies.batch, modes).hessian[np.ix_(line, line)].T
        scaled = hessian / jacobian.diagonal(0, 1, 2)[..., None]
        is_lost = ~np.isfinite(modes.value + scaled.sum(axis=(1, 2)) + centre.sum(axis=1))
        jacobian[is_lost], hessian[is_lost], centre[is_lost] = np.eye(len(free)), 0, 0
        back = np.linalg.inv(jacobian)
        values, vectors = np.linalg.eigh(-back.swapaxes(1, 2) @ hessian @ back)
        covariance = vectors / values.clip(WIDEST**-2)[:, None] @ vectors.swapaxes(1, 2)
        prior = np.zeros(1) if shapes is None else log_prior(law, shapes)
        modes.owner = 0
        axes = np.linalg.cholesky(covariance)
        return cls(problem, law, modes, free, centre, axes, np.where(is_lost, -np.inf, prior))

    def at_deviates(self, deviates: Floats) -> Points:
        """For (free, points) of them at every shape. A value is the log density in the deviates."""
        count, law = deviates.shape[1], self.law
        index = np.repeat(np.arange(len(self.modes)), count)
        points = self.modes[index]
        moved = (self.centre[..., None] + self.axes @ deviates).swapaxes(0, 1)
        log_stretch = np.log(self.axes.diagonal(0, 1, 2)).sum(axis=1)[index]
        if 0 in self.free:
            points.slope = np.exp(moved[0].ravel())
        if 1 in self.free:
            points.offset = law.quantile(complement(moved[-1].ravel()), points.shape)
            by_offset = law.log_cumulative_hazard(0 * points.slope, points.coordinates)[-1]
            log_stretch -= np.log(points.slope * by_offset)
        density = self._loglik(points, index) + log_stretch + self.log_prior[index]
        points.value = np.where(density < np.inf, density, -np.inf)
        return points

    def _loglik(self, points: Points, index: np.ndarray) -> Floats:
        """On any summary, with what that misses added as a quadratic about each mode."""
        law, problem = self.law, self.problem
        loglik = logliks(law, problem.summary, points)
        if problem.summary is problem.batch:
            return loglik
        whole, short = (totals(law, b, self.modes) for b in (problem.batch, problem.summary))
        step = (points.coordinates - self.modes.coordinates[:, index])[SLOPE : OFFSET + 1]
        score, hessian = (whole.score - short.score)[-2:], (whole.hessian - short.hessian)[-2:, -2:]
        slope = score[:, index] + (hessian[..., index] * step).sum(axis=1) / 2
        return np.asarray(loglik + (whole.value - short.value)[index] + (slope * step).sum(axis=0))


def _with_survivor(batch: Batch) -> Batch:
    """A pseudo-survivor at the latest time moves the mode as the coordinates' Jacobian does."""
    survivor = Rows(np.zeros((1, 1)), np.ones((1, 1)))
    facts = batch.facts._replace(last_failures=0 * batch.facts.last_failures)
    if (own := batch.kinds.get("right")) is not None:
        late = None if own.watched is None else np.append(own.watched, [[np.inf]], axis=1)
        y, weight = np.append(own.y, [[0]], axis=1), np.append(own.weight, [[1]], axis=1)
        survivor = Rows(y, weight, None, late)
    return Batch(batch.kinds | {"right": survivor}, facts)
