"""What every distribution offers."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats, Seed
from ewd.distributions import expectations
from ewd.distributions.doubles import InDoubles, Values
from ewd.distributions.expectations import Nodes
from ewd.errors import InputError

Numbers = ArrayLike | Fraction | Decimal


class Distribution(InDoubles):
    """A frozen lifetime distribution. Arguments and parameters broadcast, as in scipy.stats.

    With `digits`, a function reads its numbers as the decimals written and answers in mpmath.
    """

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
        try:
            minus_log_cdf = np.random.default_rng(rng).standard_exponential(shape)
            np.broadcast_to(np.broadcast_arrays(*self._parameters)[0], minus_log_cdf.shape)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"size must be a shape that the parameters fit, and rng a seed: {error}"
            ) from None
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
        """One of "constant", "increasing", "decreasing", "unimodal" and "bathtub".

        With more turns it is the trends in order, such as "increasing-decreasing-increasing".
        """
        return self._each(type(self)._hazard_shape, kind=object)

    def hazard_turning_point(self) -> Values:
        """Where the hazard has its peak or its trough, or None if it is monotone.

        A point beyond the range of doubles is returned as an mpmath number.
        """
        from ewd.distributions.turning_point import turning_point

        def one(law: Distribution) -> Any:
            return turning_point(law._family, law._hazard_shape(), law._parameters)

        return self._each(one, kind=object)

    def to_scipy(self) -> Any:
        """The same distribution, frozen in scipy.stats."""
        from scipy import stats

        return self._in_scipy(stats)

    @classmethod
    def _fitted(cls, params: Mapping[str, float], thetas: Mapping[str, float]) -> Self:
        return cls(**params)

    def _in_scipy(self, stats: Any) -> Any:
        raise InputError("scipy.stats does not have this distribution; use its own methods")

    @abstractmethod
    def _log_quantile(self, v: Floats) -> Floats:
        """ln x at v = ln(-ln F), in doubles."""

    def _lifetimes(self, log_hazard_so_far: float = -np.inf) -> Nodes:
        """A rule for expectations over the units that have come so far."""
        return Nodes(self._log_quantile(expectations.nodes(log_hazard_so_far)))

    def _moment(self, k: float) -> float:
        nodes = self._lifetimes()
        return float(np.exp(nodes.log_mean(k * nodes.log_times)))

    def _variance(self) -> float:
        nodes = self._lifetimes()
        if (log_mean := nodes.log_mean(nodes.log_times)) == np.inf:
            return np.inf
        spread = nodes.log_mean(2 * expectations.log_abs_expm1(nodes.log_times - log_mean))
        return float(np.exp(2 * log_mean + spread))

    def _residual_life(self, x: float) -> float:
        if not (hazard_so_far := self.cumulative_hazard(x)) > 1e-17:
            return self._moment(1) - x
        nodes = self._lifetimes(np.log(hazard_so_far))
        gains = expectations.log_abs_expm1(nodes.log_times - np.log(x))
        return float(x * np.exp(nodes.log_mean(gains)))

    @abstractmethod
    def _hazard_shape(self) -> str: ...

    def _function(self, function: str, at: Any, digits: int | None) -> Values:
        if digits is not None:
            from ewd.distributions import precise

            return precise.evaluate(self._family, function, at, vars(self)["_given"], digits)
        return self._in_doubles(function, at)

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


def hazard_shape(early: float, late: float) -> str:
    """From the sign of the hazard's slope at each end, where it turns at most once."""
    if early * late < 0:
        return "unimodal" if early > 0 else "bathtub"
    return ["decreasing", "constant", "increasing"][int(np.sign(early + late)) + 1]
