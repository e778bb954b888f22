"""Each kind of observation's log-likelihood term, in the coordinates that a fit works in.

A built-in family is log-location-scale: with y = ln x, w = slope y + offset has a standard law.
The EWD's slope is beta, and it has a third coordinate, shape = ln alpha. Any other family has one
unconstrained coordinate for each parameter, such as its logarithm or its logit.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import sympy
from sympy import Add, Expr, Symbol, Tuple, exp, factor_terms, log, sqrt, symbols

from ..algebra.rewrites import log_of
from ..families.symbolic import SymbolicFamily
from ..functions.line import within
from .derivation import Derivation, pairs

y, w, shape, offset = symbols("y w shape offset", real=True)
slope, width, gap = symbols("slope width gap", positive=True)

# An interval is its upper end and its width, so a narrow one has no cancelling derivatives.
LINE = {w: slope * y + offset, gap: slope * width}


@dataclass(frozen=True)
class RowTerms:
    """The log-likelihood of each kind of row; a density is that of y.

    `through` gives the intermediate quantities in the terms, as functions of the coordinates.
    """

    terms: Mapping[str, Expr]
    coordinates: tuple[Symbol, ...]
    through: Mapping[Symbol, Expr] = field(default_factory=dict)

    def with_derivatives(self, term: Expr) -> list[Expr]:
        """The term, its gradient, and the upper triangle of its Hessian."""
        gradient = {a: self._differentiate(term, a) for a in self.coordinates}
        hessian = [self._differentiate(gradient[a], b) for a, b in pairs(self.coordinates)]
        return [entry.xreplace(self.through) for entry in [term, *gradient.values(), *hessian]]

    def _differentiate(self, term: Expr, coordinate: Symbol) -> Expr:
        """By the chain rule, so that the entries share the derivatives in w."""
        links = ((value.diff(coordinate), inner) for inner, value in self.through.items())
        chain = (link * factor_terms(term.diff(inner)) for link, inner in links if link != 0)
        return term.diff(coordinate) + Add(*chain)


def standardised(family: SymbolicFamily) -> Derivation:
    """The standard law: that of w."""
    assert family.line is not None
    power, scale = family.line
    outer = [each for each in family.parameters if not Tuple(power, scale).has(each)]
    cdf = family.cdf.subs(family.variable, scale * exp(w / power))
    cdf = cdf.replace(log, lambda inner: log(inner).expand()).subs(dict.fromkeys(outer, exp(shape)))
    return Derivation(replace(family, cdf=cdf, parameters=(shape,) * len(outer), variable=w))


def on_line(law: Derivation) -> RowTerms:
    """The terms of a standard law. There is one for an interval only if it has a stable form."""
    terms, cdf = _terms(law, log(slope)), law.family.cdf
    interval = log_of(cdf - cdf.subs(w, w - gap))
    if not isinstance(interval, log):
        terms["interval"] = interval
    return RowTerms(terms, (*law.parameters, slope, offset), LINE)


def behind_barrier(law: Derivation) -> RowTerms:
    """The terms of a law that ends at w = 0, with a log barrier of weight exp(shape) at that end.

    The barrier is ln(1 - F) at each failure, so the terms stay concave. An interval that reaches
    past the end is cut back to it by a smoothed minimum.
    """
    terms, softness = dict(on_line(law).terms), exp(shape)
    room = gap - w
    inside = 2 * gap * room / (gap + room + sqrt(w**2 + 4 * softness**2 * gap * room))
    softened = {
        "exact": terms["exact"] + softness * terms["right"],
        "right": terms["right"],
        "left": terms["left"].subs(w, (w - sqrt(w**2 + 4 * softness**2)) / 2),
        "interval": terms["interval"].xreplace({w: inside - room, gap: inside}),
    }
    return RowTerms(softened, (slope, offset), LINE)


def unbounded(law: Derivation, with_offset: bool = False) -> RowTerms:
    """The terms of any family, in unconstrained coordinates. A last one may be added to y."""
    coordinates = symbols(f"u:{len(law.parameters)}", real=True)
    spans = map(law.family.range_of, law.parameters)
    mapped = (within(u, *span, sympy) for u, span in zip(coordinates, spans, strict=True))
    values = dict(zip(law.parameters, mapped, strict=True))
    time = y + offset if with_offset else y
    values[law.x] = exp(time)
    terms = {kind: term.xreplace(values) for kind, term in _terms(law, time).items()}
    return RowTerms(terms, (*coordinates, offset) if with_offset else coordinates)


def remainder(coordinates: Sequence[Symbol]) -> tuple[tuple[Symbol, ...], list[Expr]]:
    """ln(1 - exp(-gap)) with its derivatives, and the gap with its own, which they are given in.

    With two rows' terms A > B, ln(exp(A) - exp(B)) is A plus this at gap = A - B.
    """
    indices = range(len(coordinates))
    first = [Symbol(f"gap_{i}", real=True) for i in indices]
    second = {(i, j): Symbol(f"gap_{i}_{j}", real=True) for i, j in pairs(indices)}
    near = gap + Add(*(d * u for d, u in zip(first, coordinates, strict=True)))
    for (i, j), d in second.items():
        near += d * coordinates[i] * coordinates[j] / (1 + (i == j))
    size = Symbol("size", positive=True)
    rows = RowTerms({}, tuple(coordinates), {size: near})
    entries = rows.with_derivatives(log_of(1 - exp(-size)))
    here = dict.fromkeys(coordinates, 0)
    return (gap, *first, *second.values()), [entry.xreplace(here) for entry in entries]


def _terms(law: Derivation, log_jacobian: Expr) -> dict[str, Expr]:
    """The last two serve left truncation far in the tail, where ln(1 - F) would cancel."""
    return {
        "exact": law.log_pdf + log_jacobian,
        "right": law.log_sf,
        "left": law.log_cdf,
        "hazard": law.log_hazard + log_jacobian,
        "exposure": -exp(law.log_hazard + log_jacobian),
    }
