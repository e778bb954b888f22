"""Compare formulas that hold integrals: through their derivatives in x, or by quadrature."""

from dataclasses import dataclass, field
from itertools import chain, islice

from sympy import Dummy, Expr, Integral

from ..algebra.antiderivatives import at_start
from ..algebra.proofs import is_zero
from ..functions.areas import Area
from ..numbers.enclosures import Interval, enclose, ends, may_be_zero
from ..numbers.integrals import Diverges
from ..syntax.parsing import evaluated
from .counterexamples import Counterexample, Identity
from .domain import Point

DIGITS = 30
WORKING_DIGITS = (DIGITS + 6, 2 * DIGITS)
POINTS, FEWEST_POINTS = 5, 3


@dataclass
class Trial:
    """What quadrature found, point by point."""

    agreed: int = 0
    unresolved: int = 0
    divergent: list[dict[str, str]] = field(default_factory=list)
    counterexample: Counterexample | None = None


def by_quadrature(comparison: Identity, count: int = POINTS) -> Trial:
    trial, domain = Trial(), comparison.domain
    ordinary = comparison.points(2 * POINTS)
    # An ordinary point comes first, as it makes the plainest counterexample.
    points = chain(islice(ordinary, 1), domain.corners(comparison.symbols), ordinary)
    for point in filter(domain.is_valid, points):
        try:
            _try(comparison, point, trial)
        except Diverges:
            trial.divergent.append(comparison.where(point, DIGITS))
        if trial.counterexample or trial.agreed == count or trial.unresolved == POINTS:
            break
    return trial


def _try(comparison: Identity, point: Point, trial: Trial) -> None:
    """A difference counts only if a second quadrature, on other nodes, finds it too."""
    for digits in WORKING_DIGITS:
        if (gap := enclose(comparison.difference, point, digits, by_quadrature=True)) is None:
            break
        derived = enclose(comparison.derived, point, digits, by_quadrature=True)
        if may_be_zero(gap) and _is_tight(gap, derived):
            trial.agreed += 1
            return
        if not may_be_zero(gap) and digits == WORKING_DIGITS[-1]:
            trial.counterexample = comparison.at(point, digits, by_quadrature=True)
            return
    trial.unresolved += 1


def _is_tight(gap: Interval, value: Interval) -> bool:
    """Relative to the value, or absolutely if that is 0."""
    size = 1 if may_be_zero(value) else ends(abs(value))[0]
    return bool(ends(abs(gap))[1] * 10**DIGITS < size)


def slopes(comparison: Identity) -> Identity | None:
    """Of the two sides in x, if that removes the integrals. Equal sides have equal slopes."""
    x = comparison.domain.family.variable
    stated, derived = (evaluated(side).diff(x) for side in (comparison.stated, comparison.derived))
    found = comparison.between(stated, derived)
    return None if found.has_integrals or not (stated and derived) else found


def is_proved(comparison: Identity) -> bool:
    """The two sides start equal at the lower end of the support, and have one derivative."""
    x, domain = comparison.domain.family.variable, comparison.domain
    if any(condition.has(x) for condition in domain.conditions):
        return False
    comparison = _solved(comparison)
    if not ((rates := slopes(comparison)) and is_zero(rates.difference, domain.facts)):
        return False
    difference = evaluated(comparison.difference)
    integrals = difference.atoms(Integral)
    is_empty = all(
        at_start(end - start, x) == 0 for each in integrals for _, start, end in each.limits
    )
    rest = at_start(difference.xreplace(dict.fromkeys(integrals, 0)), x) if is_empty else None
    return rest is not None and is_zero(rest, domain.facts)


def _solved(comparison: Identity) -> Identity:
    """For its one area, if it can be: h = f / (1 - F) says that F = 1 - f / h."""
    difference, unknown = evaluated(comparison.difference), Dummy()
    if len(areas := difference.atoms(Area)) != 1 or difference.has(Integral):
        return comparison
    top = difference.xreplace(dict.fromkeys(areas, unknown)).as_numer_denom()[0]
    multiple: Expr = top.diff(unknown)
    if multiple.has(unknown) or not multiple:
        return comparison
    return comparison.between(-top.xreplace({unknown: 0}) / multiple, *areas)
