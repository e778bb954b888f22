"""What the rules for logarithms need to know of an expression: its sign, and how it varies."""

from functools import lru_cache

from sympy import Expr, Mul, Pow, erfc, exp

from ..functions.areas import Tail
from ..functions.primitives import Defined
from ..syntax.ranges import Bounded
from . import proofs


@lru_cache(maxsize=4096)
def is_positive(value: Expr) -> bool:
    """The prover sees that 1 - e^-x > 0, but is slow on derivatives, which hold primitives."""
    if isinstance(value, erfc):
        return True
    if value.is_positive is not None or value.has(Defined, Tail):
        return bool(value.is_positive)
    return proofs.is_positive(value)


def is_below_one(power: Expr) -> bool:
    """Of a power of a positive base."""
    base, exponent = power.as_base_exp()
    if isinstance(power, exp):
        return is_positive(-exponent)
    return any(is_positive(s * exponent) and is_positive(s * (1 - base)) for s in (1, -1))


def may_vanish(weight: Expr) -> bool:
    """Such as p or 1 - p, at the end of a range."""
    symbols = weight.free_symbols
    return bool(symbols and all(isinstance(s, Bounded) for s in symbols) and weight.is_polynomial())


def is_steep(value: Expr) -> bool:
    """Whether a term or factor varies as an exponential does."""
    if value.is_Add or value.is_Mul:
        return any(map(is_steep, value.args))
    return bool(value.free_symbols) and (is_transcendental_power(value) or isinstance(value, erfc))


def is_transcendental_power(value: Expr) -> bool:
    return isinstance(value, exp) or (isinstance(value, Pow) and not value.exp.is_rational)


def is_power_like(value: Expr) -> bool:
    return all(is_transcendental_power(f) or is_positive(f) for f in Mul.make_args(value))
