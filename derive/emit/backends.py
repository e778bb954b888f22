"""The libraries that code is emitted for, each through SymPy's lambdify printer."""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from sympy import Expr, Integer, Symbol, Tuple
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import MpmathPrinter

from . import error_function, special_functions


@dataclass(frozen=True, eq=False)
class Backend:
    name: str
    alias: str
    printer: type
    preamble: str
    log_ratio: str
    edge: Expr
    broadcasts: bool
    primitives: str | None = None  # source, where clamping at `edge` would not do
    helpers: Mapping[str, str] = field(default_factory=dict)  # source by name, callers first

    @lru_cache(maxsize=4096)  # noqa: B019, as backends are constants
    def code(self, expression: Expr) -> str:
        """Python source, spaced as ruff would format it."""
        source = self.printer({"strict": True}).doprint(expression)
        spaced = ast.unparse(ast.parse(re.sub(rf"\b{self.name}\.", f"{self.alias}.", source)))
        hugged = re.sub(r"(?<=\w) \*\* (?=[\w.]+(?![\w.(]))", "**", spaced)
        return re.sub(r"-(\w+\*\*\w+)(?![\w.]| ?\*\*)", r"-(\1)", hugged)


class Calls:
    def call(self, name: str, node: Expr) -> str:
        return f"{name}({', '.join(map(self._print, node.args))})"  # type: ignore[attr-defined]

    def _print_log_ratio(self, node: Expr) -> str:
        return self.call("_log_ratio", node)

    def _print_logtail(self, node: Expr) -> str:
        return self.call("_logtail", node)

    def _print_scaledtail(self, node: Expr) -> str:
        return self.call("_scaledtail", node)

    def _print_untail(self, node: Expr) -> str:
        return self.call("_untail", node)

    def _print_tail_call(self, node: Expr) -> str:
        return self.call("_tail", node)

    def _print_beyond_call(self, node: Expr) -> str:
        return self.call("_beyond", node)

    def _print_entry(self, node: Expr) -> str:
        return f"{self._print(node.args[0])}[{node.args[1]}]"  # type: ignore[attr-defined]


class _NumPy(Calls, NumPyPrinter):  # type: ignore[misc]
    _print_standard_call = Calls._print_tail_call

    def _print_gamma(self, node: Expr) -> str:
        return self.call("_gamma", node)

    def _print_loggamma(self, node: Expr) -> str:
        return self.call("_loggamma", node)

    def _print_polygamma(self, node: Expr) -> str:
        return self.call("_polygamma", node)

    def _print_Max(self, node: Expr) -> str:
        return self.call("numpy.maximum", node)

    def _print_Min(self, node: Expr) -> str:
        return self.call("numpy.minimum", node)

    def _print_softplus(self, node: Expr) -> str:
        return f"numpy.logaddexp(0, {self._print(*node.args)})"

    def _print_erf(self, node: Expr) -> str:
        return self.call("_erf", node)

    def _print_erfc(self, node: Expr) -> str:
        return self.call("_erfc", node)

    def _print_Integer(self, node: Expr) -> str:
        # NumPy's functions refuse an integer of more than 64 bits.
        return str(node) if abs(node) < 2**63 else f"{node}.0"

    def _print_Pow(self, node: Expr, rational: bool = False) -> str:
        # NumPy's general power is several times slower than a division.
        if node.exp.is_Integer and node.exp < 0:
            return f"(1/({self._print(node.base**-node.exp)}))"
        return str(super()._print_Pow(node, rational))


class _CheapNumPy(_NumPy):
    def _print_log1p(self, node: Expr) -> str:
        return self.call("_log1p", node)


class _Mpmath(Calls, MpmathPrinter):  # type: ignore[misc]
    def _print_standard_call(self, node: Expr) -> str:
        _, _, _, count, _, *shapes = node.args
        if count > len(shapes):  # quadrature is quicker for second derivatives
            return self.call("_tail", node)
        return self.call("_standard_tail", Tuple(*node.args[2:]))

    def _print_beyond_call(self, node: Expr) -> str:
        return self.call(
            "_remembered", Tuple(Symbol("mpmath.mp.prec"), Symbol("_beyond"), *node.args)
        )

    def _print_polygamma(self, node: Expr) -> str:
        return self.call("mpmath.psi", node)

    def _print_expm1(self, node: Expr) -> str:
        return self.call("mpmath.expm1", node)

    def _print_log1p(self, node: Expr) -> str:
        return self.call("mpmath.log1p", node)

    def _print_softplus(self, node: Expr) -> str:
        return f"mpmath.log1p(mpmath.exp({self._print(*node.args)}))"


NUMPY = Backend(
    "numpy",
    "np",
    _NumPy,
    preamble=(
        "from typing import Any, TypeAlias\n\n"
        "import numpy as np\n\n"
        "Real: TypeAlias = Any  # a float or an array of floats; arguments broadcast"
    ),
    log_ratio="np.copysign(np.log1p(abs(a - b) / np.minimum(a, b)), a - b)",
    edge=Integer(50),  # exp(-50) is below the rounding of an 80-bit float
    broadcasts=True,
    helpers=special_functions.NUMPY | error_function.NUMPY,
)

_LOG1P = '''def _log1p(z: Real) -> Real:
    """For finite z. Faster than np.log1p, whose branches a random array defeats."""
    rounded = 1 + z
    return np.log(rounded) + (z - (rounded - 1)) / rounded'''

CHEAP_NUMPY = replace(
    NUMPY,
    printer=_CheapNumPy,
    log_ratio=NUMPY.log_ratio.replace("np.log1p", "_log1p"),
    helpers={**NUMPY.helpers, "_log1p": _LOG1P},
)

MPMATH = Backend(
    "mpmath",
    "mp",
    _Mpmath,
    preamble=(
        "from typing import TypeAlias\n\n"
        "import mpmath as mp\n\n"
        "Real: TypeAlias = mp.mpf  # results have the working precision, less a few digits"
    ),
    log_ratio="mp.sign(a - b) * mp.log1p(abs(a - b) / min(a, b))",
    edge=Symbol("mpmath.mp.prec"),
    broadcasts=False,
    helpers=special_functions.MPMATH | error_function.MPMATH,
)
