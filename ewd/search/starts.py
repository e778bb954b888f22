"""Starting lines, from two plotting positions or from the power-function limit."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats
from ewd.search.batch import Batch
from ewd.search.points import EWD, Held, Law, Points


@dataclass(frozen=True)
class Starts:
    """Lines through the first failure and the latest time, so that no row starts out of range."""

    batch: Batch
    held: Held
    v: Floats  # (2, samples): ln(-ln F) at the first failure and at y = 0
    spread: Floats  # the distance in y between the two

    @classmethod
    def of(cls, batch: Batch, held: Held) -> "Starts":
        return cls(batch, held, _plotting_positions(batch), batch.facts.spread)

    def line(self, law: Law, points: Points) -> Points:
        """Fill in the line of each point, in place."""
        sample, held = points.sample, self.held
        low, high = law.quantile(self.v[:, sample], points.shape)
        points.slope, points.offset = (high - low) / self.spread[sample], high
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
        pivot, first = self.held.pivot[sample], -self.spread[sample]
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


def _plotting_positions(batch: Batch) -> Floats:
    """Kaplan-Meier at its first step and at y = 0, with an inspected failure at its upper end."""
    y = np.concatenate([np.minimum(c[0], 0) for c in _failures_first(batch)], axis=1)
    weight = np.concatenate([columns[-1] for columns in _failures_first(batch)], axis=1)
    survivors = batch.kinds["right"][0].shape[1] if "right" in batch.kinds else 0
    order = np.argsort(y, axis=1, kind="stable")
    weight = np.take_along_axis(weight, order, axis=1)
    at_risk = np.cumsum(weight[:, ::-1], axis=1)[:, ::-1]
    share = np.where((order < y.shape[1] - survivors) & (weight > 0), weight / at_risk, 0)
    first = share[np.arange(len(y)), (share > 0).argmax(axis=1)] / 2
    # The last step, if it would reach F = 1, is taken half way.
    log_survival = np.log1p(-np.where(share < 1, share, 0.5)).sum(axis=1)
    log_survival = np.minimum(log_survival, 1.5 * np.log1p(-first))
    return np.array([np.log(-np.log(first)), EWD.code.complement(np.log(-log_survival))])


def _failures_first(batch: Batch) -> list[tuple[Floats, ...]]:
    return [batch.kinds[kind] for kind in sorted(batch.kinds, key=lambda kind: kind == "right")]
