"""A matrix as the search needs it: centred and orthonormal, whatever the covariates' units."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.data.rows import informative_rows
from ewd.errors import InputError
from ewd.regression.formulas.coding import Matrix
from ewd.search.rows.sample import Conditions, Sample, prepare

COLLINEAR = 1e-9  # the share of a column's spread that the earlier ones leave unexplained
FURTHEST_SHIFT = 300  # in ln(scale)


@dataclass(frozen=True)
class CentredDesign:
    """The search's covariates are `basis`; what they add to ln(scale) starts at the `guess`.

    The formula's coefficients are `back` times those of the basis, plus any that are `held`.
    """

    data: LifeData
    basis: Floats
    known: Floats
    centre: Matrix
    back: Floats
    held: Floats
    guess: Floats

    @classmethod
    def of(
        cls, data: LifeData, matrix: Matrix, names: list[str], fixed: Mapping[str, float] = {}
    ) -> Self:
        present = informative_rows(data)
        free = [i for i, name in enumerate(names) if name not in fixed]
        own = matrix if present.all() else matrix.take(present)
        centre = Matrix(own.columns.mean(axis=1, keepdims=True), own.known.mean(keepdims=True))
        centred = matrix.columns - centre.columns
        back, held = np.zeros((len(names), len(free))), np.array([fixed.get(n, 0.0) for n in names])
        back[free] = _orthonormaliser(
            centred[free][:, present], centre.columns[free, 0], [names[i] for i in free]
        )
        basis, known = back.T @ centred, matrix.known - centre.known + held @ centred
        if not abs(known).max() < FURTHEST_SHIFT:
            raise InputError(
                "the fixed coefficients put some lives beyond doubles; check their values and units"
            )
        # Least squares, as if every unit had failed when last seen.
        seen = np.log(
            np.where(data.lower > 0, data.lower, data.upper), where=present, out=0 * known
        )
        residuals = (seen - known - seen.sum() / present.sum()) * present
        return cls(data, basis, known, centre, back, held, basis @ residuals / present.sum())

    @property
    def conditions(self) -> Conditions:
        basis = self.basis if len(self.basis) else None
        return Conditions(basis, self.guess @ self.basis + self.known)

    def sample(self) -> Sample:
        with np.errstate(all="ignore"):
            return prepare(self.data, self.conditions)

    def place(self, condition: Matrix) -> tuple[Floats, float]:
        """One condition in the basis, and what the guess adds to ln(scale) there."""
        change = (condition.columns - self.centre.columns)[:, 0]
        where, known = self.back.T @ change, condition.known[0] - self.centre.known[0]
        return where, float(where @ self.guess + known + self.held @ change)

    def holding(self, directions: Floats, values: Floats) -> Self:
        """With `directions` times the basis's coefficients held at `values`, and no way back."""
        change = np.linalg.lstsq(directions, values - directions @ self.guess)[0]
        rest = np.linalg.svd(directions)[2][len(directions) :]
        known = self.known + (self.guess + change) @ self.basis
        return replace(self, basis=rest @ self.basis, known=known, guess=np.zeros(len(rest)))


def _orthonormaliser(centred: Floats, means: Floats, names: list[str]) -> Floats:
    count, rows = centred.shape
    if rows <= count:
        raise InputError(f"{rows} rows cannot determine {count + 1} coefficients; use fewer terms")
    spreads = abs(centred).max(axis=1, initial=0)
    for name, spread, mean in zip(names, spreads, means, strict=True):
        if not spread > 1e-13 * abs(mean):
            raise InputError(
                f"{name} is constant, so it has no effect to estimate; leave it out, or fix its "
                "coefficient at a known value"
            )
    triangle = np.linalg.qr((centred / spreads[:, None]).T, mode="r") / np.sqrt(rows)
    # Each column carries the rounding of its values before they were centred.
    noise = COLLINEAR + 1e-14 * np.maximum.accumulate(abs(means) / spreads)
    for index in np.flatnonzero(abs(triangle.diagonal()) < noise)[:1]:
        shares = np.linalg.solve(triangle[:index, :index], triangle[:index, index])
        others = " and ".join(names[i] for i in np.flatnonzero(abs(shares) > 1e-6))
        raise InputError(
            f"{names[index]} is collinear with {others}, so their effects cannot be told apart; "
            "leave one of them out"
        )
    return np.asarray(np.linalg.inv(triangle) / spreads[:, None])
