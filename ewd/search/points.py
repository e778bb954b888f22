"""Points of the parameter space, and what a constraint holds still."""

from dataclasses import dataclass, fields, replace
from types import ModuleType
from typing import Any, Self

import numpy as np

from ewd._types import Floats, Indices
from ewd.generated import ewd_likelihood_numpy, frechet_likelihood_numpy, power_likelihood_numpy


@dataclass(frozen=True)
class Law:
    """A family's generated likelihood. Only the EWD has a shape, which is ln alpha."""

    code: ModuleType
    has_shape: bool

    def quantile(self, v: Floats, shape: Floats) -> Floats:
        """The w at which ln(-ln F) = v."""
        return np.asarray(self.code.standard_quantile(v, *[shape] * self.has_shape)[0])

    def call(self, function: str, *first: Any, at: "Points") -> tuple[Floats, ...]:
        """A generated function of the coordinates; y is measured from the pivot."""
        shape = [at.shape] * self.has_shape
        return tuple(getattr(self.code, function)(*first, *shape, at.slope, at.offset))


EWD = Law(ewd_likelihood_numpy, has_shape=True)
POWER = Law(power_likelihood_numpy, has_shape=False)
FRECHET = Law(frechet_likelihood_numpy, has_shape=False)

LINE = slice(2, 4)  # the slope and offset rows of a table of points


class _Row:
    def __init__(self, index: int) -> None:
        self.index = index

    def __get__(self, points: "Points", owner: type) -> Floats:
        return points.table[self.index]  # type: ignore[no-any-return]

    def __set__(self, points: "Points", values: Any) -> None:
        points.table[self.index] = values


class Points:
    """Lines w = slope (y - pivot) + offset, each for one sample of a batch.

    `value` is the log-likelihood of y: -inf where it is out of range, NaN where the solver
    failed. `rise` is the derivative of its profile in the shape. All are rows of one table, so
    that selecting points is one array operation.
    """

    owner, shape, slope, offset, pivot, value, rise = map(_Row, range(7))

    def __init__(self, table: Floats) -> None:
        self.table = table

    @classmethod
    def at(cls, sample: Indices, shape: Floats | float = 0.0) -> Self:
        points = cls(np.zeros((7, len(sample))))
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

    def __len__(self) -> int:
        return int(self.table.shape[1])

    def __getitem__(self, which: Any) -> Self:
        return type(self)(self.table[:, which])

    def __setitem__(self, which: Any, points: Self) -> None:
        self.table[:, which] = points.table


@dataclass(frozen=True)
class Held:
    """What is held fixed, each as an array over the samples of a batch.

    With `pivot`, the line passes through a given y: the quantile with ln(-ln F) = `v`, or the
    scale sigma if there is no `v`.
    """

    shape: Floats | None = None
    slope: Floats | None = None
    pivot: Floats | None = None
    v: Floats | None = None

    @property
    def scale_is_held(self) -> bool:
        return self.pivot is not None and self.v is None

    @property
    def reaches_power(self) -> bool:
        return self.shape is None and self.slope is None

    @property
    def reaches_frechet(self) -> bool:
        return self.reaches_power and not self.scale_is_held

    def take(self, samples: Indices) -> Self:
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{k: v[samples] for k, v in arrays.items() if v is not None})

    def impose(self, law: Law, points: Points) -> Points:
        """Set what is held, in place."""
        sample = points.sample
        if self.slope is not None:
            points.slope = self.slope[sample]
        if self.pivot is not None:
            points.pivot = self.pivot[sample]
            points.offset = 0 if self.v is None else law.quantile(self.v[sample], points.shape)
        return points
