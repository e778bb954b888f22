"""From the search's coordinates to a model's parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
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
class Maximum:
    """A local maximum of the likelihood: in the interior, or at a limit of the family."""

    status: str
    fixed: Mapping[str, float]
    _point: Points
    _batch: Batch
    _model: Model = field(kw_only=True)

    @cached_property
    def loglik(self) -> float:
        """Without the combinatorial constant, such as n!/(n-r)!."""
        return float(self._point.value[0] + self._batch.facts.constant[self._point.sample[0]])

    @cached_property
    def log_params(self) -> dict[str, float]:
        """Of the positive parameters; finite at an interior maximum, even if alpha overflows."""
        positive = (p for p in self._model.parameters if (p.low, p.high) == (0, math.inf))
        return {p.name: self._thetas[p.name] * (-1 if p.falls else 1) for p in positive}

    @cached_property
    def params(self) -> dict[str, float]:
        """The model's parameters; at a limit, their limiting values."""
        params = {p.name: self.fixed.get(p.name) or self._value(p) for p in self._model.parameters}
        params |= self.fixed
        return params | ({"threshold": self._threshold} if self._model.has_threshold else {})

    @cached_property
    def distribution(self) -> Distribution:
        """At a limit, the limit's own distribution."""
        return Shifted(self._life, self._threshold) if self._model.has_threshold else self._life

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.status}, loglik {self.loglik:.6f}, {self.params}>"

    @cached_property
    def _life(self) -> Distribution:
        """From any threshold on."""
        if self._limit is None:
            params = {name: self.params[name] for name in self._model.names}
            return self._model.distribution(params, self._thetas)
        power, scale = parameters_of(self._limit.life)
        values = {power.name: float(self._point.slope[0]), scale.name: self._scale}
        return self._limit.life(**values | {k: v for k, v in self.fixed.items() if k in values})

    @cached_property
    def _limit(self) -> Limit | None:
        return self._model.limit(self.status)

    @property
    def _has_posterior(self) -> bool:
        return False

    @property
    def _law(self) -> Law:
        law, limit = self._model.law, self._limit
        return law.limits[self._model.limits.index(limit)] if limit else law

    @cached_property
    def _facts(self) -> Facts:
        facts = self._batch.facts
        return facts if len(self._batch) == 1 else facts.take(self._point.sample)

    @cached_property
    @np.errstate(all="ignore")
    def _thetas(self) -> dict[str, float]:
        """That of the scale is its logarithm."""
        law, at = self._law, self._point.coordinates[:, 0]
        shift = self._point.anchor[0] + math.log(self._facts.origin[0])
        return {
            each.name: float(law.theta(each.role, at)[0] + shift * (each.role == "scale"))
            for each in self._model.parameters
        }

    def _value(self, parameter: Parameter) -> float:
        theta = self._thetas[parameter.name]
        is_edge = self._limit is not None and parameter.role == "scale" and math.isfinite(theta)
        return self._scale if is_edge else float(parameter.value(theta))

    @property
    def _threshold(self) -> float:
        return float(self._facts.threshold[0])

    @property
    @np.errstate(all="ignore")
    def _scale(self) -> float:
        """Exactly the largest time, where the power limit's edge rests on it."""
        point = self._point
        return float((self._facts.origin * np.exp(point.anchor - point.offset / point.slope))[0])
