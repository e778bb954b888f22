"""From the search's coordinates to a model's parameters."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewd.distributions.base import Distribution
from ewd.distributions.internal import parameters_of
from ewd.distributions.parameters import Parameter
from ewd.distributions.shifted import Shifted
from ewd.models.law import Law
from ewd.models.model import Limit, Model
from ewd.search.rows.batch import Batch
from ewd.search.rows.points import Points
from ewd.search.rows.sample import Facts


@dataclass(frozen=True, eq=False, repr=False)
class Optimum:
    """The inside of a `Maximum`: one `point` of the search, for one sample of the `batch`."""

    status: str
    model: Model
    point: Points
    batch: Batch

    @cached_property
    def loglik(self) -> float:
        return float(self.point.value[0] + self.batch.facts.constant[self.point.sample[0]])

    @cached_property
    def log_params(self) -> dict[str, float]:
        positive = (p for p in self.model.parameters if (p.low, p.high) == (0, math.inf))
        return {p.name: self.thetas[p.name] * (-1 if p.falls else 1) for p in positive}

    @cached_property
    def params(self) -> dict[str, float]:
        params = {p.name: self._value(p) for p in self.model.parameters}
        return params | ({"threshold": self.threshold} if self.model.has_threshold else {})

    @cached_property
    def distribution(self) -> Distribution:
        return Shifted(self.life, self.threshold) if self.model.has_threshold else self.life

    @cached_property
    def life(self) -> Distribution:
        """From any threshold on."""
        if self.limit is None:
            params = {name: self.params[name] for name in self.model.names}
            return self.model.distribution(params, self.thetas)
        power, scale = parameters_of(self.limit.life)
        values = {power.name: float(self.point.slope[0]), scale.name: self._scale}
        return self.limit.life(
            **values | {k: v for k, v in self.model.fixed.items() if k in values}
        )

    @cached_property
    def limit(self) -> Limit | None:
        return self.model.limit(self.status)

    @property
    def is_peak(self) -> bool:
        """Rather than a limit, or a threshold at an end of its range."""
        return self.status == self.model.statuses[0]

    @property
    def _law(self) -> Law:
        law, limit = self.model.law, self.limit
        return law.limits[self.model.limits.index(limit)] if limit else law

    @cached_property
    def facts(self) -> Facts:
        facts = self.batch.facts
        return facts if len(self.batch) == 1 else facts.take(self.point.sample)

    @cached_property
    @np.errstate(all="ignore")
    def thetas(self) -> dict[str, float]:
        """That of the scale is its logarithm."""
        law, at = self._law, self.point.coordinates[:, 0]
        shift = self.point.anchor[0] + math.log(self.facts.origin[0])
        return {
            each.name: float(law.theta(each.role, at)[0] + shift * (each.role == "scale"))
            for each in self.model.parameters
        }

    def _value(self, parameter: Parameter) -> float:
        if parameter.name in self.model.fixed:
            return self.model.fixed[parameter.name]
        theta = self.thetas[parameter.name]
        is_edge = self.limit is not None and parameter.role == "scale" and math.isfinite(theta)
        return self._scale if is_edge else float(parameter.value(theta))

    @property
    def threshold(self) -> float:
        return float(self.facts.threshold[0])

    @property
    @np.errstate(all="ignore")
    def _scale(self) -> float:
        """Exactly the largest time, where the power limit's edge rests on it."""
        point = self.point
        return float((self.facts.origin * np.exp(point.anchor - point.offset / point.slope))[0])
