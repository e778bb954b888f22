"""The supremum of the likelihood over a built-in family and its limits.

1. Fit the power-function limit, which also gives starts for a small alpha.
2. Scan the profile likelihood of ln alpha on a grid.
3. Refine each local maximum that the grid brackets.
4. Fit the Frechet limit, from the scan's last point.
"""

from dataclasses import replace

import numpy as np

from ewd._types import Floats, Mask
from ewd.models.law import StandardLaw
from ewd.search.climbing import curvature
from ewd.search.climbing.newton import climb, climb_from_each
from ewd.search.rows.batch import Batch
from ewd.search.rows.points import Points
from ewd.search.rows.summary import subsampling_error
from ewd.search.scan.axis import LAST_ACCURATE_SHAPE, STEP, Axis
from ewd.search.scan.peaks import bracket, refine
from ewd.search.scan.power_limit import fit_power, needs_barrier
from ewd.search.scan.profile import Profile
from ewd.search.scan.starts import Starts
from ewd.search.supremum import Supremum

COSTLY_ROWS = 4000  # from here on, a peak is first refined on the summary
SMALL_SHAPE = -2  # a ln alpha below which the power limit is the better start
MIDDLE_SHAPE = 2  # one that parts the peaks near the power limit from those near the Frechet
LEAP = 15  # in ln alpha, past the scan: far enough for the likelihood to have levelled off
FAR_TAIL = 15  # a w past which the Frechet's tail is a power to seven digits
_FRECHET_LEVELS = np.array([[0.0], [-1.0]])  # ln(-ln F) where the Frechet's w is 0 and 1


def search(law: StandardLaw, batch: Batch, starts: Starts) -> Supremum:
    """Scan on the starts' batch, which may be a summary of `batch`, and finish on `batch`.

    A limit that is well below the supremum may get only an approximate value.
    """
    held = starts.held
    if held.shape is not None:
        found = Supremum.of_peaks(law, batch, _at_held_shape(law, batch, starts))
    else:
        found = _over_shapes(law, batch, starts)
    return _without_runaways(found, starts) if batch.has_late_entry else found


def with_exact_limits(found: Supremum, starts: Starts, depth: float) -> Supremum:
    """For those that come within `depth` of the supremum."""
    if not found.limits:
        return found
    batch, held, (power, frechet) = found.batch, starts.held, found.limits
    highest = np.maximum(power.value, frechet.value)
    np.fmax.at(highest, found.peaks.sample, found.peaks.value)
    contending = highest - depth - _slack(starts.batch, batch)
    if (starts.batch is not batch or needs_barrier(batch)) and (power.value > contending).any():
        power = fit_power(found.law.limits[0], batch, starts)
    if (close := frechet.value > contending).any():

        def enough(target: Points, decrement: Floats) -> Mask:
            return np.asarray((decrement < 1e-5) & (target.value < contending[target.sample]))

        frechet = frechet.copy()
        frechet[close] = climb(found.law.limits[1], batch, held, frechet[close], enough)
    return replace(found, limits=(power, frechet))


def _slack(summary: Batch, batch: Batch) -> Floats:
    """A bound on the error of a limit's log-likelihood before it is solved exactly."""
    return 0.1 + 1e-4 * batch.facts.units + subsampling_error(summary, batch)


def _at_held_shape(law: StandardLaw, batch: Batch, starts: Starts) -> Points:
    summary, held = starts.batch, starts.held
    assert held.shape is not None
    start = starts.line(law, batch.lines(shape=held.shape))
    if law.limits and held.slope is None and held.shape.min() < SMALL_SHAPE:
        start = starts.near_power(law, start, fit_power(law.limits[0], summary, starts, True))
    peaks = climb_from_each(law, summary, held, [start, *starts.others(law, start)])
    return peaks if summary is batch else climb(law, batch, held, peaks)


