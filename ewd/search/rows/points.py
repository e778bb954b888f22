"""Points of the parameter space, each for one sample of a batch."""

from typing import Any, Protocol, Self

import numpy as np

from ewd._types import Floats, Indices

_HEADER = 4  # the rows of a table that come before the coordinates


class _Row(Protocol):
    def __get__(self, points: "Points", owner: type) -> Floats: ...
    def __set__(self, points: "Points", values: Any) -> None: ...


def _row(index: int | slice) -> _Row:
    def read(points: "Points") -> Floats:
        return points.table[index]

    def write(points: "Points", values: Any) -> None:
        points.table[index] = values

    return property(read, write)


class Points:
    """Under a standard law, each is a line w = slope (y - anchor) + offset + effects . covariates.

    `owner` numbers its sample. `value` is the log-likelihood of y: -inf where it is out of range,
    NaN where the solver failed. `profile_slope` is the derivative of the profile likelihood in the
    shape. All are rows of one table, so that selecting points is one array operation.
    """

    owner, value, profile_slope, anchor, shape, slope, offset = map(_row, range(_HEADER + 3))
    coordinates = _row(slice(_HEADER, None))
    effects = _row(slice(_HEADER + 3, None))

    __slots__ = ("table",)

    def __init__(self, table: Floats) -> None:
        self.table = table

    @classmethod
    def at(cls, sample: Indices, size: int, shape: Floats | float = 0.0) -> Self:
        """With `size` coordinates, and no value yet."""
        points = cls(np.zeros((_HEADER + size, len(sample))))
        points.owner, points.shape, points.value = sample, shape, -np.inf
        return points

    @classmethod
    def join(cls, *parts: Self) -> Self:
        return cls(np.concatenate([part.table for part in parts], axis=1))

    @property
    def sample(self) -> Indices:
        return self.owner.astype(np.intp)

    def copy(self) -> Self:
        return type(self)(self.table.copy())

    def squeezed(self) -> Self:
        """A lone point loses its axis, since NumPy is quicker with scalars."""
        return type(self)(self.table[:, 0]) if self.table.shape[1:] == (1,) else self

    def where(self, keep: Any, other: Self) -> Self:
        return type(self)(np.where(keep, self.table, other.table))

    def highest(self, samples: int) -> Self:
        """One point for each sample, with the value -inf if it has none."""
        if len(self) == samples == 1:
            return self
        best = self.at(np.arange(samples), len(self.coordinates))
        ordered = self[np.lexsort((-self.value, self.owner))]
        is_first = np.diff(ordered.owner, prepend=-1) > 0
        best[ordered.sample[is_first]] = ordered[is_first]
        return best

    def centred_on(self, where: Floats) -> Self:
        """The same lines, with covariates measured from `where`."""
        moved, offset = self.copy(), -1 - len(where)  # the effects come last, after the offset
        moved.coordinates[offset] += where @ self.coordinates[len(self.coordinates) - len(where) :]
        return moved

    def of(self, sample: int) -> Self:
        """One sample's points, as those of a batch that holds only that sample."""
        own = self[self.owner == sample]
        own.owner = 0
        return own

    def __len__(self) -> int:
        return self.table.shape[1]  # type: ignore[no-any-return]

    def __getitem__(self, which: Any) -> Self:
        return type(self)(self.table[:, which])

    def __setitem__(self, which: Any, points: Self) -> None:
        self.table[:, which] = points.table.reshape(len(self.table), -1)
