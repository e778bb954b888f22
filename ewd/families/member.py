"""A user's family at one point of its parameters, in mpmath.

A formula with no stable form loses digits by cancellation in the tails. So each value is computed
at rising precision until two runs agree. A probability is given as v = ln(-ln F).
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from inspect import isfunction
from math import exp, inf, log
from sys import float_info
from types import ModuleType, SimpleNamespace
from typing import Any

import mpmath as mp
import numpy as np
from numpy.typing import ArrayLike

from ewd._types import Floats, Mask
from ewd.derive.functions.line import from_line, stretch
from ewd.derive.numbers import quadrature
from ewd.errors import ConvergenceError
from ewd.families.algebra import Point, described
from ewd.families.quantiles import inversion
from ewd.fisher.laws import FisherModel
from ewd.fisher.matrices import from_triangle
from ewd.numerics import precision, working
from ewd.numerics.precision import Matrix, Real

GUARD_BITS, DOUBLINGS = 24, 8  # the extra precision of the first run, and how often it doubles
BITS_PER_LOG = 1.5  # lost to cancellation for each factor e; a little over 1 / ln 2
POSITIVE = (0.0, inf)
LATE_TIMES = (1e200, 1e250)  # that can still be divided by a small scale
MEDIAN = log(log(2))  # as v
HORIZON = -1e4  # ln(1 - F), past which too few survive to show in any number of digits
LOG_NO_MASS = -1e6  # a log-density so low that no integrand can make up for it
NEGLIGIBLE = mp.mpf("1e-330")  # below every double
NEAR_THE_END = 1e-3  # of a finite support, where a closed inverse has lost digits of the distance


@dataclass(frozen=True)
class Code:
    """A family's emitted modules. `integrands` derives the source of a function that they lack."""

    numpy: ModuleType
    mpmath: ModuleType
    sources: dict[str, str] = field(repr=False, compare=False)
    support: tuple[float, float] = POSITIVE
    integrands: Callable[[], str] | None = field(default=None, repr=False, compare=False)

    @classmethod
    def load(
        cls,
        sources: dict[str, str],
        support: tuple[float, float] = POSITIVE,
        integrands: Callable[[], str] | None = None,
    ) -> "Code":
        """The sources are the printers' output, and hold nothing of a user's text but names."""
        modules = {name: ModuleType(f"family_{name}") for name in sources}
        for name, module in modules.items():
            exec(sources[name], vars(module))
        return cls(**modules, sources=sources, support=support, integrands=integrands)

    def __reduce__(self) -> tuple[Any, ...]:
        return Code.load, (self.sources, self.support, self.integrands)

    def precise(self, name: str) -> Callable[..., Any]:
        """A function of the mpmath module."""
        if name == "fisher_integrands" and self.integrands and not hasattr(self.mpmath, name):
            exec(self.integrands(), vars(self.mpmath))
        return getattr(self.mpmath, name)  # type: ignore[no-any-return]

    @property
    def functions(self) -> list[str]:
        defined = vars(self.numpy).items()
        return [
            name
            for name, value in defined
            if isfunction(value) and name[0] != "_" and value.__module__ == self.numpy.__name__
        ]

    @property
    def has_inverse(self) -> bool:
        return hasattr(self.mpmath, "ppf")

    @property
    def cdf_needs_quadrature(self) -> bool:
        """Such a cdf is slow, but does not cancel in the tails."""
        return hasattr(self.numpy, "_beyond")

    @property
    def cdf_is_an_integral(self) -> bool:
        """By quadrature, or an incomplete gamma or beta function. In mpmath each is slow."""
        return any(hasattr(self.numpy, name) for name in ("_beyond", "_gamma_tail", "_beta_tail"))

    def time(self, y: Real) -> Real:
        """The x at a place on the line, with the bits to tell it from the end of a finite range."""
        bits = BITS_PER_LOG * min(max(y, 0), -HORIZON) if self.support[1] < inf else 0
        with working.more_bits(int(bits)):
            return from_line(y, *self.support, mp)


