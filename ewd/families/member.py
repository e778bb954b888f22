"""A user's family at one point of its parameters, in mpmath.

Where no stable rewrite matches, a formula cancels in the tails. So each value is computed in
longer and longer arithmetic until it stops changing.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from inspect import isfunction
from math import inf
from sys import float_info
from types import ModuleType, SimpleNamespace
from typing import Any

import mpmath as mp
import numpy as np

from ewd._types import Floats
from ewd.derive import quadrature
from ewd.derive.calculus import pairs
from ewd.derive.line import from_line, stretch
from ewd.errors import ConvergenceError
from ewd.families import inversion
from ewd.families.algebra import Point, described
from ewd.fisher.laws import Law
from ewd.fisher.matrices import from_triangle
from ewd.numerics import precision, working
from ewd.numerics.precision import Real

DOUBLINGS = 8
POSITIVE = (0.0, inf)
HORIZON = -1e4  # ln(1 - F), past which too few survive to show in any number of digits
NEGLIGIBLE = mp.mpf("1e-330")  # below every double


@dataclass(frozen=True)
class Code:
    numpy: ModuleType
    mpmath: ModuleType
    sources: dict[str, str] = field(repr=False, compare=False)
    support: tuple[float, float] = POSITIVE

    @classmethod
    def load(cls, sources: dict[str, str], support: tuple[float, float] = POSITIVE) -> "Code":
        """The sources are the printers' output, and hold nothing of a user's text but names."""
        modules = {name: ModuleType(f"family_{name}") for name in sources}
        for name, module in modules.items():
            exec(sources[name], vars(module))
        return cls(**modules, sources=sources, support=support)

    def __reduce__(self) -> tuple[Any, ...]:
        return Code.load, (self.sources, self.support)

    @property
    def functions(self) -> list[str]:
        defined = vars(self.numpy).items()
        return [name for name, value in defined if isfunction(value) and name[0] != "_"]

    @property
    def has_inverse(self) -> bool:
        return hasattr(self.mpmath, "ppf")

    @property
    def has_tails(self) -> bool:
        """Whether its cdf holds an integral. That is dear, but does not cancel far out."""
        return hasattr(self.numpy, "_beyond")

    def time(self, y: Real) -> Real:
        """The x at a place on the line, with the bits to tell it from the end of a finite range."""
        with working.more_bits(int(1.5 * min(max(y, 0), 1e4)) if self.support[1] < inf else 0):
            return from_line(y, *self.support, mp)


@dataclass(frozen=True)
class Member:
    code: Code
    point: Point

    def values(self, name: str, first: Real, log_tail: Real = 0) -> list[Real]:
        """An emitted function to the working precision, where a tail holds exp(`log_tail`)."""
        previous, log_tail = None, 0 if self.code.has_tails else log_tail
        for doubling in range(DOUBLINGS):
            with working.more_bits(int(24 - 1.5 * log_tail) << doubling):
                values = self._attempt(getattr(self.code.mpmath, name), first)
            if previous and values and all(map(_agree, previous, values)):
                return values
            previous = values
        raise ConvergenceError(
            f"{name} has no finite real value at {mp.nstr(first, 6)} with {described(self.point)}, "
            "or cancels too badly there; try other values, or another form of the cdf"
        )

    def quantile(self, v: Real) -> Real:
        """The x with ln(-ln F) = v, from the nearer tail."""
        log_tail = smaller_tail(v)
        if self.code.has_inverse:
            x = self.values("ppf" if v > 0 else "isf", mp.exp(_log_side(v)), log_tail)[0]
            if self.code.support[1] - x > 1e-3:  # nearer to a finite end, the gap has lost digits
                return x
        return self.code.time(self.place(v))

    def place(self, v: Real) -> Real:
        """Where that x lies on the line."""
        log_tail = smaller_tail(v)
        name, target = "logcdf" if v > 0 else "logsf", _log_side(v)

        def gap(y: Real) -> Real:
            depth = mp.log(self.values(name, self.code.time(y), log_tail)[0] / target)
            return -depth if v > 0 else depth

        depths, places = self._tails[name]
        with working.more_bits(10):
            return inversion.root(gap, np.interp(float(-target), depths, places))

    def law(self, free: tuple[str, ...]) -> Law:
        _, times, _, log_sf = self._scan
        beyond = times[np.isfinite(log_sf) & (log_sf < HORIZON)]
        horizon = np.log(max(beyond.min(initial=self.code.support[1]), float_info.min))
        code = SimpleNamespace(
            fisher_integrands=lambda v, *_: self.values(
                "fisher_integrands", self.integration_variable(v), smaller_tail(v)
            ),
            logcdf=lambda x, *_: self.values("logcdf", x)[0],
            ppf=lambda u, *_: self.quantile(mp.log(-mp.log(u))),
            isf=lambda rest, *_: self.quantile(mp.log(-mp.log1p(-rest))),
            score_pdf=lambda x, *_: self.values("score_pdf", x, -mp.mp.prec),
            score_sf=lambda x, *_: self.values("score_sf", x, -mp.mp.prec),
        )
        direct = self.information if self.code.has_tails else None
        return Law(lambda _: code, self.point, free, 0, horizon, True, direct)

    def information(self, start: Real, rows: list[int]) -> Real:
        """Per unit, up to F = exp(-start), from the scores: g would need a tail at each node."""
        end = self.place(mp.log(start)) if start else None

        def products(score: list[Real], weight: Real) -> list[Real]:
            return [weight * a * b for a, b in pairs([score[row] for row in rows])]

        def integrand(u: Real) -> list[Real]:
            y = u if end is None else end - mp.exp(u)
            x, weight = self.code.time(y), stretch(y, *self.code.support, mp)
            if (log_pdf := self.values("logpdf", x)[0]) < 100 * HORIZON and weight < 1e300:
                return [mp.mpf(0)] * (2 + len(pairs(rows)))
            mass = mp.exp(log_pdf + (0 if end is None else u)) * weight
            score = self.values("score_pdf", x)
            return [mass * (1 + sum(score[row] ** 2 for row in rows)), mass, *products(score, mass)]

        try:
            (_, mass, *entries), _ = quadrature.integrate(integrand)
            if abs(mass * mp.exp(start) - 1) > mp.sqrt(mp.eps):
                raise ArithmeticError  # a second mode was missed
        except ArithmeticError:
            raise ConvergenceError(
                "the information does not converge; it may be infinite, or vary too sharply"
            ) from None
        if end is not None:
            survivors = products(self.values("score_sf", self.code.time(end)), -mp.expm1(-start))
            entries = list(map(mp.fadd, entries, survivors))
        return from_triangle(np.array(entries))

    def integration_variable(self, v: Real) -> Real:
        """What `fisher_integrands` takes."""
        return v if self.code.has_inverse else self.quantile(v)

    def in_doubles(self, name: str, first: Any) -> Any:
        with np.errstate(all="ignore"):
            return getattr(self.code.numpy, name)(first, *self.doubles)

    @cached_property
    def doubles(self) -> Floats:
        return np.array([float(precision.real(value)) for value in self.point.values()])

    def _attempt(self, function: Callable[..., Any], first: Real) -> list[Real] | None:
        try:
            result = function(first, *map(precision.real, self.point.values()))
            values = [mp.mpf(each) for each in (result if isinstance(result, tuple) else [result])]
        except (ArithmeticError, TypeError, ValueError):  # a complex number gives a TypeError
            return None
        return values if all(map(mp.isfinite, values)) else None

    @cached_property
    def _tails(self) -> dict[str, tuple[Floats, Floats]]:
        places, _, log_cdf, log_sf = self._scan
        return inversion.tails(places, log_cdf, log_sf)

    @cached_property
    def _scan(self) -> tuple[Floats, ...]:
        """Places on the line, with x, ln F and ln(1 - F) there."""
        places = inversion.GRID[:: 4 if self.code.has_tails else 1]
        times = from_line(places, *self.code.support, np)
        return places, times, self.in_doubles("logcdf", times), self.in_doubles("logsf", times)


def smaller_tail(v: Real) -> Real:
    """Roughly, the logarithm of the lesser of F and 1 - F."""
    return min(v, -mp.exp(v))


def _log_side(v: Real) -> Real:
    """ln F if v > 0, and otherwise ln(1 - F)."""
    return -mp.exp(v) if v > 0 else mp.log(-mp.expm1(-mp.exp(v)))


def _agree(a: Real, b: Real) -> bool:
    return bool(abs(a - b) <= mp.eps * (abs(b) + NEGLIGIBLE))
