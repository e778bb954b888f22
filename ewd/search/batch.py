"""Samples with the same kinds of row, stacked so that one array operation serves them all."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ewd._types import Floats, Indices
from ewd.search.sample import Facts, Kinds, Sample

EPSILON = np.finfo(float).eps


@dataclass(frozen=True)
class Batch:
    """Each column is (samples, rows); a shorter sample repeats its first row with no weight."""

    kinds: Kinds
    facts: Facts

    @classmethod
    def of(cls, samples: list[Sample]) -> Self:
        kinds = {kind: _stacked([s.kinds[kind] for s in samples]) for kind in samples[0].kinds}
        return cls(kinds, Facts(*np.array([sample.facts for sample in samples]).T))

    def __len__(self) -> int:
        return len(self.facts.units)

    @property
    def rows(self) -> int:
        """Over all samples."""
        return sum(columns[0].size for columns in self.kinds.values())

    def take(self, samples: Indices) -> Self:
        if len(self) == 1:  # views, as a single sample may be very large
            kinds = {
                kind: tuple(np.broadcast_to(c, (len(samples), c.shape[1])) for c in columns)
                for kind, columns in self.kinds.items()
            }
        else:
            kinds = {k: tuple(c[samples] for c in columns) for k, columns in self.kinds.items()}
        return replace(self, kinds=kinds, facts=self.facts.take(samples))

    def rounding(self, sample: Indices, shape: Floats) -> Floats:
        """A bound on the log-likelihood's rounding error, which grows with ln alpha."""
        size = np.maximum(shape, 3)
        return np.asarray(1e-9 + 4 * EPSILON * self.facts.noise[sample] * size * np.log(size))


def _stacked(samples: list[tuple[Floats, ...]]) -> tuple[Floats, ...]:
    lengths = np.array([len(columns[0]) for columns in samples])
    if len(samples) == 1:
        return tuple(column[None] for column in samples[0])
    present = np.arange(lengths.max()) < lengths[:, None]
    index = (np.cumsum(lengths) - lengths)[:, None] + present * np.arange(lengths.max())
    *columns, weight = (np.concatenate(parts)[index] for parts in zip(*samples, strict=True))
    return (*columns, weight * present)
