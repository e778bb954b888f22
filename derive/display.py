"""Derived formulas as a reader would want them: short, and in the author's abbreviations."""

from collections.abc import Mapping

from sympy import (
    Derivative,
    Expr,
    Function,
    Integral,
    Symbol,
    count_ops,
    factor,
    latex,
    polygamma,
    solve,
)

from .areas import Area
from .families import Family
from .parsing import diff, evaluated

SMALL = 80  # operations; a longer formula is not worth factoring


def abbreviated(formula: Expr, abbreviations: Mapping[str, Expr]) -> Expr:
    """The longest abbreviation is put in first, and each only where it shortens the formula."""
    if formula.has(Integral):
        return formula.replace(
            Integral, lambda body, *limits: Integral(abbreviated(body, abbreviations), *limits)
        )
    for name, value in sorted(abbreviations.items(), key=lambda item: -count_ops(item[1])):
        if value.args:
            formula = min(formula, formula.subs(value, Symbol(name)), key=count_ops)
    return min(formula, factor(formula), key=count_ops) if count_ops(formula) < SMALL else formula


def inverse(family: Family) -> Expr:
    """The quantile in F, if undoing the cdf step by step gives it; otherwise just x."""
    x, share = family.variable, Symbol("F", positive=True)
    if family.cdf.count(x) > 1 or family.cdf.has(Area):
        return x
    try:
        found = solve(family.cdf - share, x, check=False, simplify=False)
    except NotImplementedError:
        return x
    return found[0] if len(found) == 1 else x


def as_text(formula: Expr) -> str:
    """In the syntax that can be typed back."""
    names = {0: Function("digamma"), 1: Function("trigamma")}
    return str(
        formula.replace(polygamma, lambda m, z: names[m](z) if m in names else polygamma(m, z))
    )


def as_latex(formula: Expr) -> str:
    return str(latex(formula, ln_notation=True))


def as_written(formula: Expr) -> str:
    """In LaTeX, from what the parser gives."""

    def derivative(function: Expr, by: Symbol) -> Expr:
        return Derivative(function, by, evaluate=False)

    return as_latex(evaluated(formula).replace(diff, derivative))
