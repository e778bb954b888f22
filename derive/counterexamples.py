"""Look for a point at which two formulas certainly differ."""

import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from sympy import Add, Expr, Mul, Rational, Symbol

from .enclosures import decimal, enclose, may_be_zero
from .parsing import DECADES

Point = dict[Symbol, Expr]

DIGITS = 150
MOST_DIGITS = 2 * DECADES + 200


@dataclass(frozen=True)
class Counterexample:
    at: dict[str, str]
    stated: str
    derived: str
    difference: str | None = None

    def __str__(self) -> str:
        where = ", ".join(f"{name} = {value}" for name, value in self.at.items())
        values = f"{self.stated} as stated and {self.derived} as derived"
        return f"At {where} the value is {values}; the difference is {self.difference}."


@dataclass(frozen=True)
class Comparison:
    """Two formulas over the same symbols. A counterexample also gives the values of `shown`."""

    stated: Expr
    derived: Expr
    shown: Mapping[str, Expr]

    @property
    def difference(self) -> Expr:
        # The derived side comes first: the prover learns signs from it.
        return Add(Mul(-1, self.derived, evaluate=False), self.stated, evaluate=False)

    def glance(self) -> Counterexample | None:
        """Finds what is wrong at ordinary values."""
        return self._first(self._points(6), DIGITS)

    def search(self) -> Counterexample | None:
        """Finds tiny errors, and those confined to a tail or to one side of a constant."""
        constants = sorted({abs(c) for c in self.stated.atoms(Rational)} - {0} | {Rational(1)})
        tiny = self._first(self._points(2), MOST_DIGITS)
        return tiny or self._first(self._points(500, constants), DIGITS)

    def has_values(self) -> bool:
        """At ordinary points. A proof is empty wherever the stated formula has none."""
        return all(
            any(enclose(self.stated, point, d) is not None for d in (30, DIGITS, MOST_DIGITS))
            for point in self._points(6)
        )

    def _first(self, points: Iterable[Point], digits: int) -> Counterexample | None:
        for point in points:
            gap = enclose(self.difference, point, digits)
            if gap is not None and not may_be_zero(gap):
                stated, derived = (enclose(f, point, digits) for f in (self.stated, self.derived))
                at = self._where(point, digits)
                return Counterexample(at, decimal(stated), decimal(derived), decimal(gap, 5))
        return None

    def _where(self, point: Point, digits: int) -> dict[str, str]:
        values = {name: enclose(formula, point, digits) for name, formula in self.shown.items()}
        known = {name: value for name, value in values.items() if value is not None}
        return {name: decimal(value).removesuffix(".0") for name, value in known.items()}

    def _points(self, count: int, constants: list[Expr] | None = None) -> Iterator[Point]:
        formulas = [self.stated, self.derived, *self.shown.values()]
        symbols = sorted({s for formula in formulas for s in formula.free_symbols}, key=str)
        generator = random.Random(1)
        for _ in range(count):
            yield {symbol: _draw(symbol, generator, constants) for symbol in symbols}


def _draw(symbol: Symbol, generator: random.Random, constants: list[Expr] | None) -> Expr:
    """A short decimal, so that a reader can type the point in."""
    if symbol.is_integer:
        return Rational(generator.randint(2, 9))
    value = Rational(generator.randrange(31, 300, 2), 100)
    if constants:
        near = generator.choice(constants) ** generator.choice([1, 1, -1])
        far = Rational(10) ** round(generator.choice([1, 3, 20]) * generator.gauss(0, 1))
        beside = near * (1 + generator.choice([-1, 1]) * value / 10 ** generator.randint(2, 12))
        value = generator.choice([value, value, value * far, value * near, beside])
    return value if symbol.is_positive else value * generator.choice([-1, 1])
