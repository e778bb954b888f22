"""The paper's symbols, and what a formula in them means."""

from collections.abc import Mapping

from sympy import Dummy, Expr, Function, Integral, Sum, Symbol, log, symbols

from ewd.derive.counterexamples import Comparison
from ewd.derive.families import EWD, alpha, beta, sigma, x
from ewd.derive.paper_variables import WEIBULL_CDF, z
from ewd.derive.primitives import plain

F, f, p, x_i, x_r, y_i, y_r = symbols("F f p x_i x_r y_i y_r", positive=True)
i, n, r = symbols("i n r", positive=True, integer=True)
psi = Function("psi")
t = (x / sigma) ** beta

CDF, PDF = EWD.cdf, EWD.cdf.diff(x)
USUAL = {F: CDF, f: PDF, p: CDF, z: WEIBULL_CDF}

_gap, _survivors = Dummy("gap", positive=True), Dummy("survivors", positive=True, integer=True)
_SAMPLE = {x_r: x_i + _gap, y_r: y_i + _gap, n: r + _survivors}


def printed_psi(z: Expr, alpha: Expr = alpha) -> Expr:
    return 1 + log(1 - z) * (1 + ((1 - z) / z) * (1 - alpha / (1 - z**alpha)))


def over_failures(term: Expr) -> Expr:
    return Sum(term, (i, 1, r))


def spelled(formula: Expr) -> str:
    return str(formula).replace("lamda", "lambda")


def comparison(printed: Expr, derived: Expr, where: Mapping[Symbol, Expr]) -> Comparison:
    """Both sides over independent symbols; `where` adds to the usual meanings or replaces them."""
    sides = [_meaning(side, USUAL | dict(where)) for side in (printed, derived)]
    used = sides[0].free_symbols | sides[1].free_symbols
    shown = {spelled(symbol): symbol.xreplace(_SAMPLE) for symbol in sorted(used, key=str)}
    if printed.has(p):
        shown["p"] = CDF
    return Comparison(sides[0].xreplace(_SAMPLE), sides[1].xreplace(_SAMPLE), shown)


def _meaning(formula: Expr, where: Mapping[Symbol, Expr]) -> Expr:
    formula = plain(formula).replace(psi, printed_psi).replace(Integral, _derivative_in_p)
    return formula.xreplace(where).replace(Sum, _on_two_times)


def _derivative_in_p(integrand: Expr, limits: tuple[Symbol, Expr, Expr]) -> Expr:
    """Two integrals that start at p = 0 are equal for all p just if these are."""
    variable, _, upper = limits
    return integrand.subs(variable, upper) * upper.diff(p)


def _on_two_times(term: Expr, _: object) -> Expr:
    """With r - 1 failures at one time. What is linear in such sums then holds for any sample."""
    return (r - 1) * term + term.xreplace({x_i: x_r, y_i: y_r})
