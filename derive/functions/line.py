"""The real line, mapped onto an interval. `library` is SymPy, mpmath or NumPy."""

from math import inf
from typing import Any


def within(y: Any, low: Any, high: Any, library: Any) -> Any:
    """The inverse of the usual link: the identity, an exponential or the logistic function."""
    if low == -inf:
        return y if high == inf else high - library.exp(-y)
    return low + (library.exp(y) if high == inf else (high - low) / (1 + library.exp(-y)))


def from_line(y: Any, low: Any, high: Any, library: Any) -> Any:
    """The same, but exponential towards each end even of the whole line, as quadrature needs."""
    return library.sinh(y) if (low, high) == (-inf, inf) else within(y, low, high, library)


def stretch(y: Any, low: Any, high: Any, library: Any) -> Any:
    """The slope of `from_line`, in a form that does not cancel."""
    if low == -inf:
        return library.cosh(y) if high == inf else library.exp(-y)
    return library.exp(y) if high == inf else (high - low) / (2 + 2 * library.cosh(y))
