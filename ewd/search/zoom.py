"""Maximise without derivatives, on grids that close in on each of several boxes at once."""

from collections.abc import Callable

import numpy as np

from ewd._types import Floats

POINTS = 7  # along each axis, after the first round
MOST_ROUNDS = 40


def highest(
    values_on: Callable[[Floats], Floats], axes: Floats, tolerance: Floats | float
) -> tuple[Floats, Floats]:
    """Where each function is highest within the ends of its first `axes`, and its value there.

    `values_on` maps axes, as (functions, dimensions, points), to the values on their grids. It
    ends when the neighbours of each best point come within `tolerance` of it.
    """
    count, dimensions, _ = axes.shape
    least, most, each = axes[..., 0], axes[..., -1], np.arange(count)
    where, best = least.copy(), np.full(count, -np.inf)
    for _ in range(MOST_ROUNDS):
        points = axes.shape[-1]
        values = np.nan_to_num(values_on(axes), nan=-np.inf, posinf=np.inf, neginf=-np.inf)
        values = values.reshape(count, *[points] * dimensions)
        flat = values.reshape(count, -1).argmax(axis=1)
        index = np.array(np.unravel_index(flat, values.shape[1:])).reshape(dimensions, count)
        top, drop = values[(each, *index)], np.zeros(count)
        for move in [*np.eye(dimensions, dtype=int), *-np.eye(dimensions, dtype=int)]:
            drop = np.fmax(drop, top - values[(each, *(index + move[:, None]).clip(0, points - 1))])
        here = np.take_along_axis(axes, index.T[..., None], axis=2)[..., 0]
        # A best point on the edge of its grid may be part of a ridge that leads on.
        at_edge = ((index.T % (points - 1) == 0) & (here > least) & (here < most)).any(axis=1)
        is_moving = at_edge & (top > best + tolerance / 10)
        where[top > best], best = here[top > best], np.maximum(best, top)
        step = (axes[..., -1] - axes[..., 0]) / (points - 1)
        is_closed = (step <= 1e-9 * (most - least)).all(axis=1) | np.isinf(best)
        if (((drop <= tolerance) & ~is_moving) | is_closed).all():
            break
        reach = step * np.where(is_moving, POINTS - 1, 1 if dimensions == 1 else 1.3)[:, None]
        ends = np.maximum(where - reach, least), np.minimum(where + reach, most)
        axes = np.linspace(*ends, POINTS, axis=-1)
    return where, best
