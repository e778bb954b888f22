"""The exponentiated Weibull distribution."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from ewd._types import Floats
from ewd.distributions import moments
from ewd.distributions.base import Distribution, hazard_shape
from ewd.distributions.doubles import Edges, Values, log_density_at_zero, scaled_range
from ewd.distributions.parameters import SCALE, Parameter
from ewd.errors import InputError
from ewd.generated.ewd_likelihood_numpy import standard_quantile
from ewd.numerics import working

LARGEST_LOG = 700  # exp of this, and of its negative, is an ordinary double


@dataclass(frozen=True)
class ExponentiatedWeibull(Distribution):
    """F(x) = (1 - exp(-(x/sigma)^beta))^alpha, for x > 0."""

    alpha: Values
    beta: Values
    sigma: Values

    _family = "ewd"
    _roles = (Parameter("alpha", "shape"), Parameter("beta", "slope"), SCALE)

    @classmethod
    def _fitted(cls, params: Mapping[str, float], thetas: Mapping[str, float]) -> Self:
        """It works even where alpha shows as inf or sigma as 0."""
        log_alpha, beta, log_sigma = thetas["alpha"], params["beta"], thetas["sigma"]
        if max(abs(log_alpha), abs(log_sigma)) < LARGEST_LOG:
            return cls(**params)
        import mpmath as mp

        law = cls(1.0, beta, 1.0)
        with working.doubles():
            exact = [mp.exp(log_alpha), mp.mpf(beta), mp.exp(log_sigma)]
        vars(law).update(
            alpha=float(exact[0]),
            sigma=float(exact[2]),
            _given=dict(zip(law._names, exact, strict=True)),
            _parameters=[np.array(value, dtype=object) for value in exact],
            _logs=(np.array(log_alpha), np.array(log_sigma)),
            _ordinary_range=(np.inf, np.inf),
        )
        return law

    def _in_scipy(self, stats: Any) -> Any:
        if self._parameters[0].dtype == object:
            raise InputError("scipy cannot hold this alpha or sigma; use this object's own methods")
        return stats.exponweib(self.alpha, self.beta, scale=self.sigma)

    @cached_property
    def _logs(self) -> tuple[Floats, Floats]:
        return np.log(self.alpha), np.log(self.sigma)

    @property
    def _wide_floats_suffice(self) -> bool:
        log_alpha, log_sigma = self._logs
        modest = np.all(abs(log_alpha) < 200) and np.all(abs(log_sigma) < LARGEST_LOG)
        return bool(modest) and super()._wide_floats_suffice

    def _ordinary(self) -> tuple[Floats, Floats]:
        # In the lower tail each rounding of w = ln t reaches F multiplied by t ln F.
        t = 1 + np.maximum(self._logs[0], 0)
        deepest_log_cdf = 1500 / (4 + t * (1 + 3 * np.log(t)))
        lowest, _ = standard_quantile(np.log(deepest_log_cdf), self._logs[0])
        return scaled_range(np.maximum(lowest, -500), np.log(100), self.beta, self.sigma)

    def _edges(self) -> Edges:
        log_sigma = self._logs[1]
        # Past w = 2000 every function has overflowed or vanished.
        end = np.exp(log_sigma + 2000 / self.beta) * (1 + 1e-12)
        at_zero = log_density_at_zero(self.alpha * self.beta, log_sigma)
        at_end = np.select([self.beta < 1, self.beta > 1], [-np.inf, np.inf], -log_sigma)
        return Edges(np.zeros(()), end, at_zero, at_end)

    def _log_quantile(self, v: Floats) -> Floats:
        log_alpha, log_sigma = self._logs
        return np.asarray(log_sigma + standard_quantile(v, log_alpha)[0] / self.beta)

    def _hazard_shape(self) -> str:
        # The hazard starts as x^(alpha beta - 1) and ends as x^(beta - 1).
        early, late = np.sign(self.alpha * self.beta - 1), np.sign(self.beta - 1)
        # 1e-11 and 1e11 are on the border as written, though their doubles are not.
        if self.alpha < np.inf and Fraction(repr(self.alpha)) * Fraction(repr(self.beta)) == 1:
            early = 0
        return hazard_shape(early, late)

    def _moment(self, k: float) -> float:
        log_alpha, log_sigma = map(float, self._logs)
        return float(np.exp(k * log_sigma + moments.log_moment(k, log_alpha, self.beta)))

    def _variance(self) -> float:
        log_alpha, log_sigma = map(float, self._logs)
        return float(np.exp(2 * log_sigma + moments.log_variance(log_alpha, self.beta)))

    def _residual_life(self, x: float) -> float:
        hazard_so_far = float(self.cumulative_hazard(x))
        if not hazard_so_far > 1e-17:
            return self._moment(1) - x
        if hazard_so_far > 1e17 * (1 + 1 / self.beta):
            return float(np.exp(-self._at_times("log_hazard", x)))
        ratio = moments.log_residual_ratio(hazard_so_far, float(self._logs[0]), self.beta)
        return float(np.exp(np.log(x) + ratio))
