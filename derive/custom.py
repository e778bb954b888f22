"""A user's cdf, as text or as a SymPy expression, made into a Family."""

import keyword
import re
from collections.abc import Collection
from dataclasses import replace

from sympy import Expr, Float, Rational, S, Symbol, preorder_traversal

from .families import Family, x
from .parsing import CONSTANTS, FUNCTIONS, FormulaError, names_in, parse

# Abs has no second derivative, and NumPy has no derivative of gamma.
EMITTED = sorted({function.__name__ for function in FUNCTIONS.values()} - {"Abs", "gamma"})
# What the emitted code calls its own arguments, libraries and intermediate values.
_IN_USE = re.compile(
    "|".join([*keyword.kwlist, r"p|v|np|mp|abs|Real|(exp|flip|rate|bend|q)_.*[^_]"])
)


def family(cdf: str | Expr, real: Collection[str] = (), named: Collection[str] = ()) -> Family:
    """Parameters are in alphabetical order. pi and E are constants, unless `real` or `named`."""
    if isinstance(cdf, str):
        names = names_in(cdf) - (CONSTANTS.keys() - {*real, *named})
        formula = parse(cdf, {name: _symbol(name, name in real) for name in names}).doit()
    elif isinstance(cdf, Expr):
        formula = _adopted(cdf, real)
        names = set(map(str, cdf.free_symbols))
    else:
        raise FormulaError(f"the cdf is a {type(cdf).__name__}; give text or a SymPy expression")
    parameters = sorted(formula.free_symbols - {x}, key=lambda s: (s.name.lower(), s.name))
    _check_names(formula, names - {"x"}, real)
    return Family("family", "family", formula, tuple(parameters))


def for_code(family: Family, in_use: re.Pattern[str] = _IN_USE) -> Family:
    """With an underscore after each name that the language or the emitted code has a use for."""
    taken, renamed = set(map(str, family.parameters)), {}
    for symbol in family.parameters:
        name = symbol.name
        if in_use.fullmatch(name):
            while name in taken:
                name += "_"
        renamed[symbol] = Symbol(name, **symbol.assumptions0)
    return replace(family, cdf=family.cdf.xreplace(renamed), parameters=tuple(renamed.values()))


def check_emitted(family: Family) -> None:
    for node in preorder_traversal(family.cdf):
        name = type(node).__name__
        if not (node.is_Atom or node.is_Add or node.is_Mul or node.is_Pow or name in EMITTED):
            raise FormulaError(
                f"the printers cannot emit {name} and its derivatives; "
                f"write the cdf with powers and {', '.join(EMITTED)}"
            )


def _symbol(name: str, is_real: bool) -> Symbol:
    if not re.fullmatch(r"[A-Za-z][A-Za-z_0-9]*", name):
        raise FormulaError(f"{name!r} cannot be a name; use a letter, then letters, digits or _")
    return Symbol(name, real=True) if is_real and name != "x" else Symbol(name, positive=True)


def _adopted(cdf: Expr, real: Collection[str]) -> Expr:
    """Over our own symbols, and with floats as the decimals they print as."""
    symbols = {
        s: _symbol(str(s), str(s) in real or bool(s.is_real and not s.is_nonnegative))
        for s in cdf.free_symbols
    }
    return cdf.xreplace(symbols | {f: Rational(str(f)) for f in cdf.atoms(Float)}).doit()


def _check_names(formula: Expr, names: set[str], real: Collection[str]) -> None:
    if formula.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity, S.ImaginaryUnit):
        raise FormulaError("this is not a cdf, as a part of it has no real value; correct it")
    if not formula.has(x):
        raise FormulaError("this is not a cdf, as it does not depend on x; call the time x")
    if not names:
        raise FormulaError("the cdf has no parameter; write a name, such as s, for a constant")
    if lost := sorted(names - set(map(str, formula.free_symbols))):
        raise FormulaError(f"{lost[0]} is redundant, as it cancels from the cdf; leave it out")
    if unknown := sorted(set(real) - names):
        choices = ", ".join(sorted(names))
        raise FormulaError(f"{unknown[0]!r} cannot be real, as the parameters are {choices}")
