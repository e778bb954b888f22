"""The real line, mapped onto an interval. `library` is SymPy, mpmath or NumPy."""

from math import inf
from typing import Any


def from_line(y: Any, low: Any, high: Any, library: Any) -> Any:
    """Rising in y, and exponential towards each end."""
    if low == -inf:
        return library.sinh(y) if high == inf else high - library.exp(-y)
    return low + (library.exp(y) if high == inf else (high - low) / (1 + library.exp(-y)))


def stretch(y: Any, low: Any, high: Any, library: Any) -> Any:
    """The slope of `from_line`, in a form that does not cancel."""
    if low == -inf:
        return library.cosh(y) if high == inf else library.exp(-y)
    return library.exp(y) if high == inf else (high - low) / (2 + 2 * library.cosh(y))
