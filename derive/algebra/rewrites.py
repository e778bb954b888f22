"""Logarithms taken symbolically, by rules that leave nothing to cancel or overflow."""

from collections.abc import Callable
from functools import cache

import sympy
from sympy import (
    Add,
    Expr,
    Mul,
    Pow,
    Symbol,
    asinh,
    erf,
    erfc,
    exp,
    expand_mul,
    factor_terms,
    gamma,
    log,
    loggamma,
    oo,
    powsimp,
    sift,
)
from sympy.codegen.cfunctions import expm1, log1p

from ..functions.areas import Area, Kernel, Tail, tail, y
from ..functions.line import from_line
from ..functions.primitives import Defined, flip, logtail, softplus
from .proofs import is_positive

Rule = Callable[[Expr], Expr | None]


def log_of(positive: Expr) -> Expr:
    """A stable form of the logarithm of an expression known to be positive."""
    for rule in RULES:
        if (rewritten := rule(positive)) is not None:
            return rewritten
    return log(positive)


def inner_logs(formula: Expr) -> Expr:
    """With the logarithms of sums in stable form, and expm1 and log1p open to the rules."""
    spelt = formula.replace(expm1, lambda u: exp(u) - 1).replace(log1p, lambda u: log(1 + u))
    return spelt.replace(log, lambda u: log_of(u) if u.is_Add else log(u))


def areas_as_tails(formula: Expr) -> Expr:
    """Those that no logarithm has taken already."""
    return formula.replace(lambda node: isinstance(node, Area), lambda node: exp(log_of(node)))


def exponential(value: Expr) -> Expr | None:
    """ln e^u = u, where e^u may overflow or underflow."""
    return tidy(Mul(*map(growth, Mul.make_args(value.exp)))) if isinstance(value, exp) else None


def power(value: Expr) -> Expr | None:
    """ln b^e = e ln b for b > 0, where b^e may overflow or underflow."""
    # Of the powers of a negative number, only even ones are positive.
    if isinstance(value, Pow) and (not value.exp.is_even or _is_positive(value.base)):
        return tidy(value.exp * log_of(value.base))
    return None


def ratio(value: Expr) -> Expr | None:
    """ln(x/s) stays whole: ln x - ln s cancels for x near s."""
    top, bottom = value.as_numer_denom()
    return log(value) if isinstance(top, Symbol) and isinstance(bottom, Symbol) else None


def product(value: Expr) -> Expr | None:
    """ln ab = ln a + ln b for a > 0, where one factor may overflow as another underflows."""
    if not isinstance(value, Mul):
        return None
    positive, rest = sift(value.args, _is_positive, binary=True)
    return Add(*map(log_of, positive), log_of(Mul(*rest))) if positive else None


def normal_tail(value: Expr) -> Expr | None:
    """ln(c - c erf z) = ln 2c + logtail(z); plain 1 - erf z is 0 from z = 6."""
    constant, rest = value.replace(erfc, lambda z: 1 - erf(z)).as_coeff_Add()
    multiple, call = rest.as_coeff_Mul()
    if isinstance(call, erf) and constant == abs(multiple):
        return log(2 * constant) + logtail(-multiple / constant * call.args[0])
    return None


def log_gamma(value: Expr) -> Expr | None:
    """ln Gamma(k) is one function; Gamma(k) overflows from k = 172."""
    is_gamma = isinstance(value, gamma) and _is_positive(*value.args)
    return loggamma(*value.args) if is_gamma else None


def area_tail(value: Expr) -> Expr | None:
    """ln A and ln(1 - A) are the two tails of an area A, on the line that spans its support."""
    node, side = (value, -1) if isinstance(value, Area) else (1 - value, 1)
    if not isinstance(node, Area) or node.by or (side > 0 and not node.kernel.is_law):
        return None
    kernel, (z, *shapes) = node.kernel, node.args
    low, high = kernel.support.start, kernel.support.end
    place = asinh(z) if low == -oo else log_of(z) - (0 if high == oo else log_of(1 - z))
    return tail(kernel, _log_density(kernel), side, ())(place, *shapes)


def share(value: Expr) -> Expr | None:
    """ln(b/(a + b)) = -ln(1 + a/b); ln b - ln(a + b) cancels where b is the larger."""
    for top, bottom in _over_sums(value):
        if top != 1 and top in bottom.args:
            return -log_of(1 + (bottom - top) / top)
    return None


