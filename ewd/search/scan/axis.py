"""The grid on which the profile likelihood of shape = ln alpha is scanned, even in a variable u."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats
from ewd.search.rows.points import Points
from ewd.search.scan.starts import Starts, edge_gap

STEP = 0.75  # in u; a cell that may hide a peak is split afterwards
U_AT_INFINITY = 4.0  # so that a few cells cover every shape from 1 to the Frechet limit
# Nearer the Frechet limit than this, a peak would beat it by less than rounding.
LARGEST_SHAPE = 1e5
LAST_ACCURATE_SHAPE = 1e7  # past it, rounding swamps the likelihood


@dataclass(frozen=True)
class Axis:
    """Towards the Frechet limit the profile is smooth in 1/shape; otherwise in ln shape."""

    ends_at_frechet: bool

    def u(self, shape: Floats) -> Floats:
        if self.ends_at_frechet:
            return shape / (1 + np.maximum(shape, 0) / U_AT_INFINITY)
        return np.where(shape > 0, np.arcsinh(shape), shape)

    def shape(self, u: Floats) -> Floats:
        if self.ends_at_frechet:
            return u / (1 - np.maximum(u, 0) / U_AT_INFINITY)
        return np.where(u > 0, np.sinh(u), u)

    def slope(self, points: Points) -> Floats:
        """The profile's derivative in u."""
        positive = np.maximum(points.shape, 0)
        stretch = (
            (1 + positive / U_AT_INFINITY) ** 2 if self.ends_at_frechet else np.hypot(1, positive)
        )
        return points.profile_slope * stretch

    def grid(self, starts: Starts, power: Points) -> Points:
        """Evenly spaced points for each sample, over every shape that could hold a peak."""
        low, high = (self.u(end) for end in _shape_range(starts, power))
        cells = np.ceil((high - low) / STEP).astype(np.intp)
        sample = np.repeat(np.arange(len(cells)), cells + 1)
        index = np.arange(len(sample)) - (np.cumsum(cells + 1) - cells - 1)[sample]
        u = low[sample] + index * ((high - low) / cells)[sample]
        return starts.batch.lines(sample, self.shape(u))


def _shape_range(starts: Starts, power: Points) -> tuple[Floats, Floats]:
    held, facts = starts.held, starts.batch.facts
    units, spread = facts.units, facts.spread
    # A row `gap` inside the power limit's support differs from that limit by exp(-gap / alpha).
    lowest = np.log(edge_gap(starts.batch, power).clip(1 / units, 1) / (15 + np.log(units)))
    if starts.batch.has_late_entry:  # then a small alpha may suit a moderate slope too
        lowest -= 3
    if held.reaches_frechet:
        return lowest, np.full_like(lowest, LARGEST_SHAPE)
    # Otherwise the range must hold any spread of ln x that `units` rows can call for.
    distance = 0 if held.anchor is None else abs(held.anchor)
    if held.slope is None:
        if held.anchor is not None:  # a sigma just before the latest time needs a tiny alpha
            lowest += np.log(np.where(held.anchor < 0, np.minimum(distance / spread, 1), 1))
        return lowest, np.minimum(30 + 30 * units * distance / spread, LAST_ACCURATE_SHAPE)
    lowest -= np.log1p(held.slope * (spread + distance))
    if held.v is not None:  # only as small an alpha can give a small reliability early on
        lowest = np.minimum(lowest, held.v) - 18
    highest = 30 + 30 * units / (held.slope * spread)
    return lowest, np.minimum(
        highest + (held.scale is not None) * LAST_ACCURATE_SHAPE, LAST_ACCURATE_SHAPE
    )
