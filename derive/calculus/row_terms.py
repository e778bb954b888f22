"""Each kind of observation's log-likelihood term, in the coordinates that a fit works in.

A built-in family is log-location-scale: with y = ln x, w = slope y + offset has a standard law.
The EWD's slope is beta, and it has a third coordinate, shape = ln alpha. Any other family has one
unconstrained coordinate for each parameter, such as its logarithm or its logit.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import sympy
from sympy import (
    Add,
    Expr,
    Mul,
    Symbol,
    Tuple,
    cancel,
    exp,
    expand_log,
    factor_terms,
    log,
    sqrt,
    symbols,
)

from ..algebra.rewrites import difference, log_of
from ..families.symbolic import Range, SymbolicFamily
from ..functions.line import within
from ..functions.primitives import logtail, softplus
from .derivation import Derivation, pairs

y, w, shape, offset = symbols("y w shape offset", real=True)
slope, width, gap = symbols("slope width gap", positive=True)

# The last two serve left truncation far in the tail, where ln(1 - F) would cancel.
KINDS = ("exact", "right", "left", "hazard", "exposure")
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
    terms, cdf = {kind: _term(law, kind, log(slope)) for kind in KINDS}, law.family.cdf
    interval = difference(cdf - cdf.subs(w, w - gap))
    if interval is not None and not interval.has(logtail):  # two normal tails would cancel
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


def unbounded(law: Derivation, kinds: Collection[str], with_offset: bool = False) -> RowTerms:
    """The terms of any family, in unconstrained coordinates. A last one may be added to y."""
    coordinates = symbols(f"u:{len(law.parameters)}", real=True)
    time = y + offset if with_offset else y
    terms = {kind: _term(law, kind, time) for kind in kinds}
    values = {law.x: exp(time)}
    for parameter, u in zip(law.parameters, coordinates, strict=True):
        values |= _in_coordinate(parameter, u, law.family.range_of(parameter), terms.values())
    for kind, term in terms.items():
        terms[kind] = term.xreplace(values).replace(log, lambda z: expand_log(log(z), deep=False))
    return RowTerms(terms, (*coordinates, offset) if with_offset else coordinates)


def remainder(coordinates: Sequence[Symbol]) -> tuple[tuple[Symbol, ...], list[Expr]]:
    """ln(1 - exp(-gap)) with its derivatives, and the gap with its own, which they are given in.

    With two rows' terms A > B, ln(exp(A) - exp(B)) is A plus this at gap = A - B.
    """
    indices = range(len(coordinates))
    first = [Symbol(f"gap_{i}", real=True) for i in indices]
    second = {(i, j): Symbol(f"gap_{i}_{j}", real=True) for i, j in pairs(indices)}
    term = log_of(1 - exp(-gap))
    rise = factor_terms(term.diff(gap))
    bend = factor_terms(rise.diff(gap))
    times = partial(Mul, evaluate=False)  # so that the entries share the two slopes
    hessian = [times(rise, d) + times(bend, first[i], first[j]) for (i, j), d in second.items()]
    return (gap, *first, *second.values()), [term, *(times(rise, d) for d in first), *hessian]


def _term(law: Derivation, kind: str, log_jacobian: Expr) -> Expr:
    if kind in ("right", "left"):
        return law.rough_log_sf if kind == "right" else law.rough_log_cdf
    log_rate = (law.log_pdf if kind == "exact" else law.log_hazard) + log_jacobian
    return -exp(log_rate) if kind == "exposure" else log_rate


def _in_coordinate(
    parameter: Symbol, u: Symbol, span: Range, terms: Iterable[Expr]
) -> dict[Expr, Expr]:
    """The parameter; and such as 1 - p in the terms, which would cancel at the end of its range."""
    low, high = span
    if not (low.is_finite and high.is_finite):
        return {parameter: within(u, low, high, sympy)}
    sums = (each for each in Tuple(*terms).atoms(Add) if each.free_symbols == {parameter})
    room = {each: cancel(each / (high - parameter)) for each in sums}
    found = {each: c * (high - low) * exp(-softplus(u)) for each, c in room.items() if c.is_number}
    return found | {parameter: low + (high - low) * exp(-softplus(-u))}
