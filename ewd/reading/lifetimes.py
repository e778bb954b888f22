"""Lifetimes on their way from a table to LifeData."""

from typing import NamedTuple, Self

import numpy as np

from ewd._types import Floats, Indices, Mask


class ParsedLifetimes(NamedTuple):
    """Arrays as in LifeData, the row of the table behind each entry, and how they were read."""

    lower: Floats
    upper: Floats
    counts: Floats
    rows: Indices
    notes: list[str]
    entry: Floats | None = None

    @property
    def exits(self) -> Floats:
        """The last time that each entry names."""
        return np.where(self.upper < np.inf, self.upper, self.lower)

    def noting(self, note: str) -> Self:
        return self._replace(notes=[*self.notes, note])

    def only(self, kept: Mask) -> Self:
        arrays = self.lower[kept], self.upper[kept], self.counts[kept], self.rows[kept]
        return type(self)(*arrays, self.notes, None if self.entry is None else self.entry[kept])
