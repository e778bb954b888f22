"""A user's family at one point of its parameters, in mpmath.

Where no stable rewrite matches, a formula cancels in the tails. So each value is computed in
longer and longer arithmetic until it stops changing.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from inspect import isfunction
from math import inf
from types import ModuleType, SimpleNamespace
from typing import Any

import mpmath as mp
import numpy as np

from ewd._types import Floats
from ewd.errors import ConvergenceError
from ewd.families import inversion
from ewd.families.algebra import Point, described
from ewd.fisher.laws import Law
from ewd.numerics import precision, working
from ewd.numerics.precision import Real

DOUBLINGS = 8
HORIZON = -1e4  # ln(1 - F), past which too few survive to show in any number of digits
NEGLIGIBLE = mp.mpf("1e-330")  # below every double


@dataclass(frozen=True)
class Code:
    numpy: ModuleType
    mpmath: ModuleType
    sources: dict[str, str] = field(repr=False, compare=False)

    @classmethod
    def load(cls, sources: dict[str, str]) -> "Code":
        """The sources are the printers' output, and hold nothing of a user's text but names."""
        modules = {name: ModuleType(f"family_{name}") for name in sources}
        for name, module in modules.items():
            exec(sources[name], vars(module))
        return cls(**modules, sources=sources)

    def __reduce__(self) -> tuple[Any, ...]:
        return Code.load, (self.sources,)

    @property
    def functions(self) -> list[str]:
        defined = vars(self.numpy).items()
        return [name for name, value in defined if isfunction(value) and name[0] != "_"]

    @property
    def has_inverse(self) -> bool:
        return hasattr(self.mpmath, "ppf")


@dataclass(frozen=True)
class Member:
    code: Code
    point: Point

    def values(self, name: str, first: Real, log_tail: Real = 0) -> list[Real]:
        """An emitted function to the working precision, where a tail holds exp(`log_tail`)."""
        previous = None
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
            return self.values("ppf" if v > 0 else "isf", mp.exp(_log_side(v)), log_tail)[0]
        name, target = "logcdf" if v > 0 else "logsf", _log_side(v)

        def gap(y: Real) -> Real:
            depth = mp.log(self.values(name, mp.exp(y), log_tail)[0] / target)
            return -depth if v > 0 else depth

        depths, places = self._tails[name]
        with working.more_bits(10):
            return mp.exp(inversion.root(gap, np.interp(float(-target), depths, places)))

    def law(self, free: tuple[str, ...]) -> Law:
        log_sf = self._scan("logsf")
        horizon = inversion.GRID[np.isfinite(log_sf) & (log_sf < HORIZON)].min(initial=inf)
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
        return Law(lambda _: code, self.point, free, log_horizon=horizon, is_custom=True)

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
        return inversion.tails(self._scan("logcdf"), self._scan("logsf"))

    def _scan(self, name: str) -> Any:
        return self.in_doubles(name, np.exp(inversion.GRID))


def smaller_tail(v: Real) -> Real:
    """Roughly, the logarithm of the lesser of F and 1 - F."""
    return min(v, -mp.exp(v))


def _log_side(v: Real) -> Real:
    """ln F if v > 0, and otherwise ln(1 - F)."""
    return -mp.exp(v) if v > 0 else mp.log(-mp.expm1(-mp.exp(v)))


def _agree(a: Real, b: Real) -> bool:
    return bool(abs(a - b) <= mp.eps * (abs(b) + NEGLIGIBLE))
