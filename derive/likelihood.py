"""One row's log-likelihood and its derivatives, in the coordinates that the fit works in.

With y = ln x, each family is a standard law for w = slope y + offset. The EWD's slope is beta,
and it has a third coordinate, shape = ln alpha.
"""

from dataclasses import replace

from sympy import Expr, Symbol, exp, factor_terms, log, symbols

from .calculus import Derivation, pairs
from .families import Family
from .rewrites import log_of

y, w, shape, offset = symbols("y w shape offset", real=True)
slope, width, gap = symbols("slope width gap", positive=True)

# An interval is its upper end and its width, so a narrow one has no cancelling derivatives.
LINE = {w: slope * y + offset, gap: slope * width}


def standardised(family: Family) -> Derivation:
    """The law of w, for a family whose parameters end in a power and a scale."""
    *outer, power, scale = family.parameters
    cdf = family.cdf.subs(family.variable, scale * exp(w / power))
    cdf = cdf.subs(dict.fromkeys(outer, exp(shape)))
    return Derivation(replace(family, cdf=cdf, parameters=(shape,) * len(outer), variable=w))


def row_terms(law: Derivation) -> dict[str, Expr]:
    """The log-likelihood of each kind of row; a density is that of y."""
    cdf = law.family.cdf
    return {
        "exact": law.log_pdf + log(LINE[w].diff(y)),
        "right": law.log_sf,
        "left": law.log_cdf,
        "interval": log_of(cdf - cdf.subs(w, w - gap)),
    }


def coordinates(law: Derivation) -> list[Symbol]:
    return [*law.parameters, slope, offset]


def with_derivatives(term: Expr, law: Derivation) -> list[Expr]:
    """The term, its gradient, and the upper triangle of its Hessian."""
    gradient = {a: _differentiate(term, a) for a in coordinates(law)}
    hessian = [_differentiate(gradient[a], b) for a, b in pairs(coordinates(law))]
    return [entry.xreplace(LINE) for entry in [term, *gradient.values(), *hessian]]


def _differentiate(term: Expr, coordinate: Symbol) -> Expr:
    """By the chain rule through w, so that the entries share its derivatives."""
    chain = sum(line.diff(coordinate) * factor_terms(term.diff(u)) for u, line in LINE.items())
    return term.diff(coordinate) + chain
