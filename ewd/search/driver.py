"""Power limit -> scan over ln alpha -> peaks -> Frechet limit, and then they compete."""

from dataclasses import replace

import numpy as np

from ewd._types import Floats, Mask
from ewd.search.axis import FARTHEST_SHAPE, STEP, Axis
from ewd.search.batch import Batch
from ewd.search.frechet_limit import fit_frechet
from ewd.search.newton import climb
from ewd.search.peaks import bracket, refine
from ewd.search.points import EWD, Held, Points
from ewd.search.power_limit import fit_power
from ewd.search.profile import Profile
from ewd.search.starts import Starts
from ewd.search.supremum import Supremum

COSTLY_ROWS = 4000  # from here on, a peak is first refined on the summary


@np.errstate(all="ignore")
def search(batch: Batch, summary: Batch, held: Held, depth: float) -> Supremum:
    """Scan on `summary`, which may be `batch` itself, and finish on `batch`.

    A limit more than `depth` below the supremum may get only an approximate value.
    """
    starts, everyone = Starts.of(summary, held), np.arange(len(batch))
    if held.shape is not None:
        return _at_held_shape(batch, starts, Points.at(everyone, held.shape))
    power = fit_power(summary, starts) if held.reaches_power else Points.at(everyone)
    profile = Profile(summary, starts, Axis(held.reaches_frechet), power)
    scan = profile.scan()
    edges = scan.owner.searchsorted(np.arange(len(batch) + 1))
    last = scan[edges[1:] - 1]
    peaks, loose_ends = _peaks(profile, scan, batch)
    highest = np.maximum(power.value, last.value)
    np.fmax.at(highest, peaks.sample, peaks.value)
    # The scan's last point and a summary are both close, but not exact.
    contending = highest - depth - 0.1 - 1e-4 * batch.facts.units
    if summary is not batch and (power.value > contending).any():
        power = fit_power(batch, starts)
    frechet = Points.at(everyone)
    if held.reaches_frechet:
        frechet.value = last.value
        if (close := last.value > contending).any():
            frechet[close] = fit_frechet(batch, held, last[close], highest)
    peaks = peaks[_stands_out(batch, peaks, power.value, frechet.value)]
    loose_ends = loose_ends[_stands_out(batch, loose_ends, power.value, frechet.value)]
    if not held.reaches_frechet:
        # With no limit beyond it, an end of the grid must not be rising outwards.
        first = scan[edges[:-1]]
        outward = [first[np.isneginf(power.value) & (first.rise < 0)], last[last.rise > 0]]
        ends = Points.join(*outward)
        # Under a held quantile only the value is wanted, and a level end already has it.
        level = (abs(ends.rise) < 1e-5) & (held.v is not None)
        peaks, loose_ends = Points.join(peaks, ends[level]), Points.join(loose_ends, ends[~level])
    return Supremum(batch, power, frechet, peaks, scan, loose_ends)


def _at_held_shape(batch: Batch, starts: Starts, points: Points) -> Supremum:
    summary, held, none = starts.batch, starts.held, Points.at(points.sample)
    start = starts.line(EWD, points)
    if held.slope is None and points.shape.min() < -2:
        start = starts.near_power(start, fit_power(summary, starts))
    peaks = climb(EWD, summary, held, start)
    if summary is not batch:
        peaks = climb(EWD, batch, held, peaks)
    return Supremum(batch, none, none, peaks, peaks, peaks[:0])


def _peaks(profile: Profile, scan: Points, batch: Batch) -> tuple[Points, Points]:
    """The maxima on every row, and the points where a summary's peak led to none."""
    brackets = bracket(profile, scan)
    if profile.batch is batch:
        return refine(profile, brackets).best, scan[:0]
    low = brackets.low - STEP / 5
    high = np.minimum(brackets.high + STEP / 5, profile.axis.u(np.array(FARTHEST_SHAPE)))
    if batch.rows > COSTLY_ROWS:
        brackets = refine(profile, brackets, tolerance=1e-6)
    found = refine(
        replace(profile, batch=batch), replace(brackets, low=low.copy(), high=high.copy())
    )
    u = profile.axis.u(found.best.shape)
    strayed = np.minimum(u - low, high - u) < 1e-6
    return found.best[~strayed], found.best[strayed]


def _stands_out(batch: Batch, peaks: Points, power: Floats, frechet: Floats) -> Mask | slice:
    """A peak within rounding of the limit on its own side is that limit."""
    if not len(peaks):
        return slice(None)
    sample = peaks.sample
    limit = np.where(peaks.shape < 2, power[sample], frechet[sample])
    return ~(abs(peaks.value - limit) <= batch.rounding(sample, peaks.shape))
