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
from ewd.derive.functions.line import from_line, stretch
from ewd.errors import ConvergenceError
from ewd.families import inversion
from ewd.families.algebra import Point, described
from ewd.fisher.laws import FisherModel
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
            if previous and values and self._agree(previous, values):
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
            x = self.values("ppf" if v > 0 else "isf", mp.exp(_nearer_tail(v)[1]), log_tail)[0]
            if self.code.support[1] - x > 1e-3:  # nearer to a finite end, the gap has lost digits
                return x
        return self.code.time(self.place(v))

    def rough_quantile(self, v: Real) -> Real:
        return self.code.time(self.rough_place(v)) if self.code.has_tails else self.quantile(v)

    def place(self, v: Real) -> Real:
        """Where that x lies on the line."""
        (name, target), log_tail = _nearer_tail(v), smaller_tail(v)
        way = -1 if v > 0 else 1

        def gap(y: Real) -> Real:
            return way * mp.log(self.values(name, self.code.time(y), log_tail)[0] / target)

        def step(y: Real) -> Real:
            x = self.code.time(y)
            (log_area,), (log_pdf,) = self.values(name, x), self.values("logpdf", x)
            rate = mp.exp(log_pdf - log_area) * stretch(y, *self.code.support, mp)
            return way * (log_area - target) / rate

        with working.more_bits(10):
            start = self.rough_place(v)
            found = inversion.by_newton(step, start) if self.code.has_tails else None
            return inversion.root(gap, start) if found is None else found

    def rough_place(self, v: Real) -> float:
        """From doubles alone."""
        name, target = _nearer_tail(v)

        def gap(y: float) -> float:
            return float(self.in_doubles(name, from_line(y, *self.code.support, np)) - target)

        return inversion.in_doubles(gap, float(-target), *self._tails[name])

    def law(self, free: tuple[str, ...]) -> FisherModel:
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
        return FisherModel(lambda _: code, self.point, free, 0, horizon, is_custom=True)

    def integration_variable(self, v: Real) -> Real:
        """What `fisher_integrands` takes."""
        return v if self.code.has_inverse else self.quantile(v)

    def in_doubles(self, name: str, first: Any) -> Any:
        with np.errstate(all="ignore"):
            return getattr(self.code.numpy, name)(first, *self.doubles)

    @cached_property
    def doubles(self) -> Floats:
        return np.array([float(precision.real(value)) for value in self.point.values()])

    def _agree(self, previous: list[Real], values: list[Real]) -> bool:
        """Quadrature is too dear to chase the digits of an entry that the others dwarf."""
        floor = NEGLIGIBLE + (max(map(abs, values)) / 2**20 if self.code.has_tails else 0)
        pairs = zip(previous, values, strict=True)
        return all(abs(a - b) <= mp.eps * (abs(b) + floor) for a, b in pairs)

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


def _nearer_tail(v: Real) -> tuple[str, Real]:
    """Its function and its value."""
    return ("logcdf", -mp.exp(v)) if v > 0 else ("logsf", mp.log(-mp.expm1(-mp.exp(v))))
