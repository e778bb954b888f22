"""Functions in doubles: cheap in the bulk, careful in the tails, and exact at the edges."""

from abc import ABC
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats
from ewd.distributions import tiers
from ewd.distributions.parameters import Parameter

Values = Any  # a float for scalar arguments, else an array of their broadcast shape


@dataclass(frozen=True)
class Edges:
    """Outside (start, end) a distribution's functions have their limiting values."""

    start: Floats
    end: Floats
    log_density_at_start: Floats
    log_hazard_at_end: Floats


class InDoubles(ABC):
    """For a frozen dataclass of parameters, which `_roles` describes."""

    _family: ClassVar[str]
    _roles: ClassVar[tuple[Parameter, ...]]

    def __post_init__(self) -> None:
        given = {name: copy(getattr(self, name)) for name in self._names}
        checked = {each.name: each.checked(given[each.name]).copy() for each in self._roles}
        arguments.broadcastable(**checked)
        object.__setattr__(self, "_given", given)
        for name, values in checked.items():
            values.flags.writeable = False
            object.__setattr__(self, name, values if values.ndim else float(values))

    def _edges(self) -> Edges:
        raise NotImplementedError

    def _ordinary(self) -> tuple[Floats, Floats]:
        """The range of x in which doubles keep twelve digits."""
        raise NotImplementedError

    def _last_time(self) -> Values:
        return np.inf

    @property
    def _wide_floats_suffice(self) -> bool:
        return tiers.HAS_WIDE_FLOATS and bool(np.all(self._parameters[-2] > 1e-5))

    @property
    def _names(self) -> list[str]:
        return [each.name for each in self._roles]

    @cached_property
    def _parameters(self) -> list[Floats]:
        return [np.asarray(getattr(self, name)) for name in self._names]

    @cached_property
    def _ordinary_range(self) -> tuple[Floats, Floats]:
        return self._ordinary()

    @np.errstate(all="ignore")
    def _in_doubles(self, function: str, at: ArrayLike) -> Values:
        if function in ("ppf", "isf"):
            return self._at_probabilities(function, at)
        if function == "sf":  # as accurate as from ln(1 - F), and quicker
            values = np.asarray(self._at_times("logcdf", at))
            return np.subtract(0.0, np.expm1(values, out=values), out=values)[()]
        values = self._at_times(tiers.SOURCES.get(function, function), at)
        if function == "cumulative_hazard":
            return 0.0 - values
        return np.exp(values) if function in tiers.SOURCES else values

    @np.errstate(all="ignore")
    def _at_times(self, function: str, times: ArrayLike) -> Values:
        x, values = self._cheap(function, arguments.reals(times, "x"))
        low, high = self._ordinary_range
        remote = ~((x > low) & (x < high))
        if remote.any():
            edges = self._edges()
            early, late = remote & (x <= edges.start), remote & (x >= edges.end)
            at_start = np.where(x < 0, -np.inf, edges.log_density_at_start)
            limits: dict[str, tuple[Values, Values]] = {
                "logpdf": (at_start, -np.inf),
                "logcdf": (-np.inf, 0.0),
                "logsf": (0.0, -np.inf),
                "log_hazard": (at_start, edges.log_hazard_at_end),
            }
            if function == "logpdf":  # a bounded support includes its end
                late &= (x > edges.end) | (x == np.inf)
            values = np.select([early, late, np.isnan(x)], [*limits[function], np.nan], values)
            self._refine(function, x, values, remote & ~early & ~late & ~np.isnan(x))
        return values[()]

    @np.errstate(all="ignore")
    def _at_probabilities(self, function: str, probabilities: ArrayLike) -> Values:
        p, values = self._cheap(function, arguments.probability(probabilities, "p"))
        low, high = self._ordinary_range
        remote = ~((values > low) & (values < high))
        if remote.any():
            ends = [0.0, self._last_time()]
            values = np.select([p == 0, p == 1], ends if function == "ppf" else ends[::-1], values)
            self._refine(function, p, values, remote & (p > 0) & (p < 1))
        return values[()]

    def _cheap(self, function: str, x: Floats) -> tuple[Floats, Floats]:
        """`x` at the broadcast shape, and the function there in doubles."""
        parameters = dict(zip(self._names, self._parameters, strict=True))
        shape = arguments.broadcastable(x=x, **parameters)
        x = np.broadcast_to(x, shape)
        doubles = [np.asarray(getattr(self, name)) for name in self._names]
        flat = [np.broadcast_to(p, shape).ravel() if p.ndim else p for p in doubles]
        return x, tiers.cheap(self._family, function, x.ravel(), flat).reshape(shape)

    def _refine(self, function: str, x: Floats, values: Floats, where: Any) -> None:
        if where.any():
            tier = tiers.wide if self._wide_floats_suffice else tiers.exact
            parameters = [np.broadcast_to(p, x.shape)[where] for p in self._parameters]
            values[where] = tier(self._family, function, x[where], parameters)


def log_density_at_zero(exponent: Floats, log_scale: Floats | float) -> Floats:
    """For a cdf that starts as (x/scale)^exponent."""
    return np.select([exponent < 1, exponent > 1], [np.inf, -np.inf], -log_scale)


def scaled_range(low: Floats, high: Floats, power: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """The x with power * ln(x/scale) in (low, high), short of overflow and of tiny powers."""
    first, last = (scale * np.exp(np.clip(w / power, -650, 650)) for w in (low, high))
    return np.where(power > 1e-3, np.maximum(first, 1e-300), np.inf), last
