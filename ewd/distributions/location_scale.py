"""A log-location-scale distribution: w = slope ln(x / scale) has a standard law."""

from functools import cached_property
from typing import Any

import numpy as np

from ewd._types import Floats
from ewd.distributions import tiers
from ewd.distributions.base import Distribution, hazard_shape
from ewd.distributions.doubles import Edges, log_density_at_zero

ASYMPTOTIC_W = 1e7  # where the hazard has its limiting power of x
# The most `_amplification` at which doubles, and 80-bit floats, keep twelve digits.
FOR_DOUBLES, FOR_WIDE_FLOATS = 100, 2e4
LEAST_SLOPE = 1e-3  # with less, the quantiles overflow even 80-bit floats


class LocationScale(Distribution):
    """For a law whose tails fall no faster than the normal's."""

    @cached_property
    def _line(self) -> tuple[Floats, Floats]:
        """The slope, and the logarithm of the scale."""
        pairs = zip(self._roles, self._parameters, strict=True)
        thetas = {each.role: each.theta(value) for each, value in pairs}
        return np.exp(thetas["slope"]), thetas["scale"]

    @property
    def _amplification(self) -> Floats:
        """The condition number of w: its rounding error, in units of that of x."""
        slope, log_scale = self._line
        return np.asarray(slope * (1 + abs(log_scale)))

    @property
    def _wide_floats_suffice(self) -> bool:
        is_modest = (self._line[0] > LEAST_SLOPE) & (self._amplification < FOR_WIDE_FLOATS)
        return tiers.HAS_WIDE_FLOATS and bool(np.all(is_modest))

    def _ordinary(self) -> tuple[Floats, Floats]:
        first, last = (np.exp(self._log_quantile(np.array(v)).clip(-650, 650)) for v in (3, -20))
        return np.where(self._amplification < FOR_DOUBLES, first, np.inf), last

    def _edges(self) -> Edges:
        early, late = self._powers()
        log_scale = self._line[1]
        at_zero, at_end = log_density_at_zero(early, log_scale), -log_density_at_zero(late, 0)
        return Edges(np.zeros(()), np.array(np.inf), at_zero, at_end)

    def _log_quantile(self, v: Floats) -> Floats:
        slope, log_scale = self._line
        return np.asarray(log_scale + self._generated("standard_quantile")(v)[0] / slope)

    def _hazard_shape(self) -> str:
        return hazard_shape(*(float(np.sign(power - 1)) for power in self._powers()))

    def _powers(self) -> tuple[Floats, Floats]:
        """The limits of d ln(x h) / d ln x, as x goes to 0 and to infinity."""
        ends = (-ASYMPTOTIC_W, ASYMPTOTIC_W)
        early, late = (self._generated("hazard_row")(w, 1.0, 0.0)[2] for w in ends)
        return self._line[0] * early, self._line[0] * np.round(late, 3)

    def _generated(self, function: str) -> Any:
        return tiers.generated(self._family, "likelihood_numpy", function)
