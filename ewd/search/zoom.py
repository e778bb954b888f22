"""Maximise several functions of one variable at once, by successive grid refinement."""

from collections.abc import Callable

import numpy as np

from ewd._types import Floats

POINTS = 7  # after the first round
MOST_ROUNDS = 20  # each shrinks the grid threefold


def highest(
    values_on: Callable[[Floats], Floats], grids: Floats, tolerance: Floats | float
) -> tuple[Floats, Floats]:
    """Where each function is highest within its first grid, and its value there.

    Grids and values are (functions, points). It ends when the neighbours of each best point come
    within `tolerance` of it.
    """
    each = np.arange(len(grids))[:, None]
    for _ in range(MOST_ROUNDS):
        values = np.nan_to_num(values_on(grids), nan=-np.inf, posinf=np.inf, neginf=-np.inf)
        around = (values.argmax(axis=1)[:, None] + [-1, 0, 1]).clip(0, grids.shape[1] - 1)
        (low, where, high), (before, best, after) = grids[each, around].T, values[each, around].T
        if ((best - np.minimum(before, after) <= tolerance) | np.isinf(best)).all():
            break
        grids = np.linspace(low, high, POINTS, axis=1)
    return where, best
