"""The way into derive/, whose refusals become ewd's errors."""

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from mpmath import mpf, nstr
from sympy import Rational

from ewd.derive import custom, deadline, validity
from ewd.derive.families import Family
from ewd.derive.parsing import FormulaError
from ewd.errors import ConvergenceError, InputError
from ewd.numerics import decimals, working

Result = TypeVar("Result")
Point = dict[str, Fraction]

READING_SECONDS = 10
REMEDY = "give a formula that rises from 0 to 1 over all x > 0"
# Small, large and mixed values, with no simple relation between any two.
SAMPLES = (
    "0.7 0.43 0.83 0.61 0.37 0.91 0.53",
    "1.7 2.3 3.1 1.3 2.9 1.9 3.7",
    "2.6 0.47 1.4 0.79 3.4 0.59 2.2",
)


def run(seconds: float | None, work: Callable[..., Result], *arguments: object) -> Result:
    try:
        return deadline.within(seconds, work, *arguments)
    except FormulaError as error:
        raise InputError(str(error)) from None
    except TimeoutError:
        raise ConvergenceError(
            f"the algebra was stopped at its time limit of {seconds:g} s; simplify the cdf"
        ) from None


def read(cdf: Any, real: Collection[str], named: Collection[str], seconds: float | None) -> Family:
    return run(seconds and min(seconds, READING_SECONDS), custom.family, cdf, real, named)


def point(family: Family, at: Mapping[str, Any]) -> Point:
    """Exact values in the family's order, at which the formula is a cdf."""
    names = [symbol.name for symbol in family.parameters]
    if unknown := [name for name in at if name not in names]:
        raise InputError(f"the cdf has no {unknown[0]!r}; its parameters are {', '.join(names)}")
    if missing := [name for name in names if name not in at]:
        raise InputError(f"{missing[0]} has no value; give one for each of {', '.join(names)}")
    values = {s.name: _value(at[s.name], s.name, bool(s.is_positive)) for s in family.parameters}
    if found := fault(family, values):
        raise InputError(f"{found}; {REMEDY}")
    return values


def valid_points(family: Family, at: Mapping[str, Any] | None) -> tuple[list[Point], list[str]]:
    """`at`, or else the samples at which the formula is a cdf; and what is wrong at the others."""
    if at:
        return [point(family, at)], []
    points = [_sample(family, row) for row in range(len(SAMPLES))]
    faults = [fault(family, each) for each in points]
    if all(faults):
        raise InputError(f"{faults[0]}; {REMEDY}, or --at with values at which it does")
    valid = [each for each, found in zip(points, faults, strict=True) if not found]
    return valid, list(filter(None, faults))


def fault(family: Family, values: Point) -> str | None:
    found = validity.fault(family, {s: Rational(values[s.name]) for s in family.parameters})
    return found and f"with {described(values)} this is not a cdf on (0, inf): {found}"


@working.doubles()
def described(values: Point) -> str:
    shown = (nstr(mpf(v.numerator) / v.denominator, 6).removesuffix(".0") for v in values.values())
    return ", ".join(f"{name} = {value}" for name, value in zip(values, shown, strict=True))


def _value(given: Any, name: str, is_positive: bool) -> Fraction:
    if (value := decimals.exact(given, name)) <= 0 and is_positive:
        raise InputError(f"{name} is {given}; it must be positive, unless --real {name} is given")
    return value


def _sample(family: Family, row: int) -> Point:
    """In the last row, real parameters are negative."""
    numbers, point = SAMPLES[row].split(), {}
    for index, symbol in enumerate(family.parameters):
        rounds, place = divmod(index, len(numbers))
        sign = 1 if symbol.is_positive or row + 1 < len(SAMPLES) else -1
        point[symbol.name] = sign * (Fraction(numbers[place]) + Fraction(rounds, 1000))
    return point
