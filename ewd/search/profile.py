"""The profile likelihood over shape = ln alpha: scan it, then refine every peak."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats, Mask
from ewd.search.axis import Axis
from ewd.search.batch import Batch
from ewd.search.newton import climb
from ewd.search.points import EWD, Points
from ewd.search.starts import Starts

FLAT = 1e-10  # a rise below this is rounding, or leads to a gain that is
HOPELESS = -1e9  # a unit's log-likelihood where a fixed parameter rules a shape out
MOST_STEPS = 100


@dataclass
class Brackets:
    """Peaks being refined: each lies in (low, high), and is thought to be at `best`.

    `curvature` and `drift` are secants in u: of the profile's rise, and of the line's
    position. `reach` is the distance over which they were measured.
    """

    best: Points
    low: Floats
    high: Floats
    curvature: Floats
    drift: Floats
    reach: Floats

    def __getitem__(self, which: Mask) -> "Brackets":
        rest = (self.low, self.high, self.curvature, self.drift, self.reach)
        return Brackets(self.best[which], *(part[..., which] for part in rest))


@dataclass(frozen=True)
class Profile:
    batch: Batch
    starts: Starts
    axis: Axis
    power: Points

    def at(self, points: Points, precision: float) -> Points:
        """Solved until the rise is known to about `precision` of itself."""

        def enough(target: Points, decrement: Floats) -> Mask:
            error = decrement * (1 + np.maximum(target.shape, 0))
            near = error < precision * np.minimum(abs(self.axis.rise(target)), 0.3)
            return np.asarray(near | is_hopeless(target))

        def is_hopeless(points: Points) -> Mask:
            return points.value < HOPELESS * self.batch.facts.units[points.sample]

        solved = climb(EWD, self.batch, self.starts.held, points, enough)
        solved.value[is_hopeless(solved)] = -np.inf
        return solved

    def start(self, points: Points) -> Points:
        return self.starts.near_power(self.starts.line(EWD, points), self.power)

    def scan(self) -> Points:
        """In order of sample and shape, with more points where a cell may hide a peak."""
        scan = self.at(self.start(self.axis.grid(self.starts, self.power)), 0.03)
        for _ in range(3):
            u, hiding = self.axis.u(scan.shape), np.flatnonzero(self._may_hide_a_peak(scan))
            if not len(hiding):
                break
            middles = Points.at(
                scan.sample[hiding], self.axis.shape((u[hiding] + u[hiding + 1]) / 2)
            )
            added = self.at(self.start(middles), 0.003)
            scan = Points(np.insert(scan.table, hiding + 1, added.table, axis=1))
        return scan

    def _may_hide_a_peak(self, scan: Points) -> Mask:
        """Cells whose ends both rise, or both fall, far more steeply than the cell as a whole."""
        rise, mean = self.axis.rise(scan), np.diff(scan.value) / np.diff(self.axis.u(scan.shape))
        least = np.minimum(abs(rise[:-1]), abs(rise[1:]))
        noise = 10 * self.batch.rounding(scan.sample[1:], scan.shape[1:])
        same_way = (np.diff(scan.owner) == 0) & (rise[:-1] * rise[1:] > 0)
        return np.asarray(same_way & (mean * np.sign(rise[1:]) < least / 2 - noise))

    def brackets(self, scan: Points) -> Brackets:
        """Each cell that rises and then falls, with a first guess from its cubic."""
        rise, finite = self.axis.rise(scan), np.isfinite(scan.value)
        rising = _is_rising(scan, rise)
        peaked = rising[:-1] & ~rising[1:] & (finite[:-1] | finite[1:]) & (np.diff(scan.owner) == 0)
        cells = np.flatnonzero(peaked)
        left, right = scan[cells], scan[cells + 1]
        low, high = self.axis.u(left.shape), self.axis.u(right.shape)
        gain = (right.value - left.value) / (high - low)
        share = _cubic_peak(rise[cells], rise[cells + 1], gain)
        position = self._position(left)
        drift = (self._position(right) - position) / (high - low)
        guess = self._moved(
            left, position + drift * share * (high - low), low + share * (high - low)
        )
        curvature = (rise[cells + 1] - rise[cells]) / (high - low)
        bend = 6 * gain - 3 * (rise[cells] + rise[cells + 1])
        curvature += bend * (1 - 2 * share) / (high - low)
        return Brackets(guess, low, high, curvature, drift, high - low)

    def refine(self, brackets: Brackets) -> Brackets:
        """A safeguarded secant search for the zero of the rise. A failure has the value NaN."""
        final, active = brackets[np.ones(len(brackets.low), bool)], np.arange(len(brackets.low))
        final.best.value = np.nan
        now, before = final[active >= 0], None
        for count in range(MOST_STEPS):
            if not len(active):
                break
            point = self._solved(now.best)
            u, rise, position = (
                self.axis.u(point.shape),
                self.axis.rise(point),
                self._position(point),
            )
            if before is not None:
                now.reach = abs(u - before[0])
                now.curvature = (rise - before[1]) / (u - before[0])
                now.drift = (position - before[2:]) / (u - before[0])
            before = np.array([u, rise, *position])
            rising = _is_rising(point, rise)
            now.low, now.high = np.where(rising, u, now.low), np.where(rising, now.high, u)
            step, settled = _secant_step(now, u, rise, force_halving=count > 8 and count % 2 == 0)
            now.best = self._moved(point, position + now.drift * step, u + step)
            now.best.value += rise * step / 2
            if (done := settled | np.isnan(point.value)).any():
                _store(final, active[done], now[done])
                now, before, active = now[~done], before[:, ~done], active[~done]
        return final

    def _solved(self, guess: Points) -> Points:
        point = self.at(guess, 0.003)
        if (lost := ~np.isfinite(point.value)).any():
            point[lost] = self.at(
                self.start(Points.at(guess.sample[lost], guess.shape[lost])), 0.003
            )
        return point

    def _position(self, points: Points) -> Floats:
        """A line as two of its quantiles' distance and the upper one, which change slowly."""
        low, high = EWD.quantile(self.starts.v[:, points.sample], points.shape)
        return np.array(
            [np.log((high - low) / points.slope), (high - points.offset) / points.slope]
        )

    def _moved(self, points: Points, position: Floats, u: Floats) -> Points:
        moved = points.copy()
        moved.shape = self.axis.shape(u)
        low, high = EWD.quantile(self.starts.v[:, points.sample], moved.shape)
        moved.slope = (high - low) / np.exp(position[0])
        if self.starts.held.slope is not None:
            moved.slope = points.slope
        moved.offset = high - moved.slope * position[1]
        return self.starts.held.impose(EWD, moved)


