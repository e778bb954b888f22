"""The profile of a quantile when sigma is fixed: the two leave at most beta free."""

import numpy as np

from ewd._types import Floats
from ewd.search.axis import FARTHEST_SHAPE
from ewd.search.likelihood import totals
from ewd.search.points import EWD, Points
from ewd.search.problem import Problem

GRID = np.linspace(-1, 1, 81)
REACH = 22  # in ln beta: far enough to stand for the power-function limit


def highest_through(problem: Problem, y: Floats, v: Floats) -> Floats:
    """The supremum over cdfs with the held sigma and ln(-ln F) = `v` at `y`."""
    held = problem.held
    assert held.pivot is not None
    distance = y - held.pivot
    if held.shape is not None:
        slope = EWD.quantile(v, held.shape) / distance
        return _values(problem, held.shape[:, None], slope[:, None])[:, 0]

    def along(slope: Floats) -> Floats:
        shape = v[:, None] - EWD.code.complement(slope * distance[:, None])
        return _values(problem, shape, slope)

    if held.slope is not None:
        return along(held.slope[:, None])[:, 0]
    centre = -np.log(problem.batch.facts.spread)
    for reach in REACH / 40.0 ** np.arange(5):
        values = along(np.exp(centre[:, None] + reach * GRID))
        centre = centre + reach * GRID[values.argmax(axis=1)]
    return np.asarray(values.max(axis=1))


def _values(problem: Problem, shape: Floats, slope: Floats) -> Floats:
    """The log-likelihood on (samples, columns) of shapes and slopes; -inf where out of range."""
    samples, columns = slope.shape
    points = Points.at(np.repeat(np.arange(samples), columns), shape.ravel())
    points.slope = slope.ravel()
    values = totals(EWD, problem.batch, problem.held.impose(EWD, points))[0]
    usable = (points.slope > 0) & (points.shape < FARTHEST_SHAPE) & ~np.isnan(values)
    return np.where(usable, values, -np.inf).reshape(samples, columns)
