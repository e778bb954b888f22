"""The libraries that code is emitted for, each through SymPy's lambdify printer."""

import ast
import re
from dataclasses import dataclass

from sympy import Expr, Integer, Symbol
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import MpmathPrinter


@dataclass(frozen=True)
class Backend:
    name: str
    alias: str
    printer: type
    preamble: str
    log_ratio: str
    edge: Expr
    broadcasts: bool
    primitives: str | None = None  # source, where clamping at `edge` would not do

    def code(self, expression: Expr) -> str:
        """Python source, spaced as ruff would format it."""
        source = self.printer({"strict": True}).doprint(expression)
        spaced = ast.unparse(ast.parse(re.sub(rf"\b{self.name}\.", f"{self.alias}.", source)))
        hugged = re.sub(r"(?<=\w) \*\* (?=[\w.]+(?![\w.(]))", "**", spaced)
        return re.sub(r"-(\w+\*\*\w+)", r"-(\1)", hugged)


class Calls:
    def call(self, name: str, node: Expr) -> str:
        return f"{name}({', '.join(map(self._print, node.args))})"  # type: ignore[attr-defined]

    def _print_log_ratio(self, node: Expr) -> str:
        return self.call("_log_ratio", node)


class _NumPy(Calls, NumPyPrinter):  # type: ignore[misc]
    def _print_Max(self, node: Expr) -> str:
        return self.call("numpy.maximum", node)

    def _print_Min(self, node: Expr) -> str:
        return self.call("numpy.minimum", node)

    def _print_Pow(self, node: Expr, rational: bool = False) -> str:
        # NumPy's general power is several times slower than a division.
        if node.exp.is_Integer and node.exp < 0:
            return f"(1/({self._print(node.base**-node.exp)}))"
        return str(super()._print_Pow(node, rational))


class _Mpmath(Calls, MpmathPrinter):  # type: ignore[misc]
    def _print_expm1(self, node: Expr) -> str:
        return self.call("mpmath.expm1", node)

    def _print_log1p(self, node: Expr) -> str:
        return self.call("mpmath.log1p", node)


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
)
