"""Let every interior peak and both limits compete."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.search.axis import STEP, Axis
from ewd.search.batch import Batch
from ewd.search.newton import climb
from ewd.search.peaks import TOLERANCE, Brackets, bracket, refine
from ewd.search.points import EWD, FRECHET, POWER, Held, Points
from ewd.search.power_limit import fit_power
from ewd.search.profile import Profile
from ewd.search.starts import Starts

STATUSES = ("interior", "power_limit", "frechet_limit")
LAWS = (EWD, POWER, FRECHET)


@dataclass(frozen=True)
class Supremum:
    """The search's findings for a batch. A value of -inf means that there is no such point."""

    batch: Batch
    power: Points
    frechet: Points
    peaks: Points  # any number for each sample
    scan: Points  # approximate
    loose_ends: Points

    @cached_property
    def _candidates(self) -> Floats:
        """(interior, power, Frechet) for each sample."""
        interior = Points.at(np.arange(len(self.batch)))
        peaks = self.peaks[np.lexsort((-self.peaks.value, self.peaks.owner))]
        samples, highest = np.unique(peaks.sample, return_index=True)
        interior[samples] = peaks[highest]
        return np.array([interior.table, self.power.table, self.frechet.table])

    @cached_property
    def status(self) -> Indices:
        """An index into STATUSES and LAWS."""
        return np.asarray(Points(self._candidates.swapaxes(0, 1)).value.argmax(axis=0))

    @cached_property
    def best(self) -> Points:
        """With the value NaN unless every part of the sample's search succeeded."""
        best = Points(self._candidates[self.status, :, np.arange(len(self.batch))].T.copy())
        tried, ends = Points.join(self.power, self.frechet, self.peaks, self.scan), self.loose_ends
        best.value[ends.sample[ends.value > best.value[ends.sample] - 1e-3]] = np.nan
        best.value[tried.sample[np.isnan(tried.value)]] = np.nan
        return best


@np.errstate(all="ignore")
def search(batch: Batch, summary: Batch, held: Held) -> Supremum:
    """Search on `summary`, which may be `batch` itself, and finish on `batch`."""
    starts, everyone = Starts.of(summary, held), np.arange(len(batch))
    power, frechet = Points.at(everyone), Points.at(everyone)
    if held.shape is not None:
        start = starts.line(EWD, Points.at(everyone, held.shape))
        if held.slope is None and held.shape.min() < -2:
            start = starts.near_power(start, fit_power(summary, starts))
        peaks = climb(EWD, summary, held, start)
        peaks = peaks if summary is batch else climb(EWD, batch, held, peaks)
        return Supremum(batch, power, frechet, peaks, peaks, peaks[:0])
    if held.reaches_power:
        power = fit_power(summary, starts)
    profile = Profile(summary, starts, Axis(held.reaches_frechet), power)
    scan = profile.scan()
    firsts, lasts = (np.searchsorted(scan.owner, everyone, side) for side in ("left", "right"))
    if held.reaches_frechet:
        rival = np.fmax(power.value, np.fmax.reduceat(scan.value, firsts))
        frechet = _fit_frechet(summary, held, _as_frechet(scan[lasts - 1], held), rival)
    found = refine(profile, bracket(profile, scan), TOLERANCE if summary is batch else 1e-6)
    if summary is not batch:
        found = found[_stands_out(summary, found.best, power, frechet)]
        found, power, frechet = _polished(replace(profile, batch=batch), found, frechet)
    peaks = found.best[_stands_out(batch, found.best, power, frechet)]
    # A profile that rises at an end of the grid, with no limit there, has its supremum elsewhere.
    first, last = scan[firsts], scan[lasts - 1]
    loose_ends = Points.join(
        first[np.isneginf(power.value) & (first.rise < 0)],
        last[np.isneginf(frechet.value) & (last.rise > 0)],
    )
    if held.v is not None:  # only the value is wanted, and a level end already has it
        level = abs(loose_ends.rise) < 1e-5
        peaks, loose_ends = Points.join(peaks, loose_ends[level]), loose_ends[~level]
    return Supremum(batch, power, frechet, peaks, scan, loose_ends)


def _fit_frechet(batch: Batch, held: Held, start: Points, rival: Floats) -> Points:
    """To the last digit only where the limit might beat the sample's `rival` value."""

    def enough(target: Points, decrement: Floats) -> Mask:
        return np.asarray((decrement < 1e-5) & (target.value < rival[target.sample] - 0.1))

    return climb(FRECHET, batch, held, start, enough)


def _as_frechet(last: Points, held: Held) -> Points:
    """The Frechet line with the same quantiles as the scan's last point."""
    start = last.copy()
    low, high = EWD.quantile(np.array([[0.0], [-1.0]]), last.shape)
    start.shape, start.slope = 0, last.slope / (high - low)
    start.offset = (last.offset - low) / (high - low)
    return held.impose(FRECHET, start)


def _stands_out(batch: Batch, peaks: Points, power: Points, frechet: Points) -> Mask:
    """A peak within rounding of the limit on its own side is that limit."""
    sample = peaks.sample
    limit = np.where(peaks.shape < 2, power.value[sample], frechet.value[sample])
    return ~(abs(peaks.value - limit) <= batch.rounding(sample, peaks.shape))


def _polished(
    profile: Profile, found: Brackets, frechet: Points
) -> tuple[Brackets, Points, Points]:
    """The summary's peaks and limits, solved again on every row."""
    batch, held, power = profile.batch, profile.starts.held, profile.power
    u = profile.axis.u(found.best.shape)
    found.low, found.high = u - STEP, np.minimum(u + STEP, profile.axis.u(np.array(1e7)))
    found = refine(profile, found)
    best = np.maximum(power.value, frechet.value)
    np.fmax.at(best, found.best.sample, found.best.value)
    # A limit far behind matters to no result, so its approximate value can stand.
    threshold = best - 50 - 1e-4 * batch.facts.units
    if (power.value > threshold).any():
        power = fit_power(batch, profile.starts)
    close = frechet.value > threshold
    frechet[close] = _fit_frechet(batch, held, frechet[close], best)
    return found, power, frechet
