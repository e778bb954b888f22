"""Code for Arb's complex balls, whose integrator bounds its error on wide balls off the real line.

There a function must be analytic throughout the ball, or return a ball that is not finite. So
nothing is clamped, and every logarithm checks its branch cut whether or not Arb asks.
"""

from sympy import Expr, nan
from sympy.printing.pycode import PythonCodePrinter

from .backends import Backend, Calls


class _Arb(Calls, PythonCodePrinter):  # type: ignore[misc]
    def _print_exp(self, node: Expr) -> str:
        return self.call("acb.exp", node)

    def _print_log(self, node: Expr) -> str:
        return self.call("_log", node)


# Both halves hold for every real w. Each divides out the factor that vanishes on its side, so
# that a wide ball around a tiny t or z still gives a finite result.
PRIMITIVES = '''\
def _primitives(w: Real) -> tuple[Real, ...]:
    """exp, flip, rate, bend, q at any w; flip(w) = ln(-ln(1 - exp(-exp(w))))."""
    t = w.exp()
    z = (-t).exp()
    if w.real.mid() < 0:
        shrinkage = _near_one(-(-t).expm1() / t, t)
        depth = -w - _log(shrinkage)
        q = z / shrinkage
        flip, rate = _log(depth), q / depth
    else:
        stretch = _near_one(-_log1p(-z) / z, z)
        q = t * z / (1 - z)
        flip, rate = _log(stretch) - t, t / (1 - z) / stretch
    return t, flip, rate, 1 - t - q + rate, q


def _near_one(quotient: Real, z: Real) -> Real:
    """(1 - exp(-z)) / z or -ln(1 - z) / z. For |z| < 1/2 each is analytic, within |z| of 1."""
    size = abs(z).upper()
    if size < 0.5 and not (quotient.is_finite() and quotient.rad() < size):
        return acb(arb(1, size), arb(0, size))
    return quotient


def _log(z: Real) -> Real:
    return z.log(analytic=True)


def _log1p(z: Real) -> Real:
    return z.log1p() if _log(1 + z).is_finite() else acb("nan", "nan")'''

ARB = Backend(
    "flint",
    "flint",
    _Arb,
    preamble=(
        "from typing import Any, TypeAlias\n\n"
        "from flint import acb, arb\n\n"
        "Real: TypeAlias = Any  # an acb ball; a result is finite only where it is analytic"
    ),
    log_ratio="_log(a / b)",
    edge=nan,
    broadcasts=False,
    primitives=PRIMITIVES,
)
