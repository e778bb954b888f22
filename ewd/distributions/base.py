"""What the three distributions share: their functions, edges and tails."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, fields
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats, Seed
from ewd.distributions import tiers
from ewd.errors import InputError

Values = Any  # a float for scalar arguments, else an array of their broadcast shape
Numbers = ArrayLike | Fraction | Decimal


@dataclass(frozen=True)
class Edges:
    """Outside (start, end) a distribution's functions have their limiting values."""

    start: Floats
    end: Floats
    log_density_at_start: Floats
    log_hazard_at_end: Floats


class Distribution(ABC):
    """A frozen lifetime distribution. Arguments and parameters broadcast, as in scipy.stats.

    With `digits`, a function reads its numbers as the decimals written and answers in mpmath.
    """

    _family: ClassVar[str]

    def __post_init__(self) -> None:
        given = {name: copy(getattr(self, name)) for name in self._names}
        checked = {name: arguments.positive(value, name).copy() for name, value in given.items()}
        arguments.broadcastable(**checked)
        object.__setattr__(self, "_given", given)
        for name, values in checked.items():
            values.flags.writeable = False
            object.__setattr__(self, name, values if values.ndim else float(values))

    def logpdf(self, x: Numbers, *, digits: int | None = None) -> Values:
        return self._function("logpdf", x, digits)

    def logcdf(self, x: Numbers, *, digits: int | None = None) -> Values:
        return self._function("logcdf", x, digits)

    def logsf(self, x: Numbers, *, digits: int | None = None) -> Values:
        return self._function("logsf", x, digits)

    def pdf(self, x: Numbers, *, digits: int | None = None) -> Values:
        return self._function("pdf", x, digits)

    def cdf(self, x: Numbers, *, digits: int | None = None) -> Values:
        return self._function("cdf", x, digits)

    def sf(self, x: Numbers, *, digits: int | None = None) -> Values:
        """The reliability, 1 - F."""
        return self._function("sf", x, digits)

    def hazard(self, x: Numbers, *, digits: int | None = None) -> Values:
        return self._function("hazard", x, digits)

    def cumulative_hazard(self, x: Numbers, *, digits: int | None = None) -> Values:
        return self._function("cumulative_hazard", x, digits)

    def ppf(self, p: Numbers, *, digits: int | None = None) -> Values:
        """The time by which a fraction `p` has failed."""
        return self._function("ppf", p, digits)

    def isf(self, p: Numbers, *, digits: int | None = None) -> Values:
        """The time that a fraction `p` survives."""
        return self._function("isf", p, digits)

    def rvs(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> Values:
        """Random lifetimes; `rng` is a seed or a NumPy generator."""
        shape = np.broadcast(*self._parameters).shape if size is None else size
        minus_log_cdf = np.random.default_rng(rng).standard_exponential(shape)
        with np.errstate(all="ignore"):
            return np.exp(self._log_quantile(np.log(minus_log_cdf)))[()]

    def mean(self) -> Values:
        return self.moment(1)

    def moment(self, k: ArrayLike) -> Values:
        """E[X^k] for k >= 0; inf where it diverges."""
        order = arguments.reals(k, "k")
        if not np.all((order >= 0) & (order < np.inf)):
            raise InputError(f"k is {k!r}; a moment's order must be finite and at least 0")
        return self._each(type(self)._moment, order)

    def var(self) -> Values:
        return self._each(type(self)._variance)

    def mean_residual_life(self, x: ArrayLike) -> Values:
        """E[X - x | X > x]."""
        return self._each(type(self)._residual_life, arguments.reals(x, "x"))

    def hazard_shape(self) -> Values:
        """One of "constant", "increasing", "decreasing", "unimodal" and "bathtub"."""
        return self._each(type(self)._hazard_shape, kind=object)

    def hazard_turning_point(self) -> Values:
        """Where the hazard has its peak or its trough, or None if it is monotone.

        A point beyond the range of doubles is returned as an mpmath number.
        """
        from ewd.distributions.turning_point import turning_point

        def one(law: Distribution) -> Any:
            return turning_point(law._family, law._hazard_shape(), law._parameters)

        return self._each(one, kind=object)

    @abstractmethod
    def to_scipy(self) -> Any:
        """The same distribution, frozen in scipy.stats."""

    @abstractmethod
    def _log_quantile(self, v: Floats) -> Floats:
        """ln x at v = ln(-ln F), in doubles."""

    @abstractmethod
    def _moment(self, k: float) -> float: ...

    @abstractmethod
    def _variance(self) -> float: ...

    @abstractmethod
    def _residual_life(self, x: float) -> float: ...

    @abstractmethod
    def _hazard_shape(self) -> str: ...

    @abstractmethod
    def _edges(self) -> Edges: ...

    @abstractmethod
    def _ordinary(self) -> tuple[Floats, Floats]:
        """The range of x in which doubles keep twelve digits."""

    def _last_time(self) -> Values:
        return np.inf

    @property
    def _wide_floats_suffice(self) -> bool:
        return tiers.HAS_WIDE_FLOATS and bool(np.all(self._parameters[-2] > 1e-5))

    @property
    def _names(self) -> list[str]:
        return [field.name for field in fields(self)]  # type: ignore[arg-type]

    @cached_property
    def _parameters(self) -> list[Floats]:
        return [np.asarray(getattr(self, name)) for name in self._names]

    @cached_property
    def _ordinary_range(self) -> tuple[Floats, Floats]:
        return self._ordinary()

    def _function(self, function: str, at: Any, digits: int | None) -> Values:
        if digits is not None:
            from ewd.distributions import precise

            return precise.evaluate(self._family, function, at, vars(self)["_given"], digits)
        name = tiers.SOURCES.get(function, function)
        values = (self._at_probabilities if name in ("ppf", "isf") else self._at_times)(name, at)
        if function == "cumulative_hazard":
            return 0.0 - values
        return values if name == function else _exp(values)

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
        shape = arguments.broadcastable(
            x=x, **dict(zip(self._names, self._parameters, strict=True))
        )
        x = np.broadcast_to(x, shape)
        doubles = [np.asarray(getattr(self, name)) for name in self._names]
        flat = [np.broadcast_to(p, shape).ravel() if p.ndim else p for p in doubles]
        return x, tiers.cheap(self._family, function, x.ravel(), flat).reshape(shape)

    def _refine(self, function: str, x: Floats, values: Floats, where: Any) -> None:
        if where.any():
            tier = tiers.wide if self._wide_floats_suffice else tiers.exact
            parameters = [np.broadcast_to(p, x.shape)[where] for p in self._parameters]
            values[where] = tier(self._family, function, x[where], parameters)

    @np.errstate(all="ignore")
    def _each(self, method: Callable[..., Any], *inputs: Floats, kind: type = float) -> Values:
        """A method of one scalar distribution, over every broadcast element."""
        if all(parameter.ndim == 0 for parameter in self._parameters):
            results = np.frompyfunc(lambda _, *x: method(self, *x), 1 + len(inputs), 1)(0, *inputs)
        else:
            count = len(self._parameters)
            results = np.frompyfunc(
                lambda *row: method(type(self)(*row[:count]), *row[count:]), count + len(inputs), 1
            )(*self._parameters, *inputs)
        return np.asarray(results, kind)[()]


def log_density_at_zero(exponent: Floats, log_scale: Floats) -> Floats:
    """For a cdf that starts as (x/scale)^exponent."""
    return np.select([exponent < 1, exponent > 1], [np.inf, -np.inf], -log_scale)


def scaled_range(low: Floats, high: Floats, power: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """The x with power * ln(x/scale) in (low, high), short of overflow and of tiny powers."""
    first, last = (scale * np.exp(np.clip(w / power, -650, 650)) for w in (low, high))
    return np.where(power > 1e-3, np.maximum(first, 1e-300), np.inf), last


@np.errstate(all="ignore")
def _exp(logarithm: Values) -> Values:
    return np.exp(logarithm, out=logarithm if np.ndim(logarithm) else None)
