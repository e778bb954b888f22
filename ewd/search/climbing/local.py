"""Multistart Newton ascent, for a likelihood that need not be concave."""

from dataclasses import replace

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.models.law import Law
from ewd.search.climbing import curvature, newton
from ewd.search.climbing.spikes import is_spike
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.totals import totals
from ewd.search.supremum import Supremum

STEPS_A_ROUND, MOST_ROUNDS = 15, 20
ROUNDS_FOR_ALL, LEADERS = 3, 3  # climbs that last longer mostly share one ridge, so few go on
LEVEL = 1e-8  # a Newton decrement, or a round's gain, below which a climb has levelled off
REACHED = 5e-7  # a decrement, and so a remaining gain, that does not show in six decimals
CLEAR = 0.3  # a step in theta that shows where a climb is heading
PROBE = 3  # in theta
FAR = 6  # in theta, from the mean of the starts
SAME = 1e-7  # in log-likelihood: ends this close are one maximum, or its mirror images


def search(law: Law, batch: Batch, summary: Batch, held: Held, starts: Points) -> Supremum:
    """The distinct peaks above the starts, and where the other climbs were heading."""
    ends, headings = _climb_in_rounds(law, summary, held, starts)
    # Steps towards a boundary mostly keep their size, but may vanish or be lost in rounding.
    is_unclear = (abs(headings.coordinates).max(axis=0) < CLEAR) & np.isfinite(ends.value)
    if is_unclear.any() and len(held.coordinates) < len(ends.coordinates):
        ways = _flattest_way(law, summary, held, starts, ends[is_unclear])
        headings.coordinates[:, is_unclear] = ways
    is_clear = Supremum.running(headings).any(axis=0) & has_levelled_off(law, summary, held, ends)
    order = _distinct(ends, np.where(is_clear, SAME, 0))
    ends, headings = ends[order], headings[order]
    if summary is not batch:
        ends.value = totals(law, batch, ends).value
        further = _one_round(law, batch, held, ends)
        ends = further.where(curvature.is_smooth(law, batch, further), ends)
    polished = newton.climb(law, batch, held, ends, most_steps=3)
    is_peak = curvature.is_peak(law, batch, held, polished)
    headings.value = ends.value
    running = ~is_peak & np.isfinite(ends.value)
    found = Supremum.of_peaks(law, batch, polished[is_peak])
    return replace(found, runaways=ends[running], headings=headings[running])


def has_levelled_off(law: Law, batch: Batch, held: Held, ends: Points) -> Mask:
    """Whether the supremum along each climb has been reached, to within rounding."""
    if not len(ends):
        return np.zeros(0, bool)
    return _newton_step(law, batch, held, ends.copy())[1] < REACHED


def towards_held(law: Law, batch: Batch, held: Held, points: Points) -> Points:
    """Each start with the held values put in; and again, with the rest moved to first order."""
    plain = held.set_in(points.copy())
    moved = plain.coordinates - points.coordinates
    free = held.free(len(points.coordinates))
    if not (free and moved.any()):
        return plain
    hessian, ridge = totals(law, batch, points).hessian[free], plain.copy()
    pull = (hessian * moved).sum(axis=1)
    ridge.coordinates[free] += newton.ascent(hessian[:, free], pull, 0 * pull)
    return Points.join(plain, ridge)


