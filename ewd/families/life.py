"""A fitted member of a user's family, as a distribution."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import mpmath as mp
import numpy as np

from ewd import arguments
from ewd._types import Floats
from ewd.distributions import tiers
from ewd.distributions.base import Distribution
from ewd.distributions.doubles import Values
from ewd.distributions.expectations import Nodes
from ewd.errors import InputError
from ewd.families.hazard import turns
from ewd.families.law import FamilyLaw
from ewd.families.member import Member
from ewd.numerics import decimals, working

BELOW_SUPPORT = {"logpdf": -np.inf, "logcdf": -np.inf, "logsf": 0.0, "log_hazard": -np.inf}
ABOVE_SUPPORT = {"logpdf": -np.inf, "logcdf": 0.0, "logsf": -np.inf, "log_hazard": np.nan}
LOG_TAIL = -9  # ln of a probability below which a formula may have lost digits by cancellation
PROBES = np.array([np.log(60), -60])  # ln(-ln F) where F, and where 1 - F, is exp(-60)


@dataclass(frozen=True, eq=False)
class FamilyLife(Distribution):
    """Evaluated in doubles, but in mpmath in a tail where the formula cancels."""

    params: Mapping[str, float]
    _law: FamilyLaw
    _coordinates: Floats

    def __post_init__(self) -> None:
        vars(self)["_parameters"] = list(map(np.asarray, self._values.values()))

    def __repr__(self) -> str:
        family = self._law.family
        return f"<{family.recipe or f'F = {family.cdf}'} at {dict(self.params)}>"

    def hazard_turning_point(self) -> Values:
        """None if the hazard is monotone, and a tuple if it turns more than once.

        Like the shape, this is found numerically, between extreme quantiles.
        """
        times = tuple(float(np.exp(y + self._log_factor)) for y in self._turns.log_times)
        return times if len(times) > 1 else next(iter(times), None)

    def _hazard_shape(self) -> str:
        return self._turns.shape

    @cached_property
    def _turns(self) -> turns.Turns:
        """Where some units never fail, the quantiles are of those that do."""
        log_mass = self._member.log_mass
        v = np.logaddexp(turns.LEVELS, np.log(-log_mass)) if log_mass else turns.LEVELS
        return turns.Turns(self._member, self._log_quantile(v) - self._log_factor)

    @property
    def _log_factor(self) -> Floats | float:
        """By which a regression stretches the family's own times."""
        return self._law.log_scale(self._coordinates)[0] if self._law.has_offset else 0.0

    @np.errstate(all="ignore")
    def _function(self, function: str, at: Any, digits: int | None) -> Values:
        if digits is not None:
            raise InputError("a fitted Family is in doubles; `Family.write` gives mpmath code")
        if function in ("ppf", "isf"):
            p = arguments.probability(at, "p")
            v = np.log(-np.log(p) if function == "ppf" else -np.log1p(-p))
            ends = np.where(v > 0, 0, self._law.last_time)
            return np.where(np.isinf(v), ends, np.exp(self._log_quantile(v)))[()]
        values = self._logarithm(tiers.SOURCES.get(function, function), arguments.reals(at, "x"))
        if function == "cumulative_hazard":
            return 0.0 - values
        return np.exp(values) if function in tiers.SOURCES else values

    def _logarithm(self, name: str, x: Floats) -> Values:
        x = x * np.exp(-self._log_factor)
        member, inside = self._member, (x > 0) & (x < self._law.last_time)
        values = np.array(member.in_doubles(name, x), float)
        log_tail = np.minimum(member.in_doubles("logcdf", x), member.in_doubles("logsf", x))
        for index in np.argwhere(inside & ~(log_tail > LOG_TAIL) & ~self._is_stable(log_tail, x)):
            with working.digits(17):
                values[*index] = member.values(name, mp.mpf(x[*index]), -50)[0]
        outside = [x <= 0, x >= self._law.last_time]
        above = ABOVE_SUPPORT[name]
        if (x == np.inf).any() and name in ("logcdf", "logsf"):
            mass = self._law.mass(self._values)
            above = np.log(mass) if name == "logcdf" else np.log1p(-mass)
        values -= self._log_factor * (name in ("logpdf", "log_hazard"))
        return np.select(outside, [BELOW_SUPPORT[name], above], values)[()]

    def _is_stable(self, log_tail: Floats, x: Floats) -> np.ndarray:
        """In the tail that holds x. A cdf that cancels cannot be inverted far below rounding."""
        if self._law.family.recipe or (log_tail > LOG_TAIL).all():
            return np.array(True)
        lower, upper = ~np.isnan(self._log_quantile(PROBES))
        return np.asarray(np.where(self._member.in_doubles("logcdf", x) < -1, lower, upper))

    @cached_property
    def _values(self) -> dict[str, float]:
        """Of the law's own parameters, which a regression or a centring may not report."""
        values = self._law.values(self._coordinates)
        return {p.name: float(v) for p, v in zip(self._law.parameters, values, strict=True)}

    @cached_property
    def _member(self) -> Member:
        return Member(self._law.code, {n: decimals.exact(v, n) for n, v in self._values.items()})

    @np.errstate(all="ignore")
    def _log_quantile(self, v: Floats) -> Floats:
        return self._law.log_quantile(v, self._coordinates)[0]

    def _lifetimes(self, log_hazard_so_far: float = -np.inf) -> Nodes:
        return self._law.lifetimes(np.array(log_hazard_so_far), self._coordinates)
