"""The exact fit of the power-function limit, whose support ends at sigma.

The log-likelihood is concave, with a corner wherever sigma meets the latest time or a later upper
end. For one sample, bisection over these knots finds the smooth piece, or the knot, that holds the
maximum. With covariates or late entry, a log-barrier method takes its place.
"""

from dataclasses import replace

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.models.law import OFFSET, SLOPE, StandardLaw
from ewd.search.climbing.newton import climb, climb_from_each
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.sample import Rows
from ewd.search.rows.totals import totals
from ewd.search.scan.starts import Starts

BARRIER_WEIGHTS = 10.0 ** -np.arange(1, 11)  # the barrier's weight, stage by stage
ROUGH_STAGES = 4  # enough for a start, and to tell whether the limit can win


def needs_barrier(batch: Batch) -> bool:
    return bool(batch.covariates or batch.has_late_entry)


def fit_power(law: StandardLaw, batch: Batch, starts: Starts, roughly: bool = False) -> Points:
    if needs_barrier(batch):
        return _behind_barrier(
            law, batch, starts, BARRIER_WEIGHTS[: ROUGH_STAGES if roughly else None]
        )
    held, everyone = starts.held, np.arange(len(batch))
    start = _start(law, batch, starts)
    if held.scale is not None:
        possible = _is_possible(batch, held, everyone, start.anchor)
        start[possible] = climb(law, _smooth_piece(batch, start.anchor), held, start[possible])
        return start
    knots = _knots(batch)
    # Throughout, the best sigma lies beyond knot `low` and at or before knot `high`.
    low, high = np.full(len(batch), -1), np.isfinite(knots).sum(axis=1)
    best = batch.lines()
    while (undecided := np.flatnonzero(high - low > 1)).size:
        middle = (low + high) // 2
        pinned, is_enough = _at_knots(law, batch, held, start[undecided], knots[everyone, middle])
        best[undecided[is_enough]] = pinned[is_enough]
        high[undecided[is_enough]] = middle[undecided[is_enough]]
        low[undecided[~is_enough]] = middle[undecided[~is_enough]]
    if not (between := low >= 0).any():
        return best
    piece = _smooth_piece(batch, knots[everyone, np.maximum(low, 0)])
    if (bounded := between & np.isfinite(best.value)).any():
        between[bounded] = _prefers_smaller_sigma(law, piece, held, best[bounded])
    best[between] = climb(law, piece, held, start[between])
    return best


def _behind_barrier(law: StandardLaw, batch: Batch, starts: Starts, stages: Floats) -> Points:
    assert law.barrier is not None
    if (scale := starts.held.scale) is not None:
        # As a quantile next to the edge, so that a line flat enough starts inside it.
        edge = replace(
            starts.held, scale=None, quantile=scale, v=0 * scale + np.log(BARRIER_WEIGHTS[-1])
        )
        starts = replace(starts, held=edge)
    guesses = [starts.line(law, batch.lines()), *starts.others(law, batch.lines())]

    def enough(target: Points, decrement: Floats) -> Mask:
        return np.asarray(decrement < 0.05 * np.exp(target.shape))

    for weight in stages:
        for guess in guesses:
            guess.shape = np.log(weight)
        guesses = [climb_from_each(law.barrier, batch, starts.held, guesses, enough)]
    (best,) = guesses
    best.shape = np.log(1e-100)
    best.value = totals(law.barrier, batch, best).value
    if scale is not None:
        best.value[-best.offset / best.slope > 1e-6] = -np.inf
    best.shape = 0
    return best


def _start(law: StandardLaw, batch: Batch, starts: Starts) -> Points:
    start = batch.lines()
    if starts.held.anchor is not None or batch.kinds.keys() not in ({"exact"}, {"exact", "right"}):
        return starts.line(law, start)
    # The estimate for complete data, 1 / mean ln(latest time / x).
    y, weight, *_ = batch.kinds["exact"]
    start.slope = np.minimum(
        abs(weight.sum(axis=1) / np.vecdot(weight, y)), 100 / batch.facts.spread
    )
    start.offset = law.quantile(starts.v[1], start.shape)
    return start


def _knots(batch: Batch) -> Floats:
    """Sorted, and padded with inf."""
    uppers = [rows.y for kind, rows in batch.kinds.items() if kind in ("left", "interval")]
    if not uppers:
        return np.zeros((len(batch), 1))
    knots = np.sort(np.concatenate([np.zeros((len(batch), 1)), *uppers], axis=1).clip(0), axis=1)
    knots[:, 1:][knots[:, 1:] == knots[:, :-1]] = np.inf
    return np.sort(knots, axis=1)


def _is_possible(batch: Batch, held: Held, sample: Indices, end: Floats) -> Mask:
    possible = (end > 0) | ((end == 0) & (batch.facts.last_failures[sample] > 0))
    if held.quantile is not None:
        possible &= end > held.quantile[sample]
    return np.asarray(possible)


def _at_knots(
    law: StandardLaw, batch: Batch, held: Held, start: Points, knots: Floats
) -> tuple[Points, Mask]:
    """The best line with sigma at each sample's knot, and whether no larger sigma is better."""
    pinned, end = start.copy(), knots[start.sample]
    possible = _is_possible(batch, held, start.sample, end)
    if not possible.any():
        return pinned, possible
    piece = _smooth_piece(batch, knots)
    if held.v is None:
        pinned.anchor, pinned.offset = end, 0
        pinned[possible] = climb(law, piece, Held(scale=knots), pinned[possible])
    else:
        pinned.slope = -pinned.offset / (end - pinned.anchor)
        pinned.value[possible] = totals(law, piece, pinned[possible]).value
    possible[possible] = _prefers_smaller_sigma(law, piece, held, pinned[possible])
    return pinned, possible


def _prefers_smaller_sigma(law: StandardLaw, piece: Batch, held: Held, points: Points) -> Mask:
    """Whether the likelihood grows as sigma shrinks. A failed solve counts, so that it shows."""
    if piece.kinds.keys() == {"exact"} and held.v is None:
        return np.ones(len(points), bool)
    score = totals(law, piece, points).score[(OFFSET if held.v is None else SLOPE) - law.first]
    return np.asarray((score >= 0) | np.isnan(points.value))


def _smooth_piece(batch: Batch, end: Floats) -> Batch:
    """The rows for a sigma just past `end`. An interval that ends later is then a survivor."""
    kinds = dict(batch.kinds)
    for kind in kinds.keys() & {"left", "interval"}:
        rows = kinds[kind]
        kinds[kind] = rows._replace(weight=rows.weight * (rows.y <= end[:, None]))
    if rows := batch.kinds.get("interval"):  # type: ignore[assignment]
        parts = [Rows(rows.survived, rows.weight - kinds["interval"].weight)]
        parts += [kinds["right"]] if "right" in kinds else []
        kinds["right"] = Rows(np.hstack([p.y for p in parts]), np.hstack([p.weight for p in parts]))
    return replace(batch, kinds=kinds)
