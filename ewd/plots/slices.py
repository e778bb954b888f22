"""Cut the likelihood along one parameter after another, to lay a mesh over its ridge."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.inference.profile import likelihood_ratio
from ewd.inference.targets import Target
from ewd.search.problem import Problem


@dataclass(frozen=True)
class HeldCopies:
    """Copies of one sample, with some parameters held. `top` is the log-likelihood of its fit."""

    problem: Problem
    top: float

    def drops(self) -> Floats:
        return self.problem.solve().highest.value - self.top

    def span(self, target: Target, depth: float) -> tuple[Floats, Self]:
        """The target's interval in each slice, with an open end put some way beyond the other."""
        found = self.problem.with_exact_limits(self.problem.solve(), depth)
        ends = likelihood_ratio.bounds(self.problem, found, [target], np.sqrt(2 * depth))[0]
        centre = likelihood_ratio.estimates(found, target)
        known = np.where(np.isfinite(ends), ends, np.where(np.isfinite(centre), centre, ends[::-1]))
        ends = np.where(np.isfinite(ends), ends, known + np.array([[-6], [6]]))
        return ends, type(self)(self.problem.starting_at(found.highest), self.top)

    def holding(self, target: Target, theta: Floats) -> Self:
        """Each slice again for every value in its row of `theta`."""
        many = self.problem.take(np.repeat(np.arange(len(theta)), theta.shape[1]))
        return type(self)(target.holding(many, theta.ravel()), self.top)
