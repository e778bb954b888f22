"""A distribution's functions to any number of digits."""

from fractions import Fraction
from typing import Any

import mpmath as mp
import numpy as np

from ewd import arguments
from ewd.distributions.tiers import SOURCES, generated
from ewd.errors import ConvergenceError, InputError
from ewd.numerics import decimals, precision, working
from ewd.numerics.precision import Real

BELOW_SUPPORT = {"logpdf": -mp.inf, "log_hazard": -mp.inf, "logcdf": -mp.inf, "logsf": 0}
ABOVE_SUPPORT = {"logpdf": -mp.inf, "log_hazard": mp.inf, "logcdf": 0, "logsf": -mp.inf}
STEEP_TAIL = {"ewd": 1, "frechet": -1}  # the sign of w where a tail is exp(-exp(|w|))
LARGEST_W = 2000  # past this, exp(-exp(w)) has an exponent of a thousand digits


def evaluate(family: str, function: str, at: Any, given: dict[str, Any], digits: int) -> Any:
    """An mpmath number, or an object array of them at the broadcast shape."""
    digits = decimals.digits(digits)
    columns = {"p" if function in ("ppf", "isf") else "x": at} | given
    arrays = {name: np.asarray(value, dtype=object) for name, value in columns.items()}
    arguments.broadcastable(**arrays)

    def one(*row: Any) -> Real:
        return _value(family, function, list(map(decimals.exact, row, arrays)), digits)

    return np.frompyfunc(one, len(arrays), 1)(*arrays.values())


def _value(family: str, function: str, inputs: list[Fraction], digits: int) -> Real:
    name = SOURCES.get(function, function)
    transform = mp.mpf if name == function else mp.exp
    if function == "cumulative_hazard":
        transform = mp.fneg
    edge = _probability_edge if name in ("ppf", "isf") else _time_edge
    with working.digits(digits + precision.SPARE):
        if (limit := edge(family, name, inputs)) is not None:
            return transform(limit)

    def compute() -> list[Real]:
        # Carry the inputs whole; if each run rounded them alike, the runs would agree wrongly.
        bits = sum(map(decimals.bits, inputs)) + _exponent_bits(family, name, inputs)
        with working.more_bits(bits):
            return [transform(generated(family, "mpmath", name)(*map(precision.real, inputs)))]

    return precision.settled(compute, digits, function)[0]


def _probability_edge(family: str, name: str, inputs: list[Fraction]) -> Real | None:
    p, *_, sigma = inputs
    if not 0 <= p <= 1:
        raise InputError(f"p is {p}; it must be from 0 to 1")
    if 0 < p < 1:
        return None
    last = precision.real(sigma) if family == "power" else mp.inf
    return last if (p == 1) == (name == "ppf") else 0


def _time_edge(family: str, name: str, inputs: list[Fraction]) -> Real | None:
    x, *_, sigma = inputs
    if x == 0 and name in ("logpdf", "log_hazard"):
        raise InputError("x is 0, where a density is only a limit; leave out digits for that")
    if family == "power" and (x > sigma or (x == sigma and name != "logpdf")):
        return ABOVE_SUPPORT[name]
    return BELOW_SUPPORT[name] if x <= 0 else None


def _exponent_bits(family: str, name: str, inputs: list[Fraction]) -> int:
    """The extra precision that exp(-exp(w)) needs: the bits in the whole part of exp(w)."""
    x, *_, power, sigma = inputs
    if name in ("ppf", "isf") or family not in STEEP_TAIL:
        return 0
    w = power * Fraction(decimals.logarithm(x / sigma)) * STEEP_TAIL[family]
    if w > LARGEST_W:
        raise ConvergenceError("x is so far into the tail that even the exponents are too long")
    return int(1.5 * w) if w > 0 else 0
