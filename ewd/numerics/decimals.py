"""Numbers read as the exact decimals written, so that 0.8 is 4/5."""

import math
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

from ewd import arguments
from ewd.errors import InputError

MOST_DIGITS = 1000
LARGEST_EXPONENT = 1000


def exact(value: Any, name: str) -> Fraction:
    """A string, integer, fraction or Decimal; a float as it prints; an mpmath number as it is."""
    try:
        return _read(value)
    except (ArithmeticError, ValueError):
        raise InputError(
            f"{name} is {value!r}; it must be one finite number, such as 0.8 or 4/5, of a size "
            f"from 1e-{LARGEST_EXPONENT} to 1e{LARGEST_EXPONENT}"
        ) from None


def positive(value: Any, name: str) -> Fraction:
    if (number := exact(value, name)) <= 0:
        raise InputError(f"{name} is {value}; it must be positive and finite")
    return number


def fraction(value: Any, name: str) -> Fraction:
    if not 0 < (number := exact(value, name)) <= 1:
        raise InputError(f"{name} is {value}; it must be above 0 and at most 1")
    return number


def digits(value: object) -> int:
    return arguments.whole(value, "digits", 1, MOST_DIGITS)


def bits(number: Fraction) -> int:
    """Enough to tell `number` from any other that is as short."""
    return number.numerator.bit_length() + number.denominator.bit_length()


def logarithm(number: Fraction) -> float:
    """In doubles, also for a number beyond their range or next to 1."""
    if abs(number - 1) < 0.5:
        return math.log1p(number - 1)
    context = Context(prec=20)
    return float(context.ln(context.divide(number.numerator, number.denominator)))


def _read(value: Any) -> Fraction:
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    top, slash, bottom = str(value).partition("/")
    number = _decimal(top) / (_decimal(bottom) if slash else 1)
    if hasattr(value, "man_exp"):
        mantissa, exponent = map(int, value.man_exp)
        return (-1 if number < 0 else 1) * abs(mantissa) * Fraction(2) ** exponent
    return number


def _decimal(written: str) -> Fraction:
    number = Decimal(written)
    if abs(number.adjusted()) > LARGEST_EXPONENT:
        raise OverflowError
    return Fraction(number)