def fraction(value: Expr) -> Expr | None:
    """ln(1 - a/(a + b)) = ln(b/(a + b)): over one denominator, terms cancel exactly."""
    constant, rest = value.as_coeff_Add()
    for top, bottom in _over_sums(rest) if constant else ():
        terms = [top, *(constant * term for term in bottom.args)]
        left = Add(*(expand_mul(term, deep=False) for term in terms))
        if len(Add.make_args(left)) < len(terms):
            return log_of(left / bottom)
    return None


def total(value: Expr) -> Expr | None:
    """ln(a + b) = ln a + softplus(ln(b/a)) for a, b > 0; plain 1 + P rounds P off, or overflows."""
    if not isinstance(value, Add) or not all(map(_is_power_like, value.args)):
        return None
    first, rest = value.as_two_terms()
    if _is_steep(value):
        return log_of(first) + softplus(log_of(rest) - log_of(first))
    return log1p(rest) if first == 1 else None


def difference(value: Expr) -> Expr | None:
    """ln(a - b) = ln a - exp(flip(ln ln(a/b))) for a > b > 0; plain 1 - P fails near 0 and 1."""
    if not isinstance(value, Add) or len(value.args) != 2:
        return None
    larger, minus_smaller = sorted(value.args, key=lambda term: term.could_extract_minus_sign())
    if not minus_smaller.could_extract_minus_sign() or larger.could_extract_minus_sign():
        return None
    if not (_is_power_like(larger) and _is_power_like(-minus_smaller) and _is_steep(value)):
        return None
    gap = log_of(larger) - log_of(-minus_smaller)
    return log_of(larger) - exp(flip(log_of(gap)))


RULES: tuple[Rule, ...] = (
    exponential,
    power,
    ratio,
    normal_tail,
    log_gamma,
    area_tail,
    share,
    product,
    fraction,
    total,
    difference,
)


def tidy(logarithm: Expr) -> Expr:
    """A term such as -a e^u or -(x/s)^b as -e^(...), since its factors may be out of range."""
    size = -logarithm
    factors = Mul.make_args(size)
    if size.is_positive and any(_is_transcendental_power(factor) for factor in factors):
        return -exp(log_of(size))
    return logarithm


def growth(factor: Expr) -> Expr:
    """P - 1 = expm1(ln P) for a power P that starts at 1, as in Gompertz's law."""
    constant, rest = factor.as_coeff_Add()
    if abs(constant) == 1 and _is_transcendental_power(grown := -rest / constant):
        return factor if log_of(grown).is_negative else -constant * expm1(log_of(grown))
    return factor


@cache
def _log_density(kernel: Kernel) -> Expr:
    """That of y. The stretch is first written in z, so that its powers join the density's."""
    z, low, high = kernel.variable, kernel.support.start, kernel.support.end
    stretch = sympy.cosh(y) if low == -oo else z if high == oo else z * (1 - z)
    density = powsimp(factor_terms(kernel.density * stretch), combine="exp")
    in_y = density.xreplace({z: from_line(y, low, high, sympy)}).replace(log, log_of)
    return areas_as_tails(log_of(in_y))


def _over_sums(value: Expr) -> list[tuple[Expr, Expr]]:
    """Each way to write `value` as a numerator over a sum."""
    factors = [f for f in Mul.make_args(value) if f.is_Pow and f.base.is_Add and f.exp == -1]
    return [(value / factor, factor.base) for factor in factors]


def _is_positive(value: Expr) -> bool:
    """The prover sees that 1 - e^-x > 0, but is slow on derivatives, which hold primitives."""
    if value.is_positive is not None or value.has(Defined, Tail):
        return bool(value.is_positive)
    return is_positive(value)


def _is_steep(value: Expr) -> bool:
    """Whether a term or factor varies as an exponential does."""
    if value.is_Add or value.is_Mul:
        return any(map(_is_steep, value.args))
    return bool(value.free_symbols) and _is_transcendental_power(value)


def _is_transcendental_power(value: Expr) -> bool:
    return isinstance(value, exp) or (isinstance(value, Pow) and not value.exp.is_rational)


def _is_power_like(value: Expr) -> bool:
    return all(_is_transcendental_power(f) or _is_positive(f) for f in Mul.make_args(value))
