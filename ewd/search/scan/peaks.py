"""Refine every peak of the profile, by a safeguarded secant search for the zero of its slope."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ewd._types import Floats, Mask
from ewd.search.rows.points import Points
from ewd.search.scan.profile import Profile

FLAT = 1e-10  # a slope below this is taken as 0
PRECISION = 0.003  # the relative error of the profile's slope that each inner solve may leave
MOST_STEPS = 100

# Two fitted quantiles barely move with the shape, so they are interpolated to start the next solve.
# The state of a point is the profile's slope in u, the logarithm of the distance in y between the
# quantiles, the upper one's y, and each covariate's effect on them.
PROFILE_SLOPE, LOG_DISTANCE, UPPER = range(3)
SHIFTS = slice(3, None)


@dataclass
class Brackets:
    """Peaks that each lie between `low` and `high` on the axis, and are thought to be at `best`.

    `quantiles` are the w of the two quantiles there. `secants` are the state's slopes in u,
    measured over a distance `reach`.
    """

    best: Points
    quantiles: Floats
    low: Floats
    high: Floats
    secants: Floats
    reach: Floats

    def __getitem__(self, which: Any) -> Self:
        arrays = (self.quantiles, self.low, self.high, self.secants, self.reach)
        return type(self)(self.best[which], *(array[..., which] for array in arrays))

    def __setitem__(self, which: Any, other: Self) -> None:
        self.best[which] = other.best
        for name in ("quantiles", "low", "high", "secants", "reach"):
            getattr(self, name)[..., which] = getattr(other, name)


def bracket(profile: Profile, scan: Points) -> Brackets:
    """Each cell that rises and then falls, with a guess from its cubic Hermite interpolant."""
    slope, finite = profile.axis.slope(scan), np.isfinite(scan.value)
    rising, same = _is_rising(scan, slope), scan.owner[1:] == scan.owner[:-1]
    (left,) = (rising[:-1] & ~rising[1:] & (finite[:-1] | finite[1:]) & same).nonzero()
    quantiles = profile.law.quantile(profile.starts.v[:, scan.sample], scan.shape)
    u, state = profile.axis.u(scan.shape), _state(scan, slope, quantiles)
    low, high, first = u[left], u[left + 1], state[:, left]
    width, at_low = high - low, slope[left]
    secants = (state[:, left + 1] - first) / width
    mean_slope = (scan.value[left + 1] - scan.value[left]) / width
    bend = 6 * (at_low - mean_slope) / width + 3 * secants[PROFILE_SLOPE]
    initial = secants[PROFILE_SLOPE] - bend
    share = 2 * at_low / (np.sqrt(initial**2 - 4 * bend * at_low / width) - initial) / width
    share = np.where(np.isfinite(share), share, 0.5).clip(0.01, 0.99)
    secants[PROFILE_SLOPE] = initial + 2 * bend * share
    guess = _moved(profile, scan[left], first + secants * share * width, low + share * width)
    return Brackets(*guess, low, high, secants, width)


def refine(profile: Profile, brackets: Brackets, tolerance: float = 1e-8) -> Brackets:
    """Until the error in u is about `tolerance`. A peak that fails gets the value NaN."""
    now, active, before = brackets, np.arange(len(brackets.low)), None
    for count in range(MOST_STEPS if len(active) else 0):
        point = _solved(profile, now.best)
        u, slope = profile.axis.u(point.shape), profile.axis.slope(point)
        state = _state(point, slope, now.quantiles)
        if before is not None:
            last_u, last_state = before
            now.secants, now.reach = (state - last_state) / (u - last_u), abs(u - last_u)
        rising = _is_rising(point, slope)
        now.low, now.high = np.where(rising, u, now.low), np.where(rising, now.high, u)
        step, settled = _step(now, u, slope, tolerance, halve=count > 8 and count % 2 == 0)
        point.value += slope * step / 2
        now.best, now.quantiles = _moved(profile, point, state + now.secants * step, u + step)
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
    point = profile.near([guess], PRECISION)
    if (lost := ~np.isfinite(point.value)).any():
        afresh = profile.batch.lines(guess.sample[lost], guess.shape[lost])
        point[lost] = profile.at(afresh, PRECISION)
    return point


def _step(
    now: Brackets, u: Floats, slope: Floats, tolerance: float, halve: bool
) -> tuple[Floats, Mask]:
    """The next move in u, and whether it is the last."""
    curvature = now.secants[PROFILE_SLOPE]
    step = -slope / curvature
    # Near the power limit the profile can be flat to rounding without being at a peak.
    concave = curvature < -1e-7
    settled = concave & (abs(step) * np.maximum(now.reach, 1e-3) < tolerance) & (now.reach < 0.05)
    usable = settled | concave & (u + step > now.low) & (u + step < now.high) & (not halve)
    if usable.all():
        return step, settled
    level = (abs(curvature) < 1e-7) & (abs(slope) < 10 * FLAT)
    closed = ~usable & (now.high - now.low < np.where(level, 0.1, 1e-9))
    halving = np.where(closed, 0, (now.low + now.high) / 2 - u)
    return np.where(usable, step, halving), settled | closed


def _is_rising(points: Points, slope: Floats) -> Mask:
    """Where the value is out of range, the way up is towards ordinary shapes."""
    return np.where(points.value > -np.inf, slope > -FLAT, points.shape < 0)


def _state(points: Points, slope: Floats, quantiles: Floats) -> Floats:
    low, high = quantiles
    in_y = np.array([slope, high - low, high - points.offset, *points.effects]) / points.slope
    in_y[PROFILE_SLOPE], in_y[LOG_DISTANCE] = slope, np.log(in_y[LOG_DISTANCE])
    return in_y


def _moved(profile: Profile, points: Points, state: Floats, u: Floats) -> tuple[Points, Floats]:
    """`points`, changed in place to the lines at `u` with the given state."""
    held = profile.starts.held
    points.shape = profile.axis.shape(u)
    low, high = quantiles = profile.law.quantile(profile.starts.v[:, points.sample], points.shape)
    if held.slope is None:
        points.slope = (high - low) / np.exp(state[LOG_DISTANCE])
    points.offset = high - points.slope * state[UPPER]
    points.effects = points.slope * state[SHIFTS]
    return held.impose(profile.law, points), quantiles
