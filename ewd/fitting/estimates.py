"""From the search's coordinates to the paper's parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ewd.distributions.base import Distribution
from ewd.distributions.limits import Frechet, PowerFunction
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.models import PARAMETERS
from ewd.search.batch import Batch
from ewd.search.points import Points


@dataclass(frozen=True, eq=False, repr=False)
class Maximum:
    """A local maximum of the likelihood: in the interior, or at a limit of the family."""

    status: str
    fixed: Mapping[str, float]
    _point: Points
    _batch: Batch

    @cached_property
    def loglik(self) -> float:
        """Without the combinatorial constant, such as n!/(n-r)!."""
        return float(self._point.value[0] + self._batch.facts.constant[self._point.sample[0]])

    @cached_property
    def log_params(self) -> dict[str, float]:
        """Finite at any interior maximum, even where alpha overflows."""
        log_sigma = math.log(self._origin) + self._log_scale
        logs = {
            "interior": (float(self._point.shape[0]), math.log(self._slope), log_sigma),
            "power_limit": (-math.inf, math.inf, log_sigma),
            "frechet_limit": (math.inf, -math.inf, -math.inf),
        }[self.status]
        return dict(zip(PARAMETERS, logs, strict=True))

    @cached_property
    def params(self) -> dict[str, float]:
        """alpha, beta and sigma; at a limit, their limiting values."""
        params = {name: _exp(value) for name, value in self.log_params.items()}
        if self.status == "power_limit":
            params["sigma"] = self._scale
        return params | dict(self.fixed)

    @cached_property
    def distribution(self) -> Distribution:
        """At a limit, the limit's own distribution."""
        if self.status != "interior":
            limit = PowerFunction if self.status == "power_limit" else Frechet
            return limit(self._slope, self.fixed.get("sigma", self._scale))
        if all(1e-300 < value < 1e300 for value in self.params.values()):
            return ExponentiatedWeibull(**self.params)
        logs = self.log_params
        return ExponentiatedWeibull._from_logs(logs["alpha"], self.params["beta"], logs["sigma"])

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.status}, loglik {self.loglik:.6f}, {self.params}>"

    @property
    def _origin(self) -> float:
        return float(self._batch.facts.origin[self._point.sample[0]])

    @property
    def _slope(self) -> float:
        return float(self._point.slope[0])

    @property
    def _log_scale(self) -> float:
        return float(self._point.pivot[0] - self._point.offset[0] / self._point.slope[0])

    @property
    def _scale(self) -> float:
        """Exactly the largest time, where the power limit's edge rests on it."""
        return self._origin * _exp(self._log_scale)


def _exp(value: float) -> float:
    try:
        return math.exp(value)
    except OverflowError:
        return math.inf
