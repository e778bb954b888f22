"""The profile likelihood over shape = ln alpha, and its scan."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats, Mask
from ewd.search.axis import Axis
from ewd.search.batch import Batch
from ewd.search.newton import climb
from ewd.search.points import EWD, Points
from ewd.search.starts import Starts

SCAN_PRECISION = 0.03
HOPELESS = -1e9  # a unit's log-likelihood where a fixed parameter rules a shape out


@dataclass(frozen=True)
class Profile:
    batch: Batch
    starts: Starts
    axis: Axis
    power: Points

    def at(self, points: Points, precision: float) -> Points:
        """Solved until the errors of the value and of the rise are `precision` of the rise."""
        hopeless = HOPELESS * self.batch.facts.units.max()

        def enough(target: Points, decrement: Floats) -> Mask:
            error = decrement * (1 + np.maximum(target.shape, 0))
            near = error < precision * abs(self.axis.rise(target))
            return np.asarray(near | (target.value < hopeless))

        solved = climb(EWD, self.batch, self.starts.held, points, enough)
        solved.value[solved.value < hopeless] = -np.inf
        return solved

    def start(self, points: Points) -> Points:
        return self.starts.near_power(self.starts.line(EWD, points), self.power)

    def scan(self) -> Points:
        """In order of sample and shape, with more points where a cell may hide a peak."""
        scan = self.at(self.start(self.axis.grid(self.starts, self.power)), SCAN_PRECISION)
        for _ in range(3):
            u = self.axis.u(scan.shape)
            (hiding,) = self._may_hide_a_peak(scan, u).nonzero()
            if not len(hiding):
                break
            shapes = self.axis.shape((u[hiding] + u[hiding + 1]) / 2)
            added = self.at(self.start(Points.at(scan.sample[hiding], shapes)), SCAN_PRECISION / 10)
            scan = Points(np.insert(scan.table, hiding + 1, added.table, axis=1))
        return scan

    def _may_hide_a_peak(self, scan: Points, u: Floats) -> Mask:
        """Cells whose ends both rise, or both fall, far more steeply than the cell as a whole."""
        rise, mean = self.axis.rise(scan), (scan.value[1:] - scan.value[:-1]) / (u[1:] - u[:-1])
        least = np.minimum(abs(rise[:-1]), abs(rise[1:]))
        noise = 10 * self.batch.rounding(scan.sample[1:], scan.shape[1:])
        same_way = (scan.owner[1:] == scan.owner[:-1]) & (rise[:-1] * rise[1:] > 0)
        return np.asarray(same_way & (mean * np.sign(rise[1:]) < least / 2 - noise))
