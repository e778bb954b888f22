"""Samples with the same kinds of row, stacked so that one array operation serves them all."""

from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import Self

import numpy as np

from ewd._types import Floats, Indices
from ewd.models.law import OFFSET, SLOPE
from ewd.search.rows.points import Points
from ewd.search.rows.sample import ENTERED, Facts, Kinds, Rows, Sample

BLOCK = 6000  # values whose temporaries stay in the cache
EPSILON = np.finfo(float).eps


@dataclass(frozen=True)
class Batch:
    """The first axis of each column is the sample. Short samples are padded with zero weights."""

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
        return sum(rows.y.size for rows in self.kinds.values())

    @cached_property
    def covariates(self) -> int:
        design = next(iter(self.kinds.values())).design
        return 0 if design is None else int(design.shape[1])

    @cached_property
    def has_late_entry(self) -> bool:
        return ENTERED in self.kinds or any(r.watched is not None for r in self.kinds.values())

    @cached_property
    def is_shared(self) -> bool:
        """Whether every sample has the very same rows."""
        return all(_is_shared(rows.y) and _is_shared(rows.weight) for rows in self.kinds.values())

    @cached_property
    def blocks(self) -> list[tuple[str, Rows]]:
        """The rows of each kind, in blocks that fit in the cache.

        Drop the sample axis for shared rows, and the row axis for a single row.
        """
        blocks, samples = [], 0 if self.is_shared else slice(None)
        for kind, rows in self.kinds.items():
            is_lone = self.is_shared and rows.y.shape[1] == 1 and rows.design is None
            for first in range(0, rows.y.shape[1], BLOCK):
                piece = 0 if is_lone else slice(first, first + BLOCK)
                index = (samples, piece) if is_lone else (samples, ..., piece)
                blocks.append((kind, rows.apply(itemgetter(index))))
        return blocks

    def lines(self, sample: Indices | None = None, shape: Floats | float = 0.0) -> Points:
        """Points of a standard law with no slope or offset yet; by default, one for each sample."""
        owners = np.arange(len(self)) if sample is None else sample
        return Points.at(owners, 3 + self.covariates, shape)

    def take(self, samples: Indices) -> Self:
        def taken(column: Floats) -> Floats:
            # A view of a single sample, which may be very large.
            shape = (len(samples), *column.shape[1:])
            return np.broadcast_to(column[:1], shape) if _is_shared(column) else column[samples]

        kinds = {kind: rows.apply(taken) for kind, rows in self.kinds.items()}
        return replace(self, kinds=kinds, facts=self.facts.take(samples))

    def centred_on(self, where: Floats, log_factor: float) -> Self:
        """For copies of one sample: with covariates measured from `where`, and times rescaled."""
        facts = self.facts._replace(origin=self.facts.origin * np.exp(log_factor))
        if not len(where):
            return replace(self, facts=facts)
        kinds = {kind: rows.apply(itemgetter(slice(1))) for kind, rows in self.kinds.items()}
        moved = {kind: r._replace(design=r.design - where[:, None]) for kind, r in kinds.items()}
        return type(self)(moved, facts).take(np.zeros(len(self), np.intp))

    def rounding(self, sample: Indices, shape: Floats) -> Floats:
        """A bound on the log-likelihood's rounding error, which grows with ln alpha."""
        size = np.maximum(shape, 3)
        return 1e-9 + 4 * EPSILON * self.facts.noise[sample] * size * np.log(size)

    @cached_property
    def least_rounding(self) -> float:
        """The same for a law without a shape, and any of the samples."""
        return float(1e-9 + 13 * EPSILON * self.facts.noise.max())

    def reach(self, points: Points, coordinates: Floats | None = None) -> Floats:
        """(rows, points): the standardised time w of each row that could have the highest.

        It is linear in the coordinates, so a step in their place gives the change in w.
        """
        line = points.coordinates if coordinates is None else coordinates
        at_origin = line[OFFSET] - line[SLOPE] * points.anchor
        if not self.covariates:
            return np.asarray(at_origin[None])
        sample, effects = (
            slice(1) if self.is_shared else points.sample,
            line[OFFSET + 1 :].T[:, None],
        )
        parts = [
            rows.survived[sample] * line[SLOPE, :, None] + (effects @ rows.design[sample])[:, 0]
            for kind, rows in self.kinds.items()
            if kind != "left"
        ]
        return np.asarray(np.concatenate(parts, axis=1).T + at_origin)


def _is_shared(column: Floats) -> bool:
    return len(column) == 1 or column.strides[0] == 0


def _stacked(samples: list[Rows]) -> Rows:
    if len(samples) == 1:
        return samples[0].apply(lambda column: column[None])
    lengths = np.array([len(rows.y) for rows in samples])
    present = np.arange(lengths.max()) < lengths[:, None]
    index = (np.cumsum(lengths) - lengths)[:, None] + present * np.arange(lengths.max())
    columns = zip(*samples, strict=True)
    joined = Rows._make(None if c[0] is None else np.concatenate(c, axis=-1) for c in columns)
    stacked = joined.apply(lambda column: np.moveaxis(column[..., index], -2, 0))
    return stacked._replace(weight=stacked.weight * present)
