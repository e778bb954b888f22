"""Integrate a density or a hazard by substitution, where that gives a closed form.

Each guess is made from a factor of the integrand, and kept if the integrand over its derivative
is a constant. SymPy's `integrate` can run for hours on these, and return an unusable answer.
"""

from collections.abc import Iterator

from sympy import (
    AccumBounds,
    Add,
    Expr,
    Mul,
    Pow,
    Rational,
    S,
    Symbol,
    erf,
    exp,
    expand_power_base,
    expand_power_exp,
    factor,
    factor_terms,
    limit,
    log,
    simplify,
    sqrt,
)

from ..functions.areas import Area, beta_area, gamma_area
from ..numbers.enclosures import enclose, may_be_zero
from ..syntax.ranges import interval_of, point_in
from .proofs import is_positive, is_zero


def from_start(integrand: Expr, x: Symbol) -> Expr | None:
    """The integral from the lower end of the range of x, or None if none was found."""
    for guess in _guesses(factor_terms(integrand), x):
        multiple = _constant(integrand / guess.diff(x), x)
        if multiple is not None and (start := at_start(guess, x)) is not None:
            return multiple * (guess - start)
    return None


def by_terms(integrand: Expr, x: Symbol) -> Expr | None:
    parts = [from_start(term, x) for term in Add.make_args(integrand)]
    return from_start(integrand, x) if None in parts else Add(*parts)


def at_start(formula: Expr, x: Symbol) -> Expr | None:
    """The finite limit at the lower end of the range of x, or None."""
    start = interval_of(x).start
    for node in formula.atoms(Area):
        if (edge := _limit(node.args[0], x, start)) is None or node.func(edge, *node.args[1:]).args:
            return None
        formula = formula.xreplace({node: node.func(edge, *node.args[1:])})
    value = _limit(formula, x, start)
    return None if value is None or value.has(S.Infinity, S.NegativeInfinity) else value


def _limit(formula: Expr, x: Symbol, start: Expr) -> Expr | None:
    def is_settled(value: Expr) -> bool:
        is_open = value.has(S.NaN, S.ComplexInfinity, AccumBounds, x) or (
            value.args and value.has(S.Infinity, S.NegativeInfinity)
        )
        return not (is_open or any(power.base == 0 for power in value.atoms(Pow)))

    if is_settled(value := formula.subs(x, start)):
        return value
    plain = Symbol("_x", **{"positive" if x.is_positive else "real": True})
    try:
        value = limit(formula.xreplace({x: plain}), plain, start, "+")
    except Exception:  # SymPy gives up in many ways
        return None
    return value if is_settled(value) and not value.has(plain) else None


def _guesses(integrand: Expr, x: Symbol) -> Iterator[Expr]:
    factors = [each for each in Mul.make_args(integrand) if each.has(x)]
    powers = [each.as_base_exp() for each in factors if not isinstance(each, exp)]
    powers = [(base, exponent) for base, exponent in powers if not exponent.has(x)]
    exponents = [each.exp for each in factors if isinstance(each, exp)]
    exponents += [term for each in exponents if each.is_Add for term in each.args if term.has(x)]
    yield from (
        log(base) if exponent == -1 else base ** (exponent + 1) for base, exponent in powers
    )
    yield from map(exp, exponents)
    yield x * Mul(*(each for each in factors if not each.is_Add))
    yield from (erf(root) for root in (_root(-each) for each in exponents) if root is not None)
    for u in (-each for each in exponents if is_positive(-each)):
        shape = _exponent(integrand * exp(u), u, u, x)
        if shape is not None:
            yield gamma_area(shape, u)
    for u, exponent in sorted(powers, key=lambda power: not is_positive(power[0].diff(x))):
        is_share = is_positive(exponent + 1) and is_positive(u) and is_positive(1 - u)
        if is_share and (b := _exponent(integrand / u**exponent, u, 1 - u, x)) is not None:
            yield beta_area(exponent + 1, b, u)


def _root(square: Expr) -> Expr | None:
    """Of a positive multiple of a square, with the sign of what was squared."""
    parts = Mul.make_args(factor_terms(square))
    squared = [each for each in parts if each.is_Pow and each.exp == 2 and not each.is_positive]
    rest = Mul(*(each for each in parts if each not in squared))
    return (
        Mul(*(each.base for each in squared)) * sqrt(rest) if squared and rest.is_positive else None
    )


def _exponent(rest: Expr, u: Expr, base: Expr, x: Symbol) -> Expr | None:
    """The positive k for which `rest` is a multiple of base^(k - 1) du/dx."""
    factors = [*Mul.make_args(rest), *(1 / f for f in Mul.make_args(factor_terms(u.diff(x))))]
    slope = Add(*(factor_terms(each.diff(x) / each) for each in factors))
    k = _constant(1 + slope * base / base.diff(x), x)
    return k if k is not None and is_positive(k) else None


def _constant(formula: Expr, x: Symbol) -> Expr | None:
    """`formula` without x, if it does not depend on x. Numbers are tried first, being quick."""
    symbols = sorted(formula.free_symbols - {x}, key=str)
    point = {s: point_in(s, Rational(7 + 4 * index, 17)) for index, s in enumerate(symbols)}
    first, second = (
        enclose(formula, point | {x: point_in(x, Rational(n, 7))}, 30) for n in (3, 11)
    )
    if first is None or second is None or not may_be_zero(first - second):
        return None
    split = expand_power_exp(expand_power_base(formula))
    for tidy in (factor, simplify):
        if not (value := tidy(split)).has(x):
            return value if is_zero(value - formula) else None
    return None
