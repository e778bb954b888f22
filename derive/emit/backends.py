"""The libraries that code is emitted for, each through SymPy's lambdify printer."""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from sympy import Expr, Integer, Symbol
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import MpmathPrinter

from .runtime import definitions


@dataclass(frozen=True, eq=False)
class Backend:
    name: str
    alias: str
    printer: type
    preamble: str
    edge: Expr
    broadcasts: bool
    log_ratio: str = ""  # code for ln(a/b), unless `helpers` has its own
    helpers: Mapping[str, str] = field(default_factory=dict)  # source by name

    @lru_cache(maxsize=4096)  # noqa: B019, as backends are constants
    def code(self, expression: Expr) -> str:
        """Python source, spaced as ruff would format it."""
        source = self.printer({"strict": True}).doprint(expression)
        spaced = ast.unparse(ast.parse(re.sub(rf"\b{self.name}\.", f"{self.alias}.", source)))
        hugged = re.sub(r"(?<=\w) \*\* (?=[\w.]+(?![\w.(]))", "**", spaced)
        return re.sub(r"-(\w+\*\*\w+)(?![\w.]| ?\*\*)", r"-(\1)", hugged)


class Calls:
    """Prints each function in `names` as a plain call; SymPy's name for it is the key."""

    names: Mapping[str, str] = {
        **{name: f"_{name}" for name in ("log_ratio", "logtail", "scaledtail", "untail")},
        "gamma_call": "_gamma_tail",
        "beta_call": "_beta_tail",
        **{name: f"_{name}" for name in ("logsoftplus", "unless_idle")},
        "sum_call": "_logsum",
        "exprel_call": "_logexprel",
        "tail_call": "_tail",
        "beyond_call": "_beyond",
    }

    def call(self, name: str, node: Expr) -> str:
        return f"{name}({', '.join(map(self._print, node.args))})"

    def _print(self, node: Expr, **settings: object) -> str:
        if name := self.names.get(type(node).__name__):
            return self.call(name, node)
        return str(super()._print(node, **settings))  # type: ignore[misc]

    def _print_entry(self, node: Expr) -> str:
        return f"{self._print(node.args[0])}[{node.args[1]}]"


class _NumPy(Calls, NumPyPrinter):  # type: ignore[misc]
    names: Mapping[str, str] = {
        **Calls.names,
        **{name: f"_{name}" for name in ("gamma", "loggamma", "polygamma", "erf", "erfc")},
        "Max": "numpy.maximum",
        "Min": "numpy.minimum",
    }

    def _print_softplus(self, node: Expr) -> str:
        return f"numpy.logaddexp(0, {self._print(*node.args)})"

    def _print_Integer(self, node: Expr) -> str:
        # NumPy's functions refuse an integer of more than 64 bits.
        return str(node) if abs(node) < 2**63 else f"{node}.0"

    def _print_Pow(self, node: Expr, rational: bool = False) -> str:
        # NumPy's general power is several times slower than a division.
        if node.exp.is_Integer and node.exp < 0:
            return f"(1/({self._print(node.base**-node.exp)}))"
        return str(super()._print_Pow(node, rational))


class _CheapNumPy(_NumPy):
    names: Mapping[str, str] = {**_NumPy.names, "log1p": "_log1p"}


class _Mpmath(Calls, MpmathPrinter):  # type: ignore[misc]
    names: Mapping[str, str] = {
        **Calls.names,
        "beyond_call": "_remembered_beyond",
        "polygamma": "mpmath.psi",
        "expm1": "mpmath.expm1",
        "log1p": "mpmath.log1p",
    }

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
    helpers=definitions(
        "jets_numpy",
        "incomplete_numpy",
        "quadrature_numpy",
        "gamma_numpy",
        "elementary_numpy",
        "sums_numpy",
    ),
)

CHEAP_NUMPY = replace(
    NUMPY, printer=_CheapNumPy, log_ratio=NUMPY.log_ratio.replace("np.log1p", "_log1p")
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
    helpers=definitions(
        "incomplete_mpmath", "tails_mpmath", "sums_mpmath", "../../numbers/quadrature"
    ),
)
