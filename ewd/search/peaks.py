"""Refine every peak of the profile, by a safeguarded secant search for the zero of its rise."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ewd._types import Floats, Mask
from ewd.search.points import EWD, Points
from ewd.search.profile import Profile

FLAT = 1e-10  # a rise below this is rounding, or leads to a gain that is
PRECISION = 0.003
MOST_STEPS = 100


@dataclass
class Brackets:
    """Peaks that each lie between `low` and `high` on the axis, and are thought to be at `best`.

    Between shapes a line is carried by its position: where it puts two quantiles, whose w at
    `best` are `marks`. `secants` are the slopes in u of the rise and of that position, measured
    over a distance `reach`.
    """

    best: Points
    marks: Floats
    low: Floats
    high: Floats
    secants: Floats
    reach: Floats

    def __getitem__(self, which: Any) -> Self:
        arrays = (self.marks, self.low, self.high, self.secants, self.reach)
        return type(self)(self.best[which], *(array[..., which] for array in arrays))

    def __setitem__(self, which: Any, other: Self) -> None:
        self.best[which] = other.best
        for name in ("marks", "low", "high", "secants", "reach"):
            getattr(self, name)[..., which] = getattr(other, name)


def bracket(profile: Profile, scan: Points) -> Brackets:
    """Each cell that rises and then falls, with a first guess from the cubic through its ends."""
    rise, finite = profile.axis.rise(scan), np.isfinite(scan.value)
    rising, same = _is_rising(scan, rise), scan.owner[1:] == scan.owner[:-1]
    (left,) = (rising[:-1] & ~rising[1:] & (finite[:-1] | finite[1:]) & same).nonzero()
    marks = EWD.quantile(profile.starts.v[:, scan.sample], scan.shape)
    u, state = profile.axis.u(scan.shape), _state(scan, rise, marks)
    low, high, first = u[left], u[left + 1], state[:, left]
    width = high - low
    secants = (state[:, left + 1] - first) / width
    mean_rise = (scan.value[left + 1] - scan.value[left]) / width
    bend = 6 * (first[0] - mean_rise) / width + 3 * secants[0]
    initial = secants[0] - bend
    share = 2 * first[0] / (np.sqrt(initial**2 - 4 * bend * first[0] / width) - initial) / width
    share = np.where(np.isfinite(share), share, 0.5).clip(0.01, 0.99)
    secants[0] = initial + 2 * bend * share
    guess = _moved(profile, scan[left], first + secants * share * width, low + share * width)
    return Brackets(*guess, low, high, secants, width)


def refine(profile: Profile, brackets: Brackets, tolerance: float = 1e-8) -> Brackets:
    """Until the error in u is about `tolerance`. A peak that fails gets the value NaN."""
    now, active, before = brackets, np.arange(len(brackets.low)), None
    for count in range(MOST_STEPS if len(active) else 0):
        point = _solved(profile, now.best)
        u = profile.axis.u(point.shape)
        state = _state(point, profile.axis.rise(point), now.marks)
        if before is not None:
            now.secants, now.reach = (state - before[1]) / (u - before[0]), abs(u - before[0])
        rising = _is_rising(point, state[0])
        now.low, now.high = np.where(rising, u, now.low), np.where(rising, now.high, u)
        step, settled = _step(now, u, state[0], tolerance, halve=count > 8 and count % 2 == 0)
        point.value += state[0] * step / 2
        now.best, now.marks = _moved(profile, point, state + now.secants * step, u + step)
        before, done = (u, state), settled | np.isnan(point.value)
        if done.any():
            if now is not brackets:
                brackets[active] = now
            if done.all():
                return brackets
            now, active, before = now[~done], active[~done], (u[~done], state[:, ~done])
    brackets.best.value[active] = np.nan
    return brackets


def _solved(profile: Profile, guess: Points) -> Points:
    point = profile.at(guess, PRECISION)
    if (lost := ~np.isfinite(point.value)).any():
        afresh = profile.start(Points.at(guess.sample[lost], guess.shape[lost]))
        point[lost] = profile.at(afresh, PRECISION)
    return point


def _step(
    now: Brackets, u: Floats, rise: Floats, tolerance: float, halve: bool
) -> tuple[Floats, Mask]:
    """The next move in u, and whether it is the last."""
    curvature = now.secants[0]
    step = -rise / curvature
    # Near the power limit the profile can be flat to rounding without being at a peak.
    concave = curvature < -1e-7
    settled = concave & (abs(step) * np.maximum(now.reach, 1e-3) < tolerance) & (now.reach < 0.05)
    usable = settled | concave & (u + step > now.low) & (u + step < now.high) & (not halve)
    if usable.all():
        return step, settled
    level = (abs(curvature) < 1e-7) & (abs(rise) < 10 * FLAT)
    closed = ~usable & (now.high - now.low < np.where(level, 0.1, 1e-9))
    halving = np.where(closed, 0, (now.low + now.high) / 2 - u)
    return np.where(usable, step, halving), settled | closed


def _is_rising(points: Points, rise: Floats) -> Mask:
    """Where the value is out of range, the way up is towards ordinary shapes."""
    return np.where(points.value > -np.inf, rise > -FLAT, points.shape < 0)


def _state(points: Points, rise: Floats, marks: Floats) -> Floats:
    """The rise, the logarithm of the distance in y between the marks, and the upper one's y."""
    low, high = marks
    return np.array(
        [rise, np.log((high - low) / points.slope), (high - points.offset) / points.slope]
    )


def _moved(profile: Profile, points: Points, state: Floats, u: Floats) -> tuple[Points, Floats]:
    """`points`, changed in place to the lines at `u` with the position in `state`."""
    held = profile.starts.held
    points.shape = profile.axis.shape(u)
    low, high = marks = EWD.quantile(profile.starts.v[:, points.sample], points.shape)
    if held.slope is None:
        points.slope = (high - low) / np.exp(state[1])
    points.offset = high - points.slope * state[2]
    return held.impose(EWD, points), marks
