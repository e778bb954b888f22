"""Sum the generated row terms: the log-likelihood, its gradient and its Hessian."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from ewd._types import Floats
from ewd.search.batch import Batch
from ewd.search.points import Law, Points

BLOCK = 6000  # values whose temporaries stay in the cache

# Once glibc has freed one large array, it stops handing each block's temporaries back to the
# system, which would double the time (mallopt(3), M_MMAP_THRESHOLD). No page of this is touched.
np.empty(2**21)

Terms = Callable[[Law, str, list[Floats], list[Floats]], Floats]


def totals(law: Law, batch: Batch, points: Points) -> Floats:
    """One column a point: the value, the gradient, then the Hessian's upper triangle."""
    sums = _sums(law, batch, points, _plain_terms)
    if not math.isfinite(sums.sum()):
        overflowed = ~np.isfinite(sums).all(axis=0)
        sums[:, overflowed] = _sums(law, batch, points[overflowed], _saturated_terms)
    return sums


def _sums(law: Law, batch: Batch, points: Points, terms: Terms) -> Floats:
    sums = np.zeros((10 if law.has_shape else 6, len(points)))
    sample, has_pivot = points.sample, np.count_nonzero(points.pivot)
    for kind, columns in batch.kinds.items():
        length = columns[0].shape[1]
        for some in _blocks(len(points), max(1, BLOCK // length)):
            alone = isinstance(some, int)
            coordinates = points.table[1:5, some]
            shape, slope, offset, pivot = coordinates if alone else coordinates[..., None]
            point = [shape, slope, offset] if law.has_shape else [slope, offset]
            owners = sample[some] if len(batch) > 1 else 0
            for start in range(0, length, BLOCK):
                y, *width, weight = [column[owners, start : start + BLOCK] for column in columns]
                row = [y - pivot if has_pivot else y, *width]
                sums[:, some] += np.vecdot(terms(law, kind, row, point), weight)
    return sums


def _blocks(count: int, size: int) -> Iterable[int | slice]:
    """A lone point is an index rather than a slice, since NumPy is quicker with scalars."""
    if min(count, size) == 1:
        return range(count)
    return [slice(first, first + size) for first in range(0, count, size)]


def _plain_terms(law: Law, kind: str, row: list[Floats], point: list[Floats]) -> Floats:
    return np.array(getattr(law.code, f"{kind}_row")(*row, *point))


def _saturated_terms(law: Law, kind: str, row: list[Floats], point: list[Floats]) -> Floats:
    """The same where an end of a row lies so far out that its probability is 0 or 1."""
    terms = _plain_terms(law, kind, row, point)
    overflowed = ~np.isfinite(terms).all(axis=0)
    if kind == "interval":
        y, width = row
        left = _saturated_terms(law, "left", [y], point)
        right = _saturated_terms(law, "right", [y - width], point)
        return np.where(overflowed, np.where(left[0] < right[0], left, right), terms)
    return np.where(overflowed & (terms[0] == 0), 0.0, terms)
