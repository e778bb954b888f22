"""Each row's log-likelihood with two derivatives, composed from the generated functions."""

import math
from dataclasses import dataclass

import numpy as np

from ewd._types import Floats
from ewd.models.law import Law
from ewd.search.rows.sample import Rows

DEEP = 100  # a cumulative hazard at entry, past which subtracting it would lose digits
NARROW = 3e-3  # the share of the cumulative hazard, below which an increase is integrated
GAUSS_NODES = (1 - 3**-0.5) / 2, (1 + 3**-0.5) / 2


@dataclass(slots=True)
class Terms:
    """Results have one line each for the value, the gradient and the Hessian's triangle.

    With `saturate`, the end of a row may lie so far out that its probability is 0 or 1.
    """

    law: Law
    point: list[Floats]
    saturate: bool

    def of(self, kind: str, rows: Rows) -> Floats:
        if rows.width is None:
            own = self._at(kind.partition(" ")[0], rows.y)
        else:
            own = self._interval(rows.y, rows.width)
        return own if rows.watched is None else self._given_entry(kind, rows, own)

    def _at(self, kind: str, *row: Floats) -> Floats:
        function = self.law.row(kind)
        assert function is not None
        terms = np.array(function(*row, *self.point))
        return np.where(_overflowed(terms) & (terms[0] == 0), 0, terms) if self.saturate else terms

    def _interval(self, y: Floats, width: Floats) -> Floats:
        terms = self._at("interval", y, width) if self.law.row("interval") else None
        if terms is not None and not self.saturate:
            return terms
        # The difference of two cdfs, or of two reliabilities: whichever are the smaller.
        before, after = self._at("left", y), self._at("right", y - width)
        early = before[0] < after[0]
        larger = np.where(early, before, after)
        if terms is None:
            smaller = np.where(early, self._at("left", y - width), self._at("right", y))
            terms = larger + self._remainder(larger - smaller)
        return np.where(_overflowed(terms), larger, terms) if self.saturate else terms

    def _given_entry(self, kind: str, rows: Rows, own: Floats) -> Floats:
        """Left truncation: less ln(1 - F) at entry, or where that would cancel, by the hazard."""
        is_late = rows.watched < math.inf
        watched = np.where(is_late, rows.watched, 0)
        at_entry = np.where(is_late, self._at("right", rows.survived - watched), 0)
        if not (deep := at_entry[0] < -DEEP).any():
            return own - at_entry
        since_entry = self._surviving(rows.survived, watched)
        if kind == "exact":
            since_entry += self._at("hazard", rows.y)
        elif kind == "interval":
            since_entry += self._remainder(-self._surviving(rows.y, rows.width))
        return np.where(deep, since_entry, own - at_entry)

    def _surviving(self, y: Floats, width: Floats) -> Floats:
        """Minus the cumulative hazard from y - width to y; by Gauss-Legendre if that is narrow."""
        at_end = self._at("right", y)
        difference = at_end - self._at("right", y - width)
        first, second = (self._at("exposure", y - share * width) for share in GAUSS_NODES)
        is_narrow = difference[0] > NARROW * at_end[0]
        return np.where(is_narrow, (first + second) * width / 2, difference)

    def _remainder(self, gap: Floats) -> Floats:
        function = self.law.row("remainder")
        assert function is not None
        return np.array(function(*gap))


def _overflowed(terms: Floats) -> np.ndarray:
    return np.asarray(~np.isfinite(terms).all(axis=0))