@dataclass(frozen=True)
class Member:
    code: Code
    point: Point

    def values(self, name: str, first: Real, log_tail: Real = 0) -> list[Real]:
        """An emitted function to the working precision, where a tail holds exp(`log_tail`)."""
        extra = int(GUARD_BITS - (0 if self.code.cdf_needs_quadrature else BITS_PER_LOG * log_tail))
        precisions = [mp.mp.prec + (extra << doubling) for doubling in range(DOUBLINGS)]
        compute = partial(self._attempt, self.code.precise(name), first)
        values, bits = working.until_settled(compute, precisions, self._agree)
        if not (values and bits):
            raise ConvergenceError(
                f"{name} has no finite real value at {mp.nstr(first, 6)} with "
                f"{described(self.point)}, or cancels too badly there; try other values, or "
                "another form of the cdf"
            )
        return values

    def quantile(self, v: Real) -> Real:
        """The x with ln(-ln F) = v, from the smaller tail."""
        if self.code.has_inverse:
            p = mp.exp(_log_probability(v))
            x = self.values("ppf" if v > 0 else "isf", p, smaller_tail(v))[0]
            if self.code.support[1] - x > NEAR_THE_END:
                return x
        return self.code.time(self._place(v))

    def rough_quantile(self, v: Real) -> Real:
        """To the precision of doubles, at least where the cdf does not cancel."""
        if self.code.has_inverse:
            return self.quantile(v)
        return self.code.time(self._place_in_doubles(v))

    def law(self, free: tuple[str, ...]) -> FisherModel:
        """For the information about the `free` parameters."""
        y, is_found = self._invert(HORIZON)
        horizon = from_line(y, *self.code.support, np) if is_found else self.code.support[1]
        code = SimpleNamespace(
            fisher_integrands=lambda v, *_: self.values(
                "fisher_integrands",
                v if self.code.has_inverse else self.quantile(v),
                smaller_tail(v),
            ),
            logcdf=lambda x, *_: self.values("logcdf", x)[0],
            ppf=lambda u, *_: self.quantile(mp.log(-mp.log(u))),
            isf=lambda rest, *_: self.quantile(mp.log(-mp.log1p(-rest))),
            score_pdf=lambda x, *_: self.values("score_pdf", x, -mp.mp.prec),
            score_sf=lambda x, *_: self.values("score_sf", x, -mp.mp.prec),
        )
        in_doubles = SimpleNamespace(fisher_integrands=lambda v, *_: self._integrands_in_doubles(v))
        return FisherModel(
            lambda arithmetic: in_doubles if arithmetic == "numpy" else code,
            self.point,
            free,
            log_horizon=log(max(horizon, float_info.min)),
            is_custom=True,
            over_time=self._over_time if self.code.cdf_is_an_integral else None,
        )

    def in_doubles(self, name: str, first: Any) -> Any:
        with np.errstate(all="ignore"):
            return getattr(self.code.numpy, name)(first, *self.doubles)

    @cached_property
    def doubles(self) -> Floats:
        return np.array([float(precision.real(value)) for value in self.point.values()])

    @cached_property
    def log_mass(self) -> float:
        """ln F where it has levelled off, if that is short of 1, as with a cure fraction."""
        late, last = self.in_doubles("logcdf", np.minimum(self.code.support[1], LATE_TIMES))
        return float(last) if late == last and -inf < last < 0 else 0.0

    def _integrands_in_doubles(self, v: Floats) -> Floats:
        """The upper triangle of g g', for the gradient g of the log hazard."""
        y, is_found = self._invert(v)
        x = np.where(is_found, from_line(y, *self.code.support, np), np.nan)
        pairs = zip(self.in_doubles("score_pdf", x), self.in_doubles("score_sf", x), strict=True)
        gradient = np.array([of_pdf - of_sf + 0 * x for of_pdf, of_sf in pairs])
        return np.asarray((gradient[:, None] * gradient)[np.triu_indices(len(gradient))])

    def _over_time(self, function: Callable[[Real], Matrix], start: Real) -> Matrix:
        """The integral of function(x) f(x) up to F = exp(-start), for a matrix's upper triangle."""
        end = self._place(mp.log(start)) if start else None
        nothing = 0 * function(self.rough_quantile(mp.mpf(MEDIAN)))

        def integrand(u: Real) -> list[Real]:
            y, log_jacobian = (u, 0) if end is None else (end - mp.exp(u), u)
            x = self.code.time(y)
            log_mass = self._log_density(x, y) + log_jacobian
            if log_mass < LOG_NO_MASS:
                return [mp.mpf(0), mp.mpf(0), *nothing]
            mass, entries = mp.exp(log_mass), function(x)
            # The first value guides the quadrature, and the second checks it.
            return [mass * each for each in (1 + from_triangle(entries).trace(), 1, *entries)]

        with suppress(ArithmeticError):
            (_, probability, *integrals), _ = quadrature.integrate(integrand)
            if abs(probability * mp.exp(start) - 1) < mp.sqrt(mp.eps):  # or a mode was missed
                return from_triangle(np.array(integrals))
        raise ConvergenceError(
            "the information does not converge; it may be infinite, or vary too sharply"
        )

    def _place(self, v: Real) -> Real:
        """Where a quantile lies on the line that spans the support."""
        name, sign = ("logcdf", -1) if v > 0 else ("logsf", 1)
        target, log_tail = _log_probability(v), smaller_tail(v)

        def residual_and_slope(y: Real) -> tuple[Real, Real]:
            x = self.code.time(y)
            (log_p,) = self.values(name, x, log_tail)
            slope = mp.exp(self._log_density(x, y, log_tail) - log_p) / -log_p
            return sign * mp.log(log_p / target), slope

        with working.more_bits(10):
            return inversion.in_mpmath(residual_and_slope, self._place_in_doubles(v))

    def _place_in_doubles(self, v: Real) -> float:
        (_, y), (has_median, _) = self._invert([MEDIAN, float(v)])
        if not has_median:
            raise ConvergenceError("the median is beyond double precision; change the unit of time")
        if y == inf:
            raise ConvergenceError(
                f"only a fraction {exp(self.log_mass):.6g} ever fails, so later quantiles are "
                "never reached; stop the test at a time, or at a smaller fraction"
            )
        return float(y)

    def _invert(self, v: ArrayLike) -> tuple[Floats, Mask]:
        return inversion.in_doubles(self.code.numpy, self.code.support, np.array(v), *self.doubles)

    def _log_density(self, x: Real, y: Real, log_tail: Real = 0) -> Real:
        """That of the place y, whose time is x."""
        return self.values("logpdf", x, log_tail)[0] + mp.log(stretch(y, *self.code.support, mp))

    def _agree(self, previous: list[Real], values: list[Real]) -> bool:
        """Quadrature is too slow to settle an entry that is a millionth of the largest."""
        floor = NEGLIGIBLE + (
            max(map(abs, values)) / 2**20 if self.code.cdf_needs_quadrature else 0
        )
        pairs = zip(previous, values, strict=True)
        return all(abs(a - b) <= mp.eps * (abs(b) + floor) for a, b in pairs)

    def _attempt(self, function: Callable[..., Any], first: Real) -> list[Real] | None:
        try:
            result = function(first, *map(precision.real, self.point.values()))
            values = [mp.mpf(each) for each in (result if isinstance(result, tuple) else [result])]
        except (ArithmeticError, TypeError, ValueError):  # a complex number gives a TypeError
            return None
        return values if all(map(mp.isfinite, values)) else None


def smaller_tail(v: Real) -> Real:
    """Roughly, the logarithm of the lesser of F and 1 - F."""
    return min(v, -mp.exp(v))


def _log_probability(v: Real) -> Real:
    """ln F in the lower tail, where v > 0, and otherwise ln(1 - F)."""
    return -mp.exp(v) if v > 0 else mp.log(-mp.expm1(-mp.exp(v)))
