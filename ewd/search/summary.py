"""A few hundred weighted rows whose likelihood is nearly that of a large sample."""

import numpy as np

from ewd._types import Floats
from ewd.search.sample import Rows, Sample

WORTH_IT = 200  # rows of one kind


def summarise(sample: Sample) -> Sample:
    """The sample itself, if it is small. Only rows that are nothing but a time are merged."""
    shorter = {
        kind: Rows(*_two_points_a_group(rows.y, rows.weight))
        for kind, rows in sample.kinds.items()
        if len(rows.y) > WORTH_IT and rows.width is rows.watched is rows.design is None
    }
    return Sample(sample.kinds | shorter, sample.facts) if shorter else sample


def _two_points_a_group(y: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """Gauss's two-point rule keeps each group's weight and first three moments."""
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
