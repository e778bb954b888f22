"""A few weighted rows whose likelihood is nearly that of a large sample."""

from operator import itemgetter

import numpy as np

from ewd._types import Floats
from ewd.search.rows.batch import Batch
from ewd.search.rows.sample import ENTERED, Kinds, Rows, Sample

MOST_UNMERGED = 200  # rows of one kind; with fewer, a pass costs little more than its overhead
BRIEF = 3e-3  # in y: a spell so short that its terms at entry and at exit would cancel
ROWS_A_COEFFICIENT = 400  # of each kind, in a regression's subsample


def summarise(sample: Sample) -> Sample:
    """The sample itself, if it is small. Otherwise nearby times are merged."""
    if not any(len(rows.y) > MOST_UNMERGED for rows in sample.kinds.values()):
        return sample
    if next(iter(sample.kinds.values())).design is not None:
        return _subsample(sample)
    kinds = _with_entries_apart(sample)
    shorter = {
        kind: Rows(*two_points_a_group(*_ordered(rows, sample.kinds.get(kind) is rows)))
        for kind, rows in kinds.items()
        if len(rows.y) > MOST_UNMERGED and rows.width is rows.watched is None
    }
    if not shorter:
        return sample
    kinds |= shorter
    if ENTERED in kinds:
        kinds[ENTERED] = kinds[ENTERED]._replace(weight=-kinds[ENTERED].weight)
    return Sample(kinds, sample.facts)


def _subsample(sample: Sample) -> Sample:
    """Rows with covariates cannot be merged, so they are subsampled."""
    size = ROWS_A_COEFFICIENT * (3 + len(next(iter(sample.kinds.values())).design))
    shorter = {k: _systematic(rows, size) for k, rows in sample.kinds.items() if len(rows.y) > size}
    is_worth_it = sample.rows > 3 * size and shorter
    return Sample(sample.kinds | shorter, sample.facts) if is_worth_it else sample


def _systematic(rows: Rows, size: int) -> Rows:
    """A systematic sample in order of y, with Horvitz-Thompson weights.

    Rows in either tail, and those with rare covariates, are the likeliest to be kept.
    """
    order, ranks = np.argsort(rows.y), np.arange(len(rows.y))
    leverage = (rows.weight * np.einsum("ij,ij->j", rows.design, rows.design))[order]
    merits = [rows.weight[order], leverage, 1 / (1 + np.minimum(ranks, ranks[::-1]))]
    chance = np.minimum(size / 3 * np.sum([each / (each.sum() or 1) for each in merits], axis=0), 1)
    kept = np.diff(np.floor(0.5 + np.cumsum(chance)), prepend=0) > 0
    chosen = rows.apply(itemgetter((..., order[kept])))
    return chosen._replace(weight=chosen.weight / chance[kept])


def subsampling_error(summary: Batch, batch: Batch) -> Floats | float:
    """How far a subsample's maximum may be from the whole's: chi-square, times the rows' weight."""
    if summary is batch or not batch.covariates:
        return 0.0
    return 10 * batch.facts.units / ROWS_A_COEFFICIENT


def _with_entries_apart(sample: Sample) -> Kinds:
    """With the ages of entry as rows of their own, which can be merged, unless spells are brief."""
    late = [rows for rows in sample.kinds.values() if rows.watched is not None]
    if not late:
        return dict(sample.kinds)
    y, watched, weight = np.hstack([(r.survived - r.watched, r.watched, r.weight) for r in late])
    entered = Rows(y[watched < np.inf], weight[watched < np.inf])
    if np.median(watched) < BRIEF * max(float(np.ptp(entered.y)), 1):
        return dict(sample.kinds)
    return {k: rows._replace(watched=None) for k, rows in sample.kinds.items()} | {ENTERED: entered}


def _ordered(rows: Rows, is_sorted: bool) -> tuple[Floats, Floats]:
    order = slice(None) if is_sorted else np.argsort(rows.y)
    return rows.y[order], rows.weight[order]


def two_points_a_group(y: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """Two-point Gaussian quadrature, which keeps each group's weight and first three moments."""
    firsts = _group_starts(y, weight)
    total = np.add.reduceat(weight, firsts)
    mean = np.add.reduceat(weight * y, firsts) / total
    lasts = np.append(firsts[1:], len(y)) - 1
    deviation = y - np.repeat(mean, lasts + 1 - firsts)
    squares = weight * deviation * deviation
    variance = np.add.reduceat(squares, firsts) / total
    # Times that differ only by rounding can have one y, or a variance that is all rounding.
    spread = variance > (1e-12 * mean) ** 2
    skew = np.add.reduceat(squares * deviation, firsts)[spread] / (2 * total * variance)[spread]
    radius = np.sqrt(variance[spread] + skew**2)
    upper_share = (1 - skew / radius) / 2
    centre, total_spread = mean[spread] + skew, total[spread]
    points = np.concatenate([y[lasts[~spread]], centre - radius, centre + radius])
    shares = [total[~spread], total_spread * (1 - upper_share), total_spread * upper_share]
    order = np.argsort(points)
    return points[order], np.concatenate(shares)[order]


def _group_starts(y: Floats, weight: Floats) -> np.ndarray:
    """Groups are single rows at both ends, where a likelihood bends most, and never wide."""
    reached = np.cumsum(weight)
    # The rule's error grows as units times the fourth power of a group's width.
    growth = 0.3 * min(1, (1000 / reached[-1]) ** 0.25)
    ranks = np.exp(np.arange(0, np.log(reached[-1] / 2), max(growth, 0.01)))
    by_rank = np.searchsorted(reached, [ranks, reached[-1] - ranks], side="right").ravel()
    by_width = np.searchsorted(y, np.linspace(y[0], y[-1], int(4 / max(growth, 0.01))))
    return np.unique(np.minimum(np.concatenate([[0, 1], by_rank, by_width]), len(y) - 1))
