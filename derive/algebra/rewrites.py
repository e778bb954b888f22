"""Logarithms taken symbolically, by rules that leave nothing to cancel or overflow."""

from collections.abc import Callable
from functools import cache, lru_cache

import sympy
from sympy import (
    Add,
    Expr,
    Mul,
    Pow,
    S,
    Symbol,
    asinh,
    cancel,
    exp,
    expand_mul,
    factor,
    factor_terms,
    gamma,
    log,
    loggamma,
    oo,
    powsimp,
    sift,
)
from sympy.codegen.cfunctions import expm1, log1p

from ..functions.areas import Area, Kernel, tail, y
from ..functions.line import from_line
from ..functions.primitives import flip, logtail, softplus
from . import bernstein
from .logarithms import log_quotient, log_total, may_cancel, to_relative_accuracy
from .polynomials import RationalFunction
from .signs import (
    as_normal_tail,
    is_positive,
    is_power_like,
    is_steep,
    is_transcendental_power,
    may_vanish,
)

Rule = Callable[[Expr], Expr | None]


@lru_cache(maxsize=4096)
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
    if not isinstance(value, exp):
        return None
    terms = Add.make_args(growth(value.exp))
    return Add(*(tidy(Mul(*map(growth, Mul.make_args(term)))) for term in terms))


def power(value: Expr) -> Expr | None:
    """ln b^e = e ln b for b > 0, where b^e may overflow or underflow."""
    # Of the powers of a negative number, only even ones are positive.
    if isinstance(value, Pow) and (not value.exp.is_even or is_positive(value.base)):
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
    positive, rest = sift(value.args, is_positive, binary=True)
    return Add(*map(log_of, positive), log_of(Mul(*rest))) if positive else None


def normal_tail(value: Expr) -> Expr | None:
    """ln(c - c erf z) = ln 2c + logtail(z); plain 1 - erf z is 0 from z = 6."""
    found = as_normal_tail(value)
    return found and log(2 * found[0]) + logtail(found[1])


def log_gamma(value: Expr) -> Expr | None:
    """ln Gamma(k) is one function; Gamma(k) overflows from k = 172."""
    is_gamma = isinstance(value, gamma) and is_positive(*value.args)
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


def like_terms(value: Expr) -> Expr | None:
    """ln(a e^u + b e^v) = u + ln(a + b) if u and v are one rational function, spelt in two ways."""
    if not value.is_Add:
        return None
    parts = [sift(Mul.make_args(t), lambda f: isinstance(f, exp), binary=True) for t in value.args]
    first, *others = exponents = [Add(*(each.exp for each in powers)) for powers, _ in parts]
    if 0 in exponents or not all(u.is_rational_function() for u in exponents):
        return None
    if any(cancel(u - first) for u in others):
        return None
    return factor(first) + log_of(factor(Add(*(Mul(*rest) for _, rest in parts))))


def total(value: Expr) -> Expr | None:
    """ln(a + b) = ln a + softplus(ln(b/a)) for a, b > 0; plain 1 + P rounds P off, or overflows."""
    if not isinstance(value, Add) or not all(map(is_power_like, value.args)):
        return None
    first, rest = value.as_two_terms()
    if not is_steep(value):
        return log1p(rest) if first == 1 else None
    if is_steep(first) or any(map(may_vanish, Mul.make_args(first) + Mul.make_args(rest))):
        return log_total([log_of(term) for term in value.args])  # ln a may dwarf the result
    return log_of(first) + softplus(log_of(rest) - log_of(first))


def polynomial(value: Expr) -> Expr | None:
    """A rational function of probabilities P, from ln P and ln(1 - P) with no subtraction."""
    if not (value.is_Add or value.is_Mul) or _is_plain_difference(value):
        return None
    function = RationalFunction(value)
    is_fraction = any(map(_over_sums, Add.make_args(value)))
    if not (function.probabilities or function.exponentials or is_fraction) or function.is_large:
        return None
    return bernstein.Logarithm(log_of, _log_difference).of(function)


