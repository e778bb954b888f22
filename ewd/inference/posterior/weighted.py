"""A posterior as weighted points, which give bounds on any target."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.inference.targets import Target
from ewd.search.problem import Problem
from ewd.search.rows.points import Points

NOT_LOCATED = "the posterior could not be located; use profile intervals"
AT_ONCE = 2000  # points; a mean takes hundreds of values at each


@dataclass(frozen=True)
class Posterior(ABC):
    """`points` are in the order of the `weights`, which add up to 1."""

    problem: Problem
    points: Points
    weights: Floats

    @abstractmethod
    def quantiles(self, target: Target, levels: Floats) -> tuple[Floats, Floats]:
        """Of theta, and the numerical error of each."""

    @abstractmethod
    def doubt(self, levels: Floats, theta: Floats, errors: Floats) -> str | None:
        """A warning, if the `quantiles` at a half and at two tails are not accurate enough."""

    @np.errstate(all="ignore")
    def values(self, target: Target) -> Floats:
        """theta at every point, with the weights' axes."""
        law, facts, count = self.problem.law, self.problem.batch.facts, len(self.points)
        pieces = (self.points[first : first + AT_ONCE] for first in range(0, count, AT_ONCE))
        values = np.hstack([target.theta(law, piece, facts)[0] for piece in pieces])
        return values.reshape(self.weights.shape)

    def centred_on(self, where: Floats, problem: Problem) -> Self:
        """For `problem`, in which covariates are measured from `where`."""
        return replace(self, problem=problem, points=self.points.centred_on(where))
