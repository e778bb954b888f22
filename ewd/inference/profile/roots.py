"""Where each of many functions, rising outwards from an estimate, crosses zero."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ewd._types import Floats, Indices

MOST_STEPS = 100
MOST_RETREATS = 8


def outward_roots(
    excess: Callable[[Indices, Floats], Floats],
    estimate: Floats,
    inside: Floats,
    first: Floats,
    last: Floats,
    z: Floats,
    step: Floats,
    follows: bool,
) -> Floats:
    """A safeguarded secant search from `inside` up to `last`; inf where there is no root.

    `excess` is -z at the estimate. If it `follows` a path from the last point inside, it may fail
    or come out too high after a long stride, and is then approached more slowly.
    """
    roots = np.where(inside >= last, np.inf, np.nan)
    lanes = np.flatnonzero(inside < last)
    low, high = np.maximum(inside, first), np.full_like(inside, np.inf)
    before = np.array([np.where(estimate > first, estimate, low - step), -z])
    trial = np.minimum(np.where(inside < first, first, low + z * step), last)
    retreats = np.zeros(len(roots))
    for count in range(MOST_STEPS):
        if not len(lanes):
            break
        x, r = trial[lanes], excess(lanes, trial[lanes])
        retreating = np.isnan(r) & follows & (retreats[lanes] < MOST_RETREATS)
        retreats[lanes] = np.where(retreating, retreats[lanes] + 1, 0)
        low[lanes], high[lanes] = np.where(r < 0, x, low[lanes]), np.where(r >= 0, x, high[lanes])
        if follows:
            high[lanes[(r < -0.05) & ((high - low)[lanes] < 1e-3 * step[lanes])]] = np.inf
        secant = x - r * (x - before[0, lanes]) / (r - before[1, lanes])
        stride = 4 * np.maximum(abs(x - before[0, lanes]), step[lanes])
        usable = (secant > low[lanes]) & (secant < np.minimum(high[lanes], x + stride))
        converged = usable & (abs(r) < 1e-5) & (abs(before[1, lanes]) < 1e-2)
        fallback = np.where(high[lanes] < np.inf, (low + high)[lanes] / 2, x + stride)
        following = np.where(converged | usable & (count < 10 or count % 2), secant, fallback)
        outcomes: list[tuple[Any, Any]] = [
            (np.isnan(r) & ~retreating, np.nan),
            ((r < 0) & (x >= last[lanes]), np.inf),
            ((r > 0) & (x <= first[lanes]), -np.inf),
            (converged, secant),
            ((abs(r) < 1e-8) | ((high - low)[lanes] < 1e-9 * step[lanes] + 1e-15 * abs(x)), x),
        ]
        settled, values = zip(*outcomes, strict=True)
        roots[lanes] = np.select(settled, values, np.nan)
        before[:, lanes] = np.where(retreating, before[:, lanes], [x, r])
        following = np.where(retreating, (3 * low[lanes] + x) / 4, following)
        trial[lanes] = np.minimum(following, last[lanes])
        lanes = lanes[~np.any(settled, axis=0)]
    return roots
