"""A fitted regression, in the numbers that its results and its predictions share."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf
from typing import Any, Self

import numpy as np

from ewd import arguments
from ewd._types import Floats
from ewd.distributions.parameters import Parameter
from ewd.errors import InputError
from ewd.fitting.result import Fit
from ewd.models.model import Model
from ewd.regression.design import CentredDesign
from ewd.regression.estimation import SCALE_IS_NOT_FIXED, Coefficient, fit_design
from ewd.regression.face import Face
from ewd.regression.formulas.coding import Matrix
from ewd.regression.formulas.frame import Frame

INTERCEPT = "Intercept"


@dataclass(frozen=True)
class Solution:
    """`centre` is the fit at the centre of the data, and `held` has the fixed coefficients."""

    frame: Frame
    held: dict[str, float]
    design: CentredDesign
    centre: Fit

    @classmethod
    def of(cls, frame: Frame, model: Model, fixed: Mapping[str, Any] | None) -> Self:
        """`fixed` may hold coefficients as well as the model's shapes."""
        names = frame.coding.names
        shapes = [each.name for each in model.parameters if each.role != "scale"]
        if clash := {INTERCEPT, *shapes} & {*names}:
            raise InputError(
                f"the column {min(clash)!r} has a parameter's name; write I({min(clash)})"
            )
        held, of_model = _split(fixed, names, model)
        design = CentredDesign.of(frame.data, frame.matrix, names, held)
        return cls(frame, held, *fit_design(design, model.holding(of_model), names))

    @cached_property
    def targets(self) -> dict[str, Coefficient]:
        """The coefficients that are estimated, the intercept first."""
        design, names = self.design, self.frame.coding.names
        target = partial(Coefficient, design=design, model=self.centre._model)
        where, log_factor = design.place(Matrix(np.zeros((len(names), 1)), np.zeros(1)))
        shift = log_factor + float(np.log(self.centre._facts.origin[0]))
        rows = zip(names, design.back, strict=True)
        terms = {name: target(direction=row) for name, row in rows if name not in self.held}
        return {INTERCEPT: target(direction=where, shift=shift)} | terms

    @cached_property
    def coefficients(self) -> dict[str, float]:
        found = {name: self.centre._inference.estimate(t) for name, t in self.targets.items()}
        return {name: (found | self.held)[name] for name in [INTERCEPT, *self.frame.coding.names]}

    @cached_property
    def face(self) -> Face | None:
        if self.centre.status != "power_limit" or not len(self.design.basis):
            return None
        return Face.of(self.centre._batch, self.centre._point)

    @cached_property
    def equally_likely(self) -> dict[str, list[float]]:
        """The range of each coefficient that has more than one best value."""
        if self.face is None:
            return {}
        ranges = {n: self.face.range(n == INTERCEPT, t.direction) for n, t in self.targets.items()}
        return {
            n: [self.coefficients[n] + end for end in ends] for n, ends in ranges.items() if ends
        }

    def checked(self, condition: Any) -> dict[str, Any]:
        if not isinstance(condition, Mapping):
            raise InputError("name each value of the condition, as in {'temp_c': 10}")
        return self.frame.coding.condition(condition, self.frame.columns)

    def place(self, condition: Mapping[str, Any]) -> tuple[Floats, float]:
        """As `Design.place`, for a condition that is checked."""
        return self.design.place(self.frame.at(condition))

    def log_lives(self, matrix: Matrix) -> Floats:
        """Relative to that at the centre of the data."""
        slopes, centre = np.array(list(self.coefficients.values())[1:]), self.design.centre
        return np.asarray(slopes @ (matrix.columns - centre.columns) + matrix.known - centre.known)


def _split(fixed: Any, names: list[str], model: Model) -> tuple[dict[str, float], Any]:
    """The fixed coefficients, and the rest, which are for the model to check."""
    if not isinstance(fixed, Mapping):
        return {}, fixed
    spellings = {_bare(name): name for name in names} | {name: name for name in names}
    held, rest = {}, {}
    for given, value in fixed.items():
        if name := spellings.get(given) or spellings.get(_bare(str(given))):
            held[name] = arguments.single(Parameter(name, 0, low=-inf).checked(value), name)
        elif given == INTERCEPT:
            raise InputError(SCALE_IS_NOT_FIXED)
        else:
            rest[arguments.choice(given, [*names, *model.names], "a fixed parameter")] = value
    return held, rest


def _bare(name: str) -> str:
    """A formula's names are printed with their own spacing and quotes."""
    return "".join(name.split()).replace('"', "'")
