"""The exponentiated exponential fit of y = x^beta, by the fixed-point map of Qian's paper."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats
from ewd.generated.ewd_numpy import g_failure, g_survivor

TOLERANCE = 1e-12  # on the relative change that the undamped map would make
MOST_STEPS = 5000


@dataclass(frozen=True)
class FixedPointMap:
    """(alpha, lambda) -> (r/g1, r g2), for failures at `y` and survivors at the last of them."""

    y: Floats
    counts: Floats
    survivors: float

    def __call__(self, point: Floats) -> Floats:
        r = self.counts.sum()
        sums = np.array(g_failure(self.y, *point)) @ self.counts
        if self.survivors:
            sums += self.survivors * np.array(g_survivor(self.y.max(), *point))
        g1, g2 = sums[0], sums[1] / r**2
        return np.array([r / g1, r * g2])

    def solve(self, start: Floats) -> tuple[Floats, int] | None:
        """The fixed point and the number of steps to it, or None if it is not reached.

        The fixed point repels the plain iteration, so only a share of each step is taken, and
        the share is halved whenever a step turns back. Steps in logarithms keep both positive.
        """
        point, share, previous = start, 0.25, np.zeros(2)
        for steps in range(MOST_STEPS):
            change = np.clip(self(point) / point - 1, -1, 1)
            if not np.isfinite(change).all():
                break
            if abs(change).max() < TOLERANCE:
                return point, steps
            share = share / 2 if change @ previous < 0 else min(1.0, 1.2 * share)
            point, previous = point * np.exp(share * change), change
        return None
