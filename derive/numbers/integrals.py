"""The value of an integral, by quadrature. Its error is estimated, and not bounded."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial

import mpmath as mp
from mpmath.libmp import NoConvergence
from sympy import Expr, Float, Integral, Symbol

from ..functions.areas import GAMMA, STANDARD, Area
from ..functions.line import from_line, stretch
from ..process import working
from . import quadrature
from .quadrature import Real

GUARD_BITS, MOST_BITS = 30, 8000
LARGEST = 4000  # bits in the size of an exponent

_NAMES = {"Abs": "fabs", "polygamma": "psi"}


class Diverges(ArithmeticError):
    """The integrand does not die away."""


class Unresolved(ArithmeticError):
    """The integrand is not real, cancels too badly, or varies too sharply."""


def estimate(node: Expr, point: Mapping[Symbol, Expr], digits: int) -> tuple[Real, Real]:
    """Of an Integral or an Area: its value, and the error to allow."""
    found = _estimate(node, frozenset(point.items()), digits)
    if isinstance(found, ArithmeticError):
        raise found
    return found


@lru_cache(maxsize=256)
def _estimate(
    node: Expr, point: frozenset[tuple[Symbol, Expr]], digits: int
) -> tuple[Real, Real] | ArithmeticError:
    integral = node.as_integral() if isinstance(node, Area) else node
    try:
        with working.digits(digits + 3):
            value, mass = _integral(integral, dict(point))
            return value, mass * mp.mpf(10) ** -digits
    except OverflowError:
        return Diverges()
    except ArithmeticError:
        return Unresolved()


def _integral(node: Integral, point: Mapping[Symbol, Expr]) -> tuple[Real, Real]:
    *inner, (variable, *limits) = node.limits
    body = Integral(node.function, *inner) if inner else node.function
    fixed: dict[int, dict[Expr, Real]] = {}  # the parts without the variable, by precision
    outside: dict[int, dict[Expr, Real]] = {}
    varying = {part for part in body.atoms(Expr) if variable in part.free_symbols}
    bits = least = mp.mp.prec + GUARD_BITS
    precisions = [least]  # the same at each node, so that the fixed parts are found again
    while (higher := precisions[-1] * 3 // 2) < MOST_BITS:
        precisions.append(higher)

    def ends() -> list[Real]:
        return [_value(end, point, outside.setdefault(mp.mp.prec, {})) for end in limits]

    def at(y: Real) -> Real:
        low, high = sorted(ends())
        known = fixed.get(mp.mp.prec, {}) | {variable: from_line(y, low, high, mp)}
        value = _value(body, point, known)
        fixed[mp.mp.prec] = {part: known[part] for part in known.keys() - varying - {variable}}
        return value * stretch(y, low, high, mp)

    def settled(y: Real) -> list[Real]:
        """Each node starts two runs below the precision that the last one needed."""
        nonlocal bits
        runs = [each for each in precisions if each >= 4 * bits // 9]
        value, needed = working.until_settled(partial(_real, at, y), runs, _agree)
        if not needed and value != 0:
            raise Unresolved
        bits = needed or least
        return [value]

    with working.bits(4 * least):
        start, end = ends()
    (total,), mass = quadrature.integrate(settled)
    return total * mp.sign(end - start), mass


def _real(function: Callable[[Real], Real], y: Real) -> Real | None:
    try:
        value = function(y)
    except (ArithmeticError, ValueError, NoConvergence):
        return None
    return value if isinstance(value, mp.mpf) and not mp.isnan(value) else None


def _agree(previous: Real, value: Real) -> bool:
    """Two zeros do not, since both may be what cancellation left."""
    return bool(previous and (value == previous or abs(value / previous - 1) <= mp.eps))


def _value(node: Expr, point: Mapping[Symbol, Expr], known: dict[Expr, Real]) -> Real:
    if node not in known:
        known[node] = _computed(node, point, known)
    return known[node]


def _computed(node: Expr, point: Mapping[Symbol, Expr], known: dict[Expr, Real]) -> Real:
    if node.is_Symbol:
        return _value(point[node], point, known)
    if node.is_Atom:
        return mp.mpmathify(node._to_mpmath(mp.mp.prec, allow_ints=False))  # noqa: SLF001
    if isinstance(node, Area) and node.kernel not in STANDARD:
        return _computed(node.as_integral(), point, known)
    if isinstance(node, Integral):
        outer = {s: Float(_value(s, point, known), precision=mp.mp.prec) for s in node.free_symbols}
        return _integral(node, outer)[0]
    values = [_value(argument, point, known) for argument in node.args]
    if node.is_Add or node.is_Mul:
        return (mp.fsum if node.is_Add else mp.fprod)(values)
    if isinstance(node, Area):
        function = (
            partial(quadrature.gamma_area, -1) if node.kernel == GAMMA else quadrature.beta_area
        )
        orders = [node.by.count(index) for index in range(-1, len(values) - 1)]
        return mp.diff(function, values, orders) if node.by else function(*values)
    name = "power" if node.is_Pow else node.func.__name__
    if name != "log" and mp.mag(values[-1]) > LARGEST and mp.isfinite(values[-1]):
        if name == "exp" and values[0] < 0:
            return mp.mpf(0)
        if name not in ("log1p", "Abs", "atan", "asinh"):
            raise Unresolved
    return getattr(mp, _NAMES.get(name, name))(*values)
