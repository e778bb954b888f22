"""Multistart Newton ascent, for a likelihood that need not be concave."""

from dataclasses import replace
from itertools import product

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.models.law import Law, complement
from ewd.search.climbing import curvature, newton
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.sample import Rows
from ewd.search.rows.totals import totals
from ewd.search.supremum import Supremum

CANDIDATES = 600  # points at which the likelihood is evaluated, to choose the starts
BEST_STARTS, OTHER_STARTS = 8, 12
PENALTIES = (1, 1e2, 1e4)  # the weights, for each real unit, of the rows that hold a quantile


def search(law: Law, batch: Batch, summary: Batch, held: Held, starts: Floats | None) -> Supremum:
    """`starts` are (samples, starts, coordinates); by default they are scaled to each sample."""
    inner = replace(held, quantile=None, v=None)
    if starts is None:
        points = _scattered(law, summary, inner)
    else:
        points = _towards_held(law, summary, inner, _points(batch, starts))
    if held.v is not None:
        ends = _through_quantile(law, batch, held, points)
        return Supremum.of_peaks(law, batch, ends)
    near = newton.climb(law, summary, inner, points, lambda _, decrement: decrement < 1e-3)
    ends = newton.climb(law, summary, inner, near)
    # What still moves once the gains are small is on its way to a boundary.
    headings = ends.copy()
    late, whole = ends.coordinates - near.coordinates, ends.coordinates - points.coordinates
    headings.coordinates = np.where(abs(late).max(axis=0) > 0.3, late, whole * (abs(whole) > 6))
    order = _distinct(ends)
    ends, headings = ends[order], headings[order]
    if summary is not batch:
        ends = newton.climb(law, batch, inner, ends)
    headings.value = ends.value
    is_peak = curvature.is_peak(law, batch, inner, ends)
    running = ~is_peak & np.isfinite(ends.value)
    found = Supremum.of_peaks(law, batch, ends[is_peak])
    return replace(found, runaways=ends[running], headings=headings[running])


def has_stalled(law: Law, batch: Batch, held: Held, ends: Points) -> Mask:
    """Whether Newton still expects a gain. Under a held quantile that cannot be told."""
    if held.v is not None:
        return np.zeros(len(ends), bool)
    moving, here = newton.moving_coordinates(law, held, ends), totals(law, batch, ends)
    return ~(newton.newton_target(law, held, moving, ends, here)[2] < 1e-4)


def nears_overflow(law: Law, points: Points) -> Mask:
    logarithms = np.delete(points.coordinates, law.signed, axis=0)
    return np.asarray(abs(logarithms).max(axis=0, initial=0) > 300)


def _points(batch: Batch, coordinates: Floats) -> Points:
    """A user's family works in unshifted log time."""
    samples, count, size = coordinates.shape
    points = Points.at(np.repeat(np.arange(samples), count), size)
    points.coordinates = coordinates.reshape(-1, size).T
    points.anchor = -np.log(batch.facts.origin[points.sample])
    return points


def _scattered(law: Law, batch: Batch, held: Held) -> Points:
    """Any parameter may be a shape, a scale or a rate, so each is tried as each."""
    rng = np.random.default_rng(0)
    every = np.array(list(product((0, 1, -1), repeat=min(law.size, 5))))[:, : law.size]
    powers = rng.integers(-1, 2, (CANDIDATES, law.size))
    powers[: len(every), : every.shape[1]] = every
    jitter = rng.normal(0, 1.2, powers.shape) * (np.arange(CANDIDATES) >= len(every))[:, None]
    log_time = (np.log(batch.facts.origin) - batch.facts.spread / 4)[:, None, None]
    coordinates = powers * log_time + jitter
    for index in law.signed:  # half are left as they are, to serve as a location in ln x
        coordinates[:, 1::2, index] = np.exp(coordinates[:, 1::2, index])
        coordinates[:, 3::8, index] *= -1
    points = _imposed(held, _points(batch, coordinates))
    here = totals(law, batch, points)
    usable = np.isfinite(here.value) & np.isfinite(here.hessian).all(axis=(0, 1))
    ranks = np.argsort(np.where(usable, -here.value, np.inf).reshape(len(batch), -1), axis=1)
    chosen = np.r_[:BEST_STARTS, np.geomspace(BEST_STARTS, CANDIDATES / 6, OTHER_STARTS)]
    rows = ranks[:, chosen.astype(int)] + CANDIDATES * np.arange(len(batch))[:, None]
    return points[rows.ravel()]


def _imposed(held: Held, points: Points) -> Points:
    for index, values in held.coordinates.items():
        points.coordinates[index] = values[points.sample]
    return points


def _towards_held(law: Law, batch: Batch, held: Held, points: Points) -> Points:
    """Each start with the held values put in; and again, with the rest moved to first order."""
    plain = _imposed(held, points.copy())
    moved, free = plain.coordinates - points.coordinates, held.free(law.size)
    if not (free and moved.any()):
        return plain
    hessian, ridge = totals(law, batch, points).hessian[free], plain.copy()
    pull = (hessian * moved).sum(axis=1)
    ridge.coordinates[free] += newton.ascent(hessian[:, free], pull, 0 * pull)
    return Points.join(plain, ridge)


def _through_quantile(law: Law, batch: Batch, held: Held, points: Points) -> Points:
    """Enforce the quantile constraint by a penalty of pseudo-observations."""
    assert held.v is not None
    assert held.quantile is not None
    inner, y = replace(held, quantile=None, v=None), held.quantile[:, None]
    shares = {"left": np.exp(-np.exp(held.v)), "right": -np.expm1(-np.exp(held.v))}
    lesser = np.minimum(*shares.values())
    for penalty in PENALTIES:
        units = penalty * batch.facts.units / lesser
        pseudo = {f"{k} pseudo": Rows(y, (units * s)[:, None]) for k, s in shares.items()}
        points = newton.climb(law, replace(batch, kinds=batch.kinds | pseudo), inner, points)
    points = points[np.isfinite(points.value)]
    # A quadratic penalty leaves the constraint unmet; extrapolate the rest of the loss.
    sample = points.sample
    log_hazard = law.log_cumulative_hazard(y[sample, 0] - points.anchor, points.coordinates)[0]
    is_early = shares["left"][sample] < 0.5
    log_reached = -np.exp(np.where(is_early, complement(log_hazard), log_hazard))
    shortfall = log_reached - np.log(lesser[sample])
    cost = PENALTIES[-1] * batch.facts.units[sample] * shortfall**2 / (1 - lesser[sample])
    points.value = totals(law, batch, points).value - cost
    return points


def _distinct(ends: Points) -> Indices:
    """In order of sample and value. Ends with one value are one maximum, or its mirror images."""
    order = np.lexsort((-ends.value, ends.owner))
    order = order[np.isfinite(ends.value[order])]
    owner, value = ends.owner[order], ends.value[order]
    return order[(np.diff(owner, prepend=-1) > 0) | (np.diff(value, prepend=0) < -1e-7)]
