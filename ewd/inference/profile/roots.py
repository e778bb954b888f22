"""Where each of many functions, rising outwards from an estimate, crosses zero."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ewd._types import Floats, Indices

MOST_STEPS = 100
GROWTH = 4  # the most by which a stride may exceed the last
SECANTS_ONLY = 10  # steps, after which every other one bisects
# The excess at the last two points, from which a secant is right to about their product.
NEAR, NEARLY = 1e-5, 1e-2
EXACT = 1e-8  # an excess that needs no secant
CLOSED = 1e-9  # a bracket's width in first steps, where the excess jumps


def outward_roots(
    excess: Callable[[Indices, Floats], Floats],
    estimate: Floats,
    inside: Floats,
    first: Floats,
    last: Floats,
    z: Floats,
    step: Floats,
) -> Floats:
    """A safeguarded secant search from `inside` up to `last`; inf where there is no root.

    `excess` is -z at the estimate.
    """
    roots = np.where(inside >= last, np.inf, np.nan)
    active = np.flatnonzero(inside < last)
    low, high = np.maximum(inside, first), np.full_like(inside, np.inf)
    before = np.array([np.where(estimate > first, estimate, low - step), -z])
    trial = np.minimum(np.where(inside < first, first, low + z * step), last)
    for count in range(MOST_STEPS):
        if not len(active):
            break
        x, r = trial[active], excess(active, trial[active])
        low[active], high[active] = (
            np.where(r < 0, x, low[active]),
            np.where(r >= 0, x, high[active]),
        )
        secant = x - r * (x - before[0, active]) / (r - before[1, active])
        stride = GROWTH * np.maximum(abs(x - before[0, active]), step[active])
        usable = (secant > low[active]) & (secant < np.minimum(high[active], x + stride))
        converged = usable & (abs(r) < NEAR) & (abs(before[1, active]) < NEARLY)
        fallback = np.where(high[active] < np.inf, (low + high)[active] / 2, x + stride)
        following = np.where(
            converged | usable & (count < SECANTS_ONLY or count % 2), secant, fallback
        )
        outcomes: list[tuple[Any, Any]] = [
            (np.isnan(r), np.nan),
            ((r < 0) & (x >= last[active]), np.inf),
            ((r > 0) & (x <= first[active]), -np.inf),
            (converged, secant),
            (abs(r) < EXACT, x),
            ((high - low)[active] < CLOSED * step[active] + 1e-15 * abs(x), x),
        ]
        settled, values = zip(*outcomes, strict=True)
        roots[active] = np.select(settled, values, np.nan)
        before[:, active] = x, r
        trial[active] = np.minimum(following, last[active])
        active = active[~np.any(settled, axis=0)]
    return roots
