"""A target's gradient and Hessian in the search's coordinates, by central differences."""

from collections.abc import Mapping
from functools import cache
from itertools import combinations

import numpy as np

from ewd._types import Floats
from ewd.inference.targets import Target
from ewd.search.problem import Problem
from ewd.search.rows.points import Points


def derivatives(
    problem: Problem, target: Target, points: Points, steps: Mapping[int, Floats], sign: Floats
) -> tuple[Floats, Floats, Floats]:
    """`sign` times theta, with its derivatives in the coordinates that have `steps`."""
    count, sizes = len(steps), np.array(list(steps.values()))
    if not len(points):
        return np.zeros(0), np.zeros((count, 0)), np.zeros((count, count, 0))
    moves = _stencil(count)
    around = points[np.tile(np.arange(len(points)), len(moves))]
    around.coordinates[list(steps)] += np.hstack(list(moves[..., None] * sizes))
    facts = problem.batch.facts.take(points.sample)
    values = sign * target.around(problem.law, points, around, facts)
    centre, (ahead, behind) = values[0], np.split(values[1:], 2)
    bends = ahead + behind - 2 * centre
    curvature = bends[:count] * np.eye(count)[..., None]
    for (i, j), bend in zip(combinations(range(count), 2), bends[count:], strict=True):
        curvature[i, j] = curvature[j, i] = (bend - bends[i] - bends[j]) / 2
    # Next to a point where the target is infinite, it is as good as infinite.
    centre = np.where((values == np.inf).any(axis=0), np.inf, centre)
    return centre, (ahead - behind)[:count] / (2 * sizes), curvature / (sizes * sizes[:, None])


@cache
def _stencil(count: int) -> Floats:
    """The centre; a step along each axis and each pair of axes; and the same steps back."""
    eye = np.eye(count)
    moves = np.array([*eye, *(a + b for a, b in combinations(eye, 2))])
    return np.concatenate([np.zeros((1, count)), moves, -moves])