def _climb_in_rounds(law: Law, batch: Batch, held: Held, starts: Points) -> tuple[Points, Points]:
    """The ends, and the direction in which each last moved. A spike gets the value NaN.

    A climb is given up when, at its present pace, it cannot catch up with one that has ended.
    """
    ends, headings = starts.copy(), starts.copy()
    best, active = np.full(len(batch), -np.inf), np.arange(len(starts))
    is_smooth = curvature.is_smooth(law, batch, starts)
    ends.value = np.where(is_smooth, totals(law, batch, starts).value, -np.inf)
    for rounds_left in reversed(range(MOST_ROUNDS)):
        before = ends[active]
        after = _one_round(law, batch, held, before)
        is_lost = ~np.isfinite(after.value)
        step, decrement = _newton_step(law, batch, held, after)
        after.value[is_lost | is_spike(law, batch, after)] = np.nan
        is_smooth = curvature.is_smooth(law, batch, after) | np.isnan(after.value)
        gain, is_level = after.value - before.value, (decrement < LEVEL) & is_smooth
        ends[active[is_smooth]] = after[is_smooth]
        moved = after.coordinates - before.coordinates
        is_moving = (gain > LEVEL) & ~is_level
        headings.coordinates[:, active[is_moving]] = moved[:, is_moving]
        is_moving &= is_smooth
        headings.coordinates[:, active[is_level]] = step[:, is_level]
        np.fmax.at(best, after.sample[is_level], after.value[is_level])
        is_behind = is_moving & (after.value + rounds_left * gain < best[after.sample])
        if MOST_ROUNDS - rounds_left >= ROUNDS_FOR_ALL:
            is_behind[is_moving] |= _ranks(after[is_moving]) >= LEADERS
        headings.coordinates[:, active[is_behind]] = 0
        active = active[is_moving & ~is_behind]
        if not len(active):
            break
    return ends, headings


def _flattest_way(law: Law, batch: Batch, held: Held, starts: Points, ends: Points) -> Floats:
    """Where each end is heading, from its flattest direction; 0 if that cannot be told.

    It is the way in which the likelihood stays level while it falls in the other; or if it falls
    in neither, the way that the climb came, provided that it came far.
    """
    free, moves = held.free(len(ends.coordinates)), np.zeros(ends.coordinates.shape)
    hessian = totals(law, batch, ends).hessian[np.ix_(free, free)]
    moves[free] = np.linalg.eigh(-np.nan_to_num(hessian.T, posinf=0, neginf=0))[1][..., 0].T
    probes = Points.join(ends, ends)
    probes.coordinates += PROBE * np.hstack([moves, -moves])
    ahead, behind = totals(law, batch, probes).value.reshape(2, -1) > ends.value - REACHED
    counts = np.bincount(starts.sample)
    usual = np.array([np.bincount(starts.sample, each) / counts for each in starts.coordinates])
    distance = (moves * (ends.coordinates - usual[:, ends.sample])).sum(axis=0)
    came = np.sign(distance) * (abs(distance) > FAR)
    return np.asarray(moves * np.where(ahead != behind, 1.0 * ahead - behind, came))


def _one_round(law: Law, batch: Batch, held: Held, starts: Points) -> Points:
    def is_level(_: Points, decrement: Floats) -> Mask:
        return decrement < LEVEL

    # With an objective no untried last step is taken, which near a sharp edge could cross it.
    return newton.climb(law, batch, held, starts, is_level, lambda _, here: here, STEPS_A_ROUND)


def _newton_step(law: Law, batch: Batch, held: Held, points: Points) -> tuple[Floats, Floats]:
    """The step to where the slope vanishes, and the decrement. Values are set, in place."""
    here, moving = totals(law, batch, points), newton.moving_coordinates(law, held, points)
    points.value = here.value
    _, step, decrement = newton.newton_target(law, held, moving, points, here)
    is_convex = np.einsum("in,ijn,jn->n", step, here.hessian, step) > 0
    return np.where(is_convex, -step, step), decrement


def _ranks(points: Points) -> Indices:
    """Each point's place by value among its sample's, from 0."""
    order, ranks = np.lexsort((-points.value, points.owner)), np.empty(len(points), np.intp)
    ranks[order] = np.arange(len(points)) - points.owner[order].searchsorted(points.owner[order])
    return ranks


def _distinct(ends: Points, preference: Floats) -> Indices:
    """In order of sample and value."""
    order = np.lexsort((-ends.value - preference, ends.owner))
    order = order[np.isfinite(ends.value[order])]
    owner, value = ends.owner[order], ends.value[order]
    return order[(np.diff(owner, prepend=-1) > 0) | (np.diff(value, prepend=0) < -SAME)]
