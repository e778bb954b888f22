"""The profile likelihood over shape = ln alpha, and its scan."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats, Mask
from ewd.models.law import StandardLaw
from ewd.search.climbing.newton import climb_from_each
from ewd.search.rows.batch import Batch
from ewd.search.rows.points import Points
from ewd.search.scan.axis import Axis
from ewd.search.scan.starts import Starts

SCAN_PRECISION = (
    0.03  # the relative error of the profile's slope; the scan needs little but its sign
)
HOPELESS = -1e9  # a unit's log-likelihood where a fixed parameter rules a shape out


@dataclass(frozen=True)
class Profile:
    law: StandardLaw
    batch: Batch
    starts: Starts
    axis: Axis
    power: Points

    def near(self, guesses: list[Points], precision: float) -> Points:
        """Solved until the errors of the value and of its slope are `precision` of that slope."""
        hopeless = HOPELESS * self.batch.facts.units.max()

        def enough(target: Points, decrement: Floats) -> Mask:
            error = decrement * (1 + np.maximum(target.shape, 0))
            near = error < precision * abs(self.axis.slope(target))
            return np.asarray(near | (target.value < hopeless))

        solved = climb_from_each(self.law, self.batch, self.starts.held, guesses, enough)
        solved.value[solved.value < hopeless] = -np.inf
        return solved

    def at(self, points: Points, precision: float) -> Points:
        """At the shapes of these points, from the usual starts."""
        usual = self.starts.near_power(self.law, self.starts.line(self.law, points), self.power)
        return self.near([usual, *self.starts.others(self.law, points)], precision)

    def scan(self) -> Points:
        """In order of sample and shape, with more points where a cell may hide a peak."""
        # Without concavity, a small Newton step does not show that the top is near.
        precision = SCAN_PRECISION * (1e-3 if self.batch.has_late_entry else 1)
        scan = self.at(self.axis.grid(self.starts, self.power), precision)
        for _ in range(3):
            u = self.axis.u(scan.shape)
            (hiding,) = self._may_hide_a_peak(scan, u).nonzero()
            if not len(hiding):
                break
            shapes = self.axis.shape((u[hiding] + u[hiding + 1]) / 2)
            added = self.at(self.batch.lines(scan.sample[hiding], shapes), precision / 10)
            scan = Points(np.insert(scan.table, hiding + 1, added.table, axis=1))
        return scan

    def _may_hide_a_peak(self, scan: Points, u: Floats) -> Mask:
        """Cells whose ends both rise, or both fall, far more steeply than the cell as a whole."""
        slope, mean = self.axis.slope(scan), (scan.value[1:] - scan.value[:-1]) / (u[1:] - u[:-1])
        least = np.minimum(abs(slope[:-1]), abs(slope[1:]))
        noise = 10 * self.batch.rounding(scan.sample[1:], scan.shape[1:])
        same_way = (scan.owner[1:] == scan.owner[:-1]) & (slope[:-1] * slope[1:] > 0)
        return np.asarray(same_way & (mean * np.sign(slope[1:]) < least / 2 - noise))
