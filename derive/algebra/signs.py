"""What the rules for logarithms need to know of an expression: its sign, and how it varies."""

from functools import lru_cache

from sympy import Expr, Mul, Pow, erf, erfc, exp

from ..functions.areas import Tail
from ..functions.primitives import Defined
from ..syntax.ranges import Bounded
from . import proofs


@lru_cache(maxsize=4096)
def is_positive(value: Expr) -> bool:
    """The prover sees that 1 - e^-x > 0, but is slow on derivatives, which hold primitives."""
    if as_normal_tail(value):
        return True
    if value.is_positive is not None or value.has(Defined, Tail):
        return bool(value.is_positive)
    return proofs.is_positive(value)


def as_normal_tail(value: Expr) -> tuple[Expr, Expr] | None:
    """The positive number c, and the z, for which it is c - c erf(z)."""
    constant, rest = value.replace(erfc, lambda z: 1 - erf(z)).as_coeff_Add()
    multiple, call = rest.as_coeff_Mul()
    if isinstance(call, erf) and constant == abs(multiple):
        return constant, -multiple / constant * call.args[0]
    return None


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
