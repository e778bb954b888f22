"""Code for Arb's complex balls, whose integrator bounds its error on wide balls off the real line.

There a function must be analytic throughout the ball, or return a ball that is not finite. So
nothing is clamped, and every logarithm checks its branch cut whether or not Arb asks.
"""

from collections.abc import Mapping

from sympy import nan
from sympy.printing.pycode import PythonCodePrinter

from .backends import Backend, Calls
from .runtime import definitions


class _Arb(Calls, PythonCodePrinter):  # type: ignore[misc]
    names: Mapping[str, str] = {**Calls.names, "exp": "acb.exp", "log": "_log"}


ARB = Backend(
    "flint",
    "flint",
    _Arb,
    preamble=(
        "from typing import Any, TypeAlias\n\n"
        "from flint import acb, arb\n\n"
        "Real: TypeAlias = Any  # an acb ball; a result is finite only where it is analytic"
    ),
    edge=nan,
    broadcasts=False,
    helpers=definitions("primitives_arb"),
)
