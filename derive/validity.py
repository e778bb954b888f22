"""Is a formula a cdf on (0, inf)? A search in interval arithmetic, so rounding is no fault."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import mpmath as mp
from mpmath import iv
from sympy import Dummy, Expr, Rational, Symbol, exp

from . import working
from .enclosures import Interval, decimal, enclose, sign
from .families import Family

DIGITS = 40
AT_REST = 1e-10
NUDGE, MARGIN = Rational(1, 10), Rational(1, 100)  # of a parameter, and of ln x

y = Dummy("y", real=True)  # ln x, which reaches the ends of even a log-Cauchy law
_OUTWARDS = [Rational(k, 4) for k in range(1, 20)] + [
    Rational(round(5 * 1.2**k)) for k in [*range(24), *range(24, 160, 8)]
]
GRID = [*(-each for each in reversed(_OUTWARDS)), Rational(0), *_OUTWARDS]


@working.doubles()
def fault(family: Family, point: Mapping[Symbol, Expr]) -> str | None:
    """In words, why the formula is not a cdf at these rational values of its parameters."""
    curve = _Curve(family.cdf.xreplace({family.variable: exp(y)}), point)
    faults = {at: curve.fault(at) for at in GRID}
    if not any(faults.values()):
        return curve.missed_limit()
    for ends in pairwise(GRID):
        good, bad = sorted(ends, key=lambda at: bool(faults[at]))
        if faults[bad] and not faults[good] and (movers := curve.movers(good, bad)):
            return (
                f"its support depends on {', '.join(movers)}, so the usual theory of scores "
                f"and information does not hold ({faults[bad]})"
            )
    return faults[min(filter(faults.get, GRID), key=abs)]


@dataclass(frozen=True)
class _Curve:
    cdf: Expr
    point: Mapping[Symbol, Expr]

    @cached_property
    def slope(self) -> Expr:
        return self.cdf.diff(y)

    def value(self, formula: Expr, at: Expr) -> Interval | None:
        return enclose(formula, {**self.point, y: at}, DIGITS)

    def fault(self, at: Expr) -> str | None:
        if (value := self.value(self.cdf, at)) is None:
            return None
        where = f"x = {mp.nstr(mp.exp(float(at)), 4)}"
        if sign(value.imag):
            return f"it is not real at {where}"
        if sign(value.real) < 0 or sign(1 - value.real) < 0:
            return f"it is {'below 0' if sign(value.real) < 0 else 'above 1'} at {where}"
        slope = self.value(self.slope, at)
        return f"it decreases at {where}" if slope is not None and sign(slope.real) < 0 else None

    def missed_limit(self) -> str | None:
        """Whether F has come to rest short of 0 or 1, at the last points that can be evaluated."""
        for limit, end, inwards in [(0, "0", GRID), (1, "infinity", GRID[::-1])]:
            known = (v for at in inwards if isinstance(v := self.value(self.cdf, at), iv.mpf))
            last, before = next(known, None), next(known, None)
            if last is None or before is None:
                continue
            if sign(abs(last * (1 - last)) * AT_REST - abs(last - before)) > 0:
                return f"it tends to {decimal(last, 12)}, not {limit}, as x goes to {end}"
        return None

    def movers(self, good: Expr, bad: Expr) -> list[str]:
        """The parameters that move the edge between two points, if F is 0 or 1 there."""
        for _ in range(40):
            middle = (good + bad) / 2
            good, bad = (good, middle) if self.fault(middle) else (middle, bad)
        edge = self.value(self.cdf, good)
        if edge is None or sign(abs(edge * (1 - edge)) - 0.01) >= 0:
            return []
        return [name.name for name in self.point if self._moves(name, good, bad)]

    def _moves(self, name: Symbol, good: Expr, bad: Expr) -> bool:
        step = NUDGE * (self.point[name] or 1)
        nudged = replace(self, point={**self.point, name: self.point[name] + step})
        outwards = MARGIN if bad > good else -MARGIN
        return bool(nudged.fault(good - outwards) or not nudged.fault(bad + outwards))
