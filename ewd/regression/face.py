"""The power limit's best fits, where there are many.

At a given slope, its log-likelihood is linear in each failure's w up to the edge, as in a linear
program. In a balanced design a whole face of the feasible region can then be optimal.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.regression.existence import null_space
from ewd.search.rows.batch import Batch
from ewd.search.rows.points import Points

AT_EDGE = 1e-6  # in w; the barrier leaves a row that rests on the edge much nearer than this
NARROWEST = 1e-4  # in ln(life): a range below it is the solver's rounding


@dataclass(frozen=True)
class Face:
    """The offset and the effects may change by `directions` @ t, while `rises` @ t <= `room`."""

    slope: float
    directions: Floats
    rises: Floats
    room: Floats

    @classmethod
    def of(cls, batch: Batch, best: Points) -> Self | None:
        """For one sample, fitted at the power limit."""
        pinned, rises, room = [], [], []
        for kind, rows in batch.kinds.items():
            lines = np.vstack([np.ones(rows.y.shape), rows.design[0]]).T
            w = best.slope * (rows.y[0] - best.anchor) + lines @ [*best.offset, *best.effects[:, 0]]
            # A term that is strictly concave in w allows no change either.
            is_pinned = (abs(w) < AT_EDGE) | (kind == "right") | ((kind == "interval") & (w > 0))
            is_pinned |= rows.watched is not None and rows.watched[0] < np.inf
            pinned.append(lines[is_pinned])
            rises.append((-np.sign(w)[:, None] * lines)[~is_pinned])
            room.append(abs(w[~is_pinned]))
        directions = null_space(np.vstack([np.zeros(lines.shape[1]), *pinned]))
        if not directions.size:
            return None
        return cls(best.slope[0], directions, np.vstack(rises) @ directions, np.hstack(room))

    def range(self, intercept: float, where: Floats) -> tuple[float, float] | None:
        """How far that combination of ln(scale)'s coefficients can fall and rise, if it can."""
        from scipy.optimize import LinearConstraint, milp

        gain = -np.r_[intercept, where] @ self.directions / self.slope
        within = LinearConstraint(self.rises, ub=self.room)
        low, high = (
            side * milp(side * gain, constraints=within, bounds=(-np.inf, np.inf)).fun
            for side in (1, -1)
        )
        return (
            (low, high)
            if high - low > NARROWEST * np.hypot(intercept, np.linalg.norm(where))
            else None
        )
