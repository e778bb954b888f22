"""Small symmetric matrices, which are often badly scaled and nearly singular."""

import warnings
from functools import cache
from math import isqrt

import numpy as np

from ewd._types import Floats, Indices
from ewd.errors import AccuracyWarning, ConvergenceError

ENTRY_DIGITS = 14
FEW_DIGITS = 6


def from_triangle(entries: Floats) -> Floats:
    """Upper triangles along the last axis, row by row, as square matrices."""
    return entries[..., _places(isqrt(2 * entries.shape[-1]))]


def correlations(covariance: Floats) -> Floats:
    """In doubles, or in an object array of mpmath numbers."""
    size = covariance.diagonal() ** 0.5
    return np.asarray(covariance / size / size[:, None])


def inverse_digits(information: Floats) -> float:
    """About how many digits the inverse has in doubles."""
    return float(ENTRY_DIGITS - np.log10(np.linalg.cond(correlations(information))))


def inverse(information: Floats) -> Floats:
    """Inverted after scaling to a unit diagonal, so that units of time do not matter."""
    digits, size = inverse_digits(information), np.sqrt(information.diagonal())
    if digits < 1:
        raise ConvergenceError("the information is too nearly singular to invert in doubles")
    if digits < FEW_DIGITS:
        message = f"the information is nearly singular: its inverse has about {int(digits)} digits"
        warnings.warn(message, AccuracyWarning, stacklevel=3)
    return np.asarray(np.linalg.inv(correlations(information)) / size / size[:, None])


@cache
def _places(order: int) -> Indices:
    places = np.zeros((order, order), np.intp)
    places[np.triu_indices(order)] = range(order * (order + 1) // 2)
    return np.maximum(places, places.T)