def _is_rising(points: Points, rise: Floats) -> Mask:
    """Where the value is out of range, the way up is towards ordinary shapes."""
    return np.where(points.value > -np.inf, rise > -FLAT, points.shape < 0)


def _cubic_peak(left_rise: Floats, right_rise: Floats, mean_rise: Floats) -> Floats:
    """Where in its cell, from 0 to 1, the cubic through both ends has its maximum."""
    bend = 3 * (left_rise + right_rise) - 6 * mean_rise
    linear = right_rise - left_rise - bend
    share = 2 * left_rise / (np.sqrt(linear**2 - 4 * bend * left_rise) - linear)
    return np.where(np.isfinite(share), np.clip(share, 0.01, 0.99), 0.5)


def _secant_step(
    now: Brackets, u: Floats, rise: Floats, force_halving: bool
) -> tuple[Floats, Mask]:
    step = -rise / now.curvature
    # Near the power limit the profile can be flat to rounding without being at a peak.
    concave = now.curvature < -1e-7
    settled = concave & (abs(step) * np.maximum(now.reach, 1e-4) < 1e-9) & (now.reach < 0.01)
    inside = concave & (u + step > now.low) & (u + step < now.high) & (not force_halving)
    level = (abs(now.curvature) < 1e-7) & (abs(rise) < 10 * FLAT)
    closed = now.high - now.low < np.where(level, 0.1, 1e-9)
    halving = np.where(closed, 0, (now.low + now.high) / 2 - u)
    return np.where(settled | inside, step, halving), settled | closed


def _store(final: Brackets, index: np.ndarray, done: Brackets) -> None:
    final.best[index] = done.best
    final.curvature[index], final.reach[index] = done.curvature, done.reach
    final.drift[:, index] = done.drift
