"""Starting lines, from plotting positions or from the power-function limit."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats
from ewd.models.law import StandardLaw, complement
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.positions import Positions

# Under late entry, guesses at the cumulative hazard before the first entry: a start for each.
HAZARDS_AT_ENTRY = (1, 4)


@dataclass(frozen=True)
class Starts:
    """Lines that put neither end of the data past its plotting position, so nothing overflows."""

    batch: Batch
    held: Held
    positions: Positions
    levels: Floats  # ln(-ln F) at the positions
    are_several: bool

    @classmethod
    def of(cls, batch: Batch, held: Held, positions: Positions, one_only: bool = False) -> "Starts":
        levels = complement(np.log(positions.hazard))
        return cls(batch, held, positions, levels, batch.has_late_entry and not one_only)

    @property
    def v(self) -> Floats:
        """ln(-ln F) at the first failure and at y = 0."""
        return self.levels[::2]

    def line(self, law: StandardLaw, points: Points, levels: Floats | None = None) -> Points:
        """Fill in the line of each point, in place."""
        sample, held = points.sample, self.held
        levels = self.levels[:, sample] if levels is None else levels
        y, w = self.positions.y[:, sample], law.quantile(levels, points.shape)
        low, middle, high = w
        points.slope = ((w[1:] - w[:-1]) / (y[1:] - y[:-1])).min(axis=0)
        points.offset = middle - points.slope * y[1]
        if held.slope is not None:
            through_low = low - held.slope[sample] * self.batch.facts.first_failure[sample]
            points.offset = np.where(_has_steeper_lower_tail(law, points, 1), through_low, high)
        elif held.anchor is not None:
            points.slope = self._through_anchor(law, points, low)
        return held.impose(law, points)

    def others(self, law: StandardLaw, points: Points) -> list[Points]:
        """More starts at the same shapes, where late entry may give several maxima."""
        if not self.are_several:
            return []
        hazard, found = self.positions.hazard[:, points.sample], []
        for at_entry in HAZARDS_AT_ENTRY:
            # With a small alpha the body of the law lies where only a share alpha survives.
            levels = complement(
                np.log(hazard + at_entry - (at_entry > 1) * points.shape.clip(max=0))
            )
            found.append(self.line(law, self.batch.lines(points.sample, points.shape), levels))
            if self.held.slope is None and self.held.anchor is not None:
                found[-1].slope /= 1 + at_entry
        return found

    def near_power(self, law: StandardLaw, points: Points, power: Points) -> Points:
        """Where alpha is small enough, start from each sample's power-function limit instead."""
        limit, facts = power[points.sample], self.batch.facts
        alpha, units = np.exp(points.shape), facts.units[points.sample]
        gap = edge_gap(self.batch, power)[points.sample]
        close = (alpha < gap.clip(1 / units, 1)) & np.isfinite(limit.value)
        end = limit.anchor - limit.offset / limit.slope
        # Rows at the end of the limit's support must lie just short of the EWD's steep tail.
        resting = np.maximum(facts.last_failures[points.sample], 1 + self.batch.covariates)
        inside = np.where(gap < 0.01 / units, np.log(2 * units * alpha / resting).clip(max=0), 0)
        start = points.copy()
        start.slope = limit.slope / alpha
        start.offset = inside - start.slope * end
        start = self.held.impose(law, start)
        if self.held.v is not None:
            start.slope = (-1 - start.offset) / (end - start.anchor)
            close &= (start.slope > 0) & (start.offset < -3)
        start.effects = limit.effects * start.slope / limit.slope
        return start.where(close, points)

    def _through_anchor(self, law: StandardLaw, points: Points, low: Floats) -> Floats:
        """The free slope, or less if that would push either end past its plotting position."""
        assert self.held.anchor is not None
        sample = points.sample
        anchor, first = self.held.anchor[sample], -self.batch.facts.spread[sample]
        if self.held.v is not None:
            v = self.held.v[sample]
        elif law.barrier:
            return points.slope
        else:  # at the scale; a shape is the logarithm of a power of the cdf
            base = law.special_case or law
            v = points.shape + complement(base.code.log_cumulative_hazard(0.0, 1.0, 0.0)[0])
        ends = [np.maximum(self.v[0, sample], v + 1), v, np.minimum(self.v[1, sample], v - 1)]
        below, at, above = law.quantile(np.array(ends), points.shape)
        slope = np.where(anchor < 0, np.minimum(points.slope, (at - above) / anchor), points.slope)
        slope = np.where(anchor > first, np.minimum(slope, (at - below) / (anchor - first)), slope)
        lifted = (anchor < first) & (low > at) & _has_steeper_lower_tail(law, points, 5)
        return np.where(lifted, (low - at) / (first - anchor), slope)


def edge_gap(batch: Batch, power: Points) -> Floats:
    """-ln F at the latest time under each sample's power limit, or 0 if there is no such limit."""
    return np.where(np.isfinite(power.value), -batch.reach(power).max(axis=0), 0)


def _has_steeper_lower_tail(law: StandardLaw, points: Points, shape: float) -> np.ndarray:
    """As the Frechet has, and the EWD with ln alpha above `shape`."""
    return (points.shape > shape) | (law.steep_tail < 0)
