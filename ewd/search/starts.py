"""Starting lines, from plotting positions or from the power-function limit."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats
from ewd.search.batch import Batch
from ewd.search.points import EWD, Held, Law, Points
from ewd.search.positions import Positions, plotting_positions


@dataclass(frozen=True)
class Starts:
    """Lines that put neither end of the data past its plotting position, so nothing overflows."""

    batch: Batch
    held: Held
    positions: Positions

    @classmethod
    def of(cls, batch: Batch, held: Held) -> "Starts":
        return cls(batch, held, plotting_positions(batch))

    @property
    def v(self) -> Floats:
        """ln(-ln F) at the first failure and at y = 0."""
        return self.positions.v[::2]

    def line(self, law: Law, points: Points) -> Points:
        """Fill in the line of each point, in place."""
        sample, held = points.sample, self.held
        y, w = self.positions.y[:, sample], law.quantile(self.positions.v[:, sample], points.shape)
        low, middle, high = w
        points.slope = ((w[1:] - w[:-1]) / (y[1:] - y[:-1])).min(axis=0)
        points.offset = middle - points.slope * y[1]
        if held.slope is not None:
            # With a large alpha the lower tail falls away faster than the upper.
            through_low = low - held.slope[sample] * self.batch.facts.first_failure[sample]
            points.offset = np.where(points.shape > 1, through_low, high)
        elif held.pivot is not None:
            points.slope = self._through_pivot(law, points, low)
        return held.impose(law, points)

    def near_power(self, points: Points, power: Points) -> Points:
        """Where alpha is small enough, start from each sample's power-function limit instead."""
        limit, facts = power[points.sample], self.batch.facts
        alpha, units = np.exp(points.shape), facts.units[points.sample]
        close = (alpha < edge_gap(limit, units)) & np.isfinite(limit.value)
        end = limit.pivot - limit.offset / limit.slope
        # Where the limit's edge rests on a row, the EWD keeps that row just inside its own.
        rows_at_end = np.maximum(facts.last_failures[points.sample], 1)
        inside = np.where(
            limit.offset == 0, np.minimum(np.log(2 * units * alpha / rows_at_end), 0), 0
        )
        start = points.copy()
        start.slope = limit.slope / alpha
        start.offset = inside - start.slope * end
        start = self.held.impose(EWD, start)
        if self.held.v is not None:
            start.slope = (-1 - start.offset) / (end - start.pivot)
            close &= (start.slope > 0) & (start.offset < -3)
        points[close] = start[close]
        return points

    def _through_pivot(self, law: Law, points: Points, low: Floats) -> Floats:
        """The free slope, or less if that would push either end past its plotting position."""
        assert self.held.pivot is not None
        sample = points.sample
        pivot, first = self.held.pivot[sample], -self.batch.facts.spread[sample]
        if self.held.v is not None:
            v = self.held.v[sample]
        elif law.has_shape:
            v = points.shape + law.code.complement(0.0)
        else:
            return points.slope
        ends = [np.maximum(self.v[0, sample], v + 1), v, np.minimum(self.v[1, sample], v - 1)]
        below, anchor, above = law.quantile(np.array(ends), points.shape)
        slope = np.where(
            pivot < 0, np.minimum(points.slope, (anchor - above) / pivot), points.slope
        )
        slope = np.where(
            pivot > first, np.minimum(slope, (anchor - below) / (pivot - first)), slope
        )
        lifted = (pivot < first) & (low > anchor) & (points.shape > 5)
        return np.where(lifted, (low - anchor) / (first - pivot), slope)


def edge_gap(power: Points, units: Floats) -> Floats:
    """-ln F at the latest time under the power limit: alpha far below this changes nothing."""
    gap = power.slope * power.pivot - power.offset
    return np.where(np.isfinite(power.value), np.clip(gap, 1 / units, 1), 1 / units)
