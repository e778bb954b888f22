"""The two distributions that the EWD approaches as alpha tends to 0 and to infinity."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ewd._types import Floats
from ewd.distributions.base import Distribution
from ewd.distributions.doubles import Edges, Values, log_density_at_zero, scaled_range
from ewd.distributions.parameters import SCALE, Parameter
from ewd.generated import frechet_likelihood_numpy, power_likelihood_numpy
from ewd.numerics import working

DIGITS = 80  # the closed forms below cancel near their ends


@dataclass(frozen=True)
class PowerFunction(Distribution):
    """F(x) = (x/sigma)^c on (0, sigma]: the limit as alpha -> 0 with alpha beta -> c."""

    c: Values
    sigma: Values

    _family = "power"
    _roles = (Parameter("c", "slope"), SCALE)

    def _in_scipy(self, stats: Any) -> Any:
        return stats.powerlaw(self.c, scale=self.sigma)

    def _ordinary(self) -> tuple[Floats, Floats]:
        return scaled_range(np.array(-300), np.array(0), self.c, self.sigma)

    def _edges(self) -> Edges:
        at_zero = log_density_at_zero(self.c, np.log(self.sigma))
        return Edges(np.zeros(()), self.sigma, at_zero, np.array(np.inf))

    def _log_quantile(self, v: Floats) -> Floats:
        (w,) = power_likelihood_numpy.standard_quantile(v)
        return np.asarray(np.log(self.sigma) + w / self.c)

    def _last_time(self) -> Values:
        return self.sigma

    def _hazard_shape(self) -> str:
        return "increasing" if self.c >= 1 else "bathtub"

    def _moment(self, k: float) -> float:
        return float(np.power(self.sigma, k) * (self.c / (self.c + k)))

    def _variance(self) -> float:
        return float(np.square(self.sigma / (self.c + 1)) * (self.c / (self.c + 2)))

    def _residual_life(self, x: float) -> float:
        import mpmath as mp

        if not 0 < x < self.sigma:
            return 0.0 if x >= self.sigma else self._moment(1) - x
        with working.digits(DIGITS):
            c, log_ratio = mp.mpf(self.c), mp.log(mp.mpf(x) / self.sigma)
            mean_beyond = c / (c + 1) * mp.expm1((c + 1) * log_ratio) / mp.expm1(c * log_ratio)
            return float(self.sigma * mean_beyond - x)


@dataclass(frozen=True)
class Frechet(Distribution):
    """F(x) = exp(-(x/sigma)^-k): the limit as alpha -> inf with beta ln alpha -> k."""

    k: Values
    sigma: Values

    _family = "frechet"
    _roles = (Parameter("k", "slope"), SCALE)

    def _in_scipy(self, stats: Any) -> Any:
        return stats.invweibull(self.k, scale=self.sigma)

    def _ordinary(self) -> tuple[Floats, Floats]:
        return scaled_range(-np.log(100), np.array(300), self.k, self.sigma)

    def _edges(self) -> Edges:
        # Before w = -2000 every function has overflowed or vanished.
        start = np.exp(np.log(self.sigma) - 2000 / self.k) * (1 - 1e-12)
        return Edges(start, np.array(np.inf), np.array(-np.inf), np.array(-np.inf))

    def _log_quantile(self, v: Floats) -> Floats:
        (w,) = frechet_likelihood_numpy.standard_quantile(v)
        return np.asarray(np.log(self.sigma) + w / self.k)

    def _hazard_shape(self) -> str:
        return "unimodal"

    def _moment(self, k: float) -> float:
        return float(self._exact_moment(k))

    def _variance(self) -> float:
        with working.digits(DIGITS):
            return (
                float(self._exact_moment(2) - self._exact_moment(1) ** 2) if self.k > 2 else np.inf
            )

    def _residual_life(self, x: float) -> float:
        import mpmath as mp

        if self.k <= 1 or x == np.inf:
            return np.inf
        if not self.logcdf(x) > -200:
            return self._moment(1) - x
        with working.digits(DIGITS):
            t = (mp.mpf(x) / self.sigma) ** -self.k
            return float(self.sigma * mp.gammainc(1 - 1 / mp.mpf(self.k), 0, t) / -mp.expm1(-t) - x)

    def _exact_moment(self, order: float) -> Any:
        import mpmath as mp

        if order >= self.k:
            return mp.inf
        with working.digits(DIGITS):
            return mp.mpf(self.sigma) ** order * mp.gamma(1 - mp.mpf(order) / self.k)
