"""The exact fit of the power-function limit, whose support ends at sigma.

The log-likelihood is concave, with a corner wherever sigma meets the latest time or a later upper
end. Bisection over these knots finds the smooth piece, or the knot, that holds the maximum.
"""

from dataclasses import replace

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.search.batch import Batch
from ewd.search.likelihood import totals
from ewd.search.newton import climb
from ewd.search.points import POWER, Held, Points
from ewd.search.starts import Starts


def fit_power(batch: Batch, starts: Starts) -> Points:
    held, everyone = starts.held, np.arange(len(batch))
    start = _start(batch, starts)
    if held.scale_is_held:
        possible = _is_possible(batch, held, everyone, start.pivot)
        start[possible] = climb(POWER, _opened(batch, start.pivot), held, start[possible])
        return start
    knots = _knots(batch)
    # Throughout, the best sigma lies beyond knot `low` and at or before knot `high`.
    low, high = np.full(len(batch), -1), np.isfinite(knots).sum(axis=1)
    best = Points.at(everyone)
    while (undecided := np.flatnonzero(high - low > 1)).size:
        middle = (low + high) // 2
        pinned, wants_less = _at_knots(batch, held, start[undecided], knots[everyone, middle])
        best[undecided[wants_less]] = pinned[wants_less]
        high[undecided[wants_less]] = middle[undecided[wants_less]]
        low[undecided[~wants_less]] = middle[undecided[~wants_less]]
    if not (between := low >= 0).any():
        return best
    piece = _opened(batch, knots[everyone, np.maximum(low, 0)])
    if (bounded := between & np.isfinite(best.value)).any():
        between[bounded] = _wants_less(piece, held, best[bounded])
    best[between] = climb(POWER, piece, held, start[between])
    return best


def _start(batch: Batch, starts: Starts) -> Points:
    start = Points.at(np.arange(len(batch)))
    if starts.held.pivot is not None or batch.kinds.keys() not in ({"exact"}, {"exact", "right"}):
        return starts.line(POWER, start)
    # One over the failures' mean depth: the answer itself, unless units left early.
    y, weight = batch.kinds["exact"]
    start.slope = np.minimum(
        abs(weight.sum(axis=1) / np.vecdot(weight, y)), 100 / batch.facts.spread
    )
    start.offset = POWER.quantile(starts.v[1], start.shape)
    return start


def _knots(batch: Batch) -> Floats:
    """Sorted, and padded with inf."""
    uppers = [columns[0] for kind, columns in batch.kinds.items() if kind in ("left", "interval")]
    if not uppers:
        return np.zeros((len(batch), 1))
    knots = np.sort(np.concatenate([np.zeros((len(batch), 1)), *uppers], axis=1).clip(0), axis=1)
    knots[:, 1:][knots[:, 1:] == knots[:, :-1]] = np.inf
    return np.sort(knots, axis=1)


def _is_possible(batch: Batch, held: Held, sample: Indices, end: Floats) -> Mask:
    possible = (end > 0) | ((end == 0) & (batch.facts.last_failures[sample] > 0))
    if held.pivot is not None and held.v is not None:
        possible &= end > held.pivot[sample]
    return np.asarray(possible)


def _at_knots(batch: Batch, held: Held, start: Points, knots: Floats) -> tuple[Points, Mask]:
    """The best line with sigma at each sample's knot, and whether no larger sigma is better."""
    pinned, end = start.copy(), knots[start.sample]
    possible = _is_possible(batch, held, start.sample, end)
    if not possible.any():
        return pinned, possible
    piece = _opened(batch, knots)
    if held.v is None:
        pinned.pivot, pinned.offset = end, 0
        pinned[possible] = climb(POWER, piece, Held(pivot=knots), pinned[possible])
    else:
        pinned.slope = -pinned.offset / (end - pinned.pivot)
        pinned.value[possible] = totals(POWER, piece, pinned[possible])[0]
    possible[possible] = _wants_less(piece, held, pinned[possible])
    return pinned, possible


def _wants_less(piece: Batch, held: Held, points: Points) -> Mask:
    """Whether the likelihood grows as sigma shrinks. A failed point wins, so as to be noticed."""
    if piece.kinds.keys() == {"exact"} and held.v is None:
        return np.ones(len(points), bool)
    _, by_slope, by_offset = totals(POWER, piece, points)[:3]
    return np.asarray(((by_offset if held.v is None else by_slope) >= 0) | np.isnan(points.value))


def _opened(batch: Batch, end: Floats) -> Batch:
    """The batch for sigma just past `end`, where a later upper end says nothing."""
    kinds = dict(batch.kinds)
    if "left" in kinds:
        y, weight = kinds["left"]
        kinds["left"] = (y, weight * (y <= end[:, None]))
    if "interval" in kinds:
        y, width, weight = kinds["interval"]
        closed = y <= end[:, None]
        kinds["interval"] = (y, width, weight * closed)
        survivors = [(y - width, weight * ~closed), *([kinds["right"]] if "right" in kinds else [])]
        kinds["right"] = tuple(np.concatenate(c, axis=1) for c in zip(*survivors, strict=True))
    return replace(batch, kinds=kinds)
