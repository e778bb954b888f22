"""Run generated code in the cheapest arithmetic that keeps twelve digits.

At a probability of 1e-300, one rounding of ln F is already a relative error of 1e-13 in F. So the
tails are computed in wider arithmetic: long doubles where the platform has them, else mpmath.
"""

from collections.abc import Iterable
from importlib import import_module
from typing import Any

import numpy as np

from ewd._types import Floats
from ewd.numerics import working

HAS_WIDE_FLOATS = bool(np.finfo(np.longdouble).eps < 2e-19)
BLOCK = 16384  # values whose temporaries stay in the cache

# The generated function that each of these is the exponential of, or for the last the negative.
SOURCES = {
    "pdf": "logpdf",
    "cdf": "logcdf",
    "sf": "logsf",
    "hazard": "log_hazard",
    "cumulative_hazard": "logsf",
}


def generated(family: str, module: str, function: str) -> Any:
    return getattr(import_module(f"ewd.generated.{family}_{module}"), function)


def cheap(family: str, function: str, x: Floats, parameters: list[Floats]) -> Floats:
    """Over flat `x`; each parameter is as long, or a scalar."""
    kernel = generated(family, "cheap_numpy", function)
    values = np.empty_like(x)
    for start in range(0, len(x), BLOCK):
        block = slice(start, start + BLOCK)
        values[block] = kernel(x[block], *(p[block] if p.ndim else p for p in parameters))
    return values


def wide(family: str, function: str, x: Floats, parameters: list[Floats]) -> Floats:
    widened = (np.asarray(argument, np.longdouble) for argument in [x, *parameters])
    return np.asarray(generated(family, "numpy", function)(*widened), float)


def spare_bits(parameters: Iterable[Any]) -> int:
    """A power that is tiny or huge multiplies the error of its operand by as much."""
    import mpmath as mp

    return min(max((abs(mp.mag(each)) for each in parameters if each), default=0), 1100)


def exact(family: str, function: str, x: Floats, parameters: list[Floats]) -> Floats:
    import mpmath as mp

    kernel = generated(family, "mpmath", function)

    def one(*arguments: Any) -> float:
        with working.bits(128 + spare_bits(arguments[1:])):
            return float(kernel(*map(mp.mpf, arguments)))

    return np.asarray(np.frompyfunc(one, 1 + len(parameters), 1)(x, *parameters), float)
