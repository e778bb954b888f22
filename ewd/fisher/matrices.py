"""Small symmetric matrices, which are often badly scaled and nearly singular."""

import warnings
from functools import cache
from math import isqrt
from typing import Any

import numpy as np

from ewd._types import Floats, Indices
from ewd.errors import AccuracyWarning, ConvergenceError

ENTRY_DIGITS = 14  # that quadrature in doubles gives
FEW_DIGITS = 6  # an inverse with fewer comes with a warning


def from_triangle(entries: Floats) -> Floats:
    """Upper triangles along the last axis, row by row, as square matrices."""
    return entries[..., _places(isqrt(2 * entries.shape[-1]))]


def rescaled(matrix: Floats, by: Floats) -> Floats:
    """Entry (i, j) over sqrt(by[i, i] by[j, j]); in doubles, or in an array of mpmath numbers."""
    size = by.diagonal() ** 0.5
    return np.asarray(matrix / size / size[:, None])


def correlations(covariance: Floats) -> Floats:
    return rescaled(covariance, covariance)


def relative_size(error: Floats, matrix: Floats) -> Any:
    """The largest entry of `error`, on the scale of the diagonal of `matrix`."""
    return abs(rescaled(error, matrix)).max()


def inverse_digits(information: Floats) -> float:
    """About how many digits the inverse has in doubles."""
    return float(ENTRY_DIGITS - np.log10(np.linalg.cond(correlations(information))))


def inverse(information: Floats) -> Floats:
    """Inverted after scaling to a unit diagonal, so that units of time do not matter."""
    digits = inverse_digits(information)
    if digits < 1:
        raise ConvergenceError("the information is too nearly singular to invert in doubles")
    if digits < FEW_DIGITS:
        message = f"the information is nearly singular: its inverse has about {int(digits)} digits"
        warnings.warn(message, AccuracyWarning, stacklevel=3)
    return rescaled(np.linalg.inv(correlations(information)), information)


@cache
def _places(order: int) -> Indices:
    places = np.zeros((order, order), np.intp)
    places[np.triu_indices(order)] = range(order * (order + 1) // 2)
    return np.maximum(places, places.T)