def difference(value: Expr) -> Expr | None:
    """ln(a - b) = ln a - exp(flip(ln ln(a/b))) for a > b > 0; plain 1 - P fails near 0 and 1."""
    if (terms := _as_difference(value)) is None:
        return None
    larger, smaller = terms
    if larger == 1:
        return _log_difference(S.Zero, _log_near_zero(smaller))
    return _log_difference(log_of(larger), log_of(smaller))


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
    like_terms,
    total,
    polynomial,
    difference,
)


def tidy(logarithm: Expr) -> Expr:
    """A term such as -a e^u or -(x/s)^b as -e^(...), since its factors may be out of range."""
    size = -logarithm
    factors = Mul.make_args(size)
    if size.is_positive and any(is_transcendental_power(f) for f in factors):
        return -exp(log_of(size))
    return logarithm


def growth(part: Expr) -> Expr:
    """P - 1 = expm1(ln P) for a power P that starts at 1, as in Gompertz's law."""
    constant, rest = part.as_coeff_Add()
    if abs(constant) == 1 and is_transcendental_power(grown := -rest / constant):
        return part if log_of(grown).is_negative else -constant * expm1(log_of(grown))
    return part


@cache
def _log_density(kernel: Kernel) -> Expr:
    """That of y. The stretch is first written in z, so that its powers join the density's."""
    z, low, high = kernel.variable, kernel.support.start, kernel.support.end
    stretch = sympy.cosh(y) if low == -oo else z if high == oo else z * (1 - z)
    density = powsimp(factor_terms(kernel.density * stretch), combine="exp")
    in_y = density.xreplace({z: from_line(y, low, high, sympy)}).replace(log, log_of)
    return areas_as_tails(log_of(in_y))


def _log_difference(larger: Expr, smaller: Expr) -> Expr:
    """Of two logarithms."""
    return larger - exp(flip(log_of(log_quotient(larger, smaller))))


def _log_near_zero(probability: Expr) -> Expr:
    """Its logarithm, to relative accuracy even if it is a power of a sum or of a ratio."""
    parts = [each.as_base_exp() for each in Mul.make_args(probability)]
    exponents = (abs(e) for b, e in parts if not (b.is_Atom or e.is_number) and abs(e).is_positive)
    if exponent := next(exponents, None):
        root = Mul(*(b ** (e / exponent) for b, e in parts))
        if may_cancel(log_of(root)):
            return exponent * to_relative_accuracy(log_of(root), log_of(1 - root))
    return log_of(probability)


def _as_difference(value: Expr) -> tuple[Expr, Expr] | None:
    """The a and b of a - b, if they are positive and one varies as an exponential does."""
    added, taken = sift(Add.make_args(value), lambda t: not t.could_extract_minus_sign(), True)
    if not (len(added) == len(taken) == 1 and is_steep(value)):
        return None
    terms = added[0], -taken[0]
    return terms if all(map(is_power_like, terms)) else None


def _is_plain_difference(value: Expr) -> bool:
    """Of two products of powers, which `difference` takes with less work."""
    if _as_difference(value) is None:
        return False
    parts = [part for term in value.args for part in Mul.make_args(term)]
    is_weighted = any(
        may_vanish(p) or (p.is_Add and RationalFunction(p).probabilities) for p in parts
    )
    bottoms = [bottom for term in value.args for _, bottom in _over_sums(term)]
    return not (is_weighted or any(map(is_steep, bottoms)))


def _over_sums(value: Expr) -> list[tuple[Expr, Expr]]:
    """Each way to write `value` as a numerator over a sum."""
    factors = [f for f in Mul.make_args(value) if f.is_Pow and f.base.is_Add and f.exp == -1]
    return [(value / f, f.base) for f in factors]
