"""Logarithms taken symbolically, by rules that leave nothing to cancel or overflow."""

from collections.abc import Callable

from sympy import Add, Expr, Mul, Pow, Symbol, exp, log, sift

from .primitives import flip

Rule = Callable[[Expr], Expr | None]


def log_of(positive: Expr) -> Expr:
    """A stable form of the logarithm of an expression known to be positive."""
    for rule in RULES:
        if (rewritten := rule(positive)) is not None:
            return rewritten
    return log(positive)


def exponential(value: Expr) -> Expr | None:
    """ln e^u = u, where e^u may overflow or underflow."""
    return tidy(value.args[0]) if isinstance(value, exp) else None


def power(value: Expr) -> Expr | None:
    """ln b^e = e ln b for b > 0, where b^e may overflow or underflow."""
    if isinstance(value, Pow) and (value.base.is_positive or not value.exp.is_rational):
        return tidy(value.exp * log_of(value.base))
    return None


def ratio(value: Expr) -> Expr | None:
    """ln(x/s) stays whole: ln x - ln s cancels for x near s."""
    top, bottom = value.as_numer_denom()
    return log(value) if isinstance(top, Symbol) and isinstance(bottom, Symbol) else None


def product(value: Expr) -> Expr | None:
    """ln ab = ln a + ln b for a > 0, where one factor may overflow as another underflows."""
    positive, rest = sift(value.args, lambda factor: bool(factor.is_positive), binary=True)
    if not isinstance(value, Mul) or not positive:
        return None
    return Add(*map(log_of, positive), log_of(Mul(*rest)))


def difference(value: Expr) -> Expr | None:
    """ln(a - b) = ln a - exp(flip(ln ln(a/b))) for a > b > 0; plain 1 - P fails near 0 and 1."""
    if not isinstance(value, Add) or len(value.args) != 2:
        return None
    larger, minus_smaller = sorted(value.args, key=lambda term: term.could_extract_minus_sign())
    if not minus_smaller.could_extract_minus_sign() or larger.could_extract_minus_sign():
        return None
    if not (_is_power_like(larger) and _is_power_like(-minus_smaller)):
        return None
    gap = log_of(larger) - log_of(-minus_smaller)
    return log_of(larger) - exp(flip(log_of(gap)))


RULES: tuple[Rule, ...] = (exponential, power, ratio, product, difference)


def tidy(logarithm: Expr) -> Expr:
    """A term such as -a e^u or -(x/s)^b as -e^(...), since its factors may be out of range."""
    size = -logarithm
    factors = Mul.make_args(size)
    if size.is_positive and any(_is_transcendental_power(factor) for factor in factors):
        return -exp(log_of(size))
    return logarithm


def _is_transcendental_power(value: Expr) -> bool:
    return isinstance(value, exp) or (isinstance(value, Pow) and not value.exp.is_rational)


def _is_power_like(value: Expr) -> bool:
    return all(f.is_positive or _is_transcendental_power(f) for f in Mul.make_args(value))
