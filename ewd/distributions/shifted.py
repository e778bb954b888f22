"""A distribution that starts at a threshold."""

from dataclasses import dataclass
from math import comb
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats
from ewd.distributions.base import Distribution
from ewd.distributions.doubles import Values
from ewd.errors import InputError


@dataclass(frozen=True)
class Shifted(Distribution):
    """Nothing fails before `threshold`, and `life` is the distribution of the time after it."""

    life: Distribution
    threshold: float

    def __post_init__(self) -> None:
        vars(self)["_parameters"] = [np.asarray(self.threshold)]

    def to_scipy(self) -> Any:
        frozen = self.life.to_scipy()
        return frozen.dist(*frozen.args, **frozen.kwds, loc=self.threshold)

    def mean_residual_life(self, x: ArrayLike) -> Values:
        return self.life.mean_residual_life(arguments.reals(x, "x") - self.threshold)

    def hazard_turning_point(self) -> Values:
        point = self.life.hazard_turning_point()
        return None if point is None else point + self.threshold

    def _function(self, function: str, at: Any, digits: int | None) -> Values:
        if digits is not None:
            raise InputError("a distribution with a threshold is in doubles; leave out digits")
        if function in ("ppf", "isf"):
            return self.threshold + self.life._function(function, at, None)
        return self.life._function(function, arguments.reals(at, "x") - self.threshold, None)

    def _log_quantile(self, v: Floats) -> Floats:
        return np.asarray(np.logaddexp(np.log(self.threshold), self.life._log_quantile(v)))

    def _moment(self, k: float) -> float:
        if k % 1 or k > 50:
            return super()._moment(k)
        orders = range(int(k) + 1)
        parts = (comb(int(k), j) * self.threshold ** (k - j) * self.life._moment(j) for j in orders)
        return float(np.nansum(list(parts)))

    def _variance(self) -> float:
        return self.life._variance()

    def _hazard_shape(self) -> str:
        return self.life._hazard_shape()