def _over_shapes(law: StandardLaw, batch: Batch, starts: Starts) -> Supremum:
    summary, held, power, frechet = starts.batch, starts.held, batch.lines(), batch.lines()
    if held.reaches_power:
        power = fit_power(law.limits[0], summary, starts, roughly=True)
    profile = Profile(law, summary, starts, Axis(held.reaches_frechet), power)
    scan = profile.scan()
    edges = scan.owner.searchsorted(np.arange(len(batch) + 1))
    first, last = scan[edges[:-1]], scan[edges[1:] - 1]
    peaks, unfinished = _peaks(profile, scan, batch)
    if held.reaches_frechet and batch.has_late_entry:
        guesses = [starts.line(law.limits[1], frechet), *starts.others(law.limits[1], frechet)]
        frechet = climb_from_each(law.limits[1], batch, held, guesses)
    elif held.reaches_frechet:
        frechet = held.impose(law.limits[1], _frechet_like(law, last))
    found = Supremum(law, batch, peaks, scan, unfinished, scan[:0], (power, frechet))
    limits = with_exact_limits(found, starts, depth=0).limits
    peaks, unfinished = (
        each[_differs_from_limit(batch, each, *limits)] for each in (peaks, unfinished)
    )
    runaways = scan[:0]
    if batch.has_late_entry:
        runaways, first = _past_the_scan(profile, scan, first, batch), first[:0]
    if not held.reaches_frechet:
        # With no limit beyond it, an end of the grid must not be rising outwards.
        unbounded = np.isneginf(limits[0].value[first.sample]) & (first.profile_slope < 0)
        ends = Points.join(first[unbounded], last[last.profile_slope > 0])
        # Under a held quantile only the value is wanted, and a level end already has it.
        level = (abs(ends.profile_slope) < 1e-5) & (held.v is not None)
        peaks, unfinished = Points.join(peaks, ends[level]), Points.join(unfinished, ends[~level])
    return Supremum(law, batch, peaks, scan, unfinished, runaways, limits)


def _peaks(profile: Profile, scan: Points, batch: Batch) -> tuple[Points, Points]:
    """The maxima on every row, and the points where a summary's peak led to none."""
    brackets = bracket(profile, scan)
    if profile.batch is batch:
        return refine(profile, brackets).best, scan[:0]
    margin = 2 * STEP if batch.covariates else STEP / 5  # a subsample's peak may be further off
    low = brackets.low - margin
    high = np.minimum(brackets.high + margin, profile.axis.u(np.array(LAST_ACCURATE_SHAPE)))
    if batch.rows > COSTLY_ROWS:
        brackets = refine(profile, brackets, tolerance=1e-6)
    found = refine(
        replace(profile, batch=batch), replace(brackets, low=low.copy(), high=high.copy())
    )
    u = profile.axis.u(found.best.shape)
    strayed = np.minimum(u - low, high - u) < 1e-6
    return found.best[~strayed], found.best[strayed]


def _frechet_like(law: StandardLaw, last: Points) -> Points:
    """Starts for the Frechet limit, which match two quantiles of the scan's last points."""
    like = last.copy()
    low, high = law.quantile(_FRECHET_LEVELS, last.shape)
    like.offset -= low
    like.coordinates /= high - low
    like.shape = 0
    return like


def _differs_from_limit(
    batch: Batch, peaks: Points, power: Points, frechet: Points
) -> Mask | slice:
    """Which peaks differ by more than rounding from the nearer limit."""
    if not len(peaks):
        return slice(None)
    sample = peaks.sample
    limit = np.where(peaks.shape < MIDDLE_SHAPE, power.value[sample], frechet.value[sample])
    return ~(abs(peaks.value - limit) <= batch.rounding(sample, peaks.shape))


def _past_the_scan(profile: Profile, scan: Points, first: Points, batch: Batch) -> Points:
    """Lower bounds on a late-entry supremum, which may lie at neither a peak nor a limit."""
    # As alpha vanishes under an ordinary slope, the likelihood levels off at neither limit.
    is_ordinary = ~(first.slope * np.exp(first.shape) > profile.power.slope / 3)
    further = first[(first.profile_slope < 0) & is_ordinary]
    further.shape -= LEAP
    # At any shape a climb may be on its way to a Pareto law.
    reached = scan.copy()
    reached.value -= 1e-4 if profile.batch is batch else _slack(profile.batch, batch)[scan.sample]
    return Points.join(reached, climb(profile.law, batch, profile.starts.held, further))


def _without_runaways(found: Supremum, starts: Starts) -> Supremum:
    """Move the points that fail the test for a maximum from the peaks to the runaways."""
    batch, held = found.batch, starts.held
    peaks = found.peaks.copy()
    solved = np.isfinite(peaks.value)
    peaks[solved] = climb(found.law, batch, held, peaks[solved])
    running = solved & ~curvature.is_peak(found.law, batch, held, peaks)
    runaways, limits = [found.runaways, peaks[running]], [each.copy() for each in found.limits]
    for law, limit in zip(found.law.limits, limits, strict=False):
        gone = _has_run_off(law, batch, limit) & np.isfinite(limit.value)
        runaways.append(limit[gone])
        limit.value[gone] = -np.inf
    changes = {"peaks": peaks[~running], "runaways": Points.join(*runaways)}
    return replace(found, **changes, limits=tuple(limits))  # type: ignore[arg-type]


def _has_run_off(law: StandardLaw, batch: Batch, limit: Points) -> Mask:
    """Whether all the data lie so far in the upper tail that the truncated law is a Pareto."""
    reach = batch.reach(limit).max(axis=0)
    span = limit.slope * batch.facts.spread[limit.sample]
    return np.asarray(span < 1e-4 if law.barrier else reach - span > FAR_TAIL)
