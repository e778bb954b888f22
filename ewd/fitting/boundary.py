"""A family's fit whose supremum lies at a boundary of its parameters."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewd.distributions.base import Distribution
from ewd.fitting.fitted import Fitted
from ewd.inference.targets import Target
from ewd.models.model import Relative
from ewd.search.problem import Problem


@dataclass(frozen=True, eq=False, repr=False)
class FittedAtBoundary(Fitted):
    """Either a climb levelled off there, or the family becomes a `relative`, which was fitted."""

    @property
    def relative(self) -> Relative | None:
        index = int(self.found.status[0]) - 2
        return self.model.nested[index] if index >= 0 else None

    @cached_property
    def params(self) -> dict[str, float]:
        """Limiting values; NaN for a parameter that has no effect there."""
        if self.relative is not None:
            own, at = self._of_relative.params, self.relative.at
            given = {name: own[v] if isinstance(v, str) else float(v) for name, v in at.items()}
            return {name: given.get(name, math.nan) for name in self.model.names}
        assert self.found.headings is not None
        running = self.found.running(self.found.headings.highest(1))[:, 0]
        return super().params | {
            each.name: float(each.value(side * np.inf))
            for each in self.model.free
            if (side := running[self.model.indices.get(each.name, -1)])
        }

    @cached_property
    @np.errstate(all="ignore")
    def log_params(self) -> dict[str, float]:
        return {name: float(np.log(self.params[name])) for name in super().log_params}

    @cached_property
    def life(self) -> Distribution:
        if self.relative is not None:
            return self._of_relative.life
        values = {each.name: float(each.value(self.thetas[each.name])) for each in self.model.free}
        return self.model.distribution(values | dict(self.model.fixed), self.thetas)

    def estimate(self, target: Target) -> float:
        return self._of_relative.estimate(target) if self.relative else super().estimate(target)

    @cached_property
    def _of_relative(self) -> Fitted:
        assert self.relative is not None
        model = self.relative.model
        problem = Problem.on(self.inference.problem.batch, model, self.inference.problem.summary)
        found = problem.solve()
        status = model.statuses[found.status[0]]
        kind = FittedAtBoundary if status == "boundary" else Fitted
        return kind(status, model, found.best, found.batch, self.data, problem, found)
