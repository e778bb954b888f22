"""Small symmetric matrices, which are often badly scaled and nearly singular."""

import warnings

import numpy as np

from ewd._types import Floats
from ewd.errors import AccuracyWarning, ConvergenceError

_SYMMETRIC = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])
ENTRY_DIGITS = 14


def from_triangle(entries: Floats) -> Floats:
    """(..., 6) upper triangles, row by row, as (..., 3, 3)."""
    return entries[..., _SYMMETRIC]


def correlations(covariance: Floats) -> Floats:
    size = np.sqrt(covariance.diagonal())
    return covariance / size / size[:, None]


def inverse(information: Floats) -> Floats:
    """Inverted after scaling to a unit diagonal, so that units of time do not matter."""
    scaled, size = correlations(information), np.sqrt(information.diagonal())
    digits = ENTRY_DIGITS - np.log10(np.linalg.cond(scaled))
    if digits < 1:
        raise ConvergenceError("the information is too nearly singular to invert in doubles")
    if digits < 6:
        message = f"the information is nearly singular: its inverse has about {digits:.0f} digits"
        warnings.warn(message, AccuracyWarning, stacklevel=3)
    return np.asarray(np.linalg.inv(scaled) / size / size[:, None])
