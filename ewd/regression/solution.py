"""The inside of a `Regression`, which its predictions, summaries and plots work from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import inf
from typing import Any, Self

import numpy as np

from ewd import arguments
from ewd._types import Floats
from ewd.distributions.parameters import Parameter
from ewd.errors import InputError
from ewd.fitting.fitted import Fitted
from ewd.inference import wald
from ewd.inference.calibration import Hypothesis
from ewd.inference.results import Interval, Request
from ewd.inference.targets import Estimand, Target
from ewd.models.model import Model
from ewd.regression.checks import Tests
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
    centre: Fitted

    @classmethod
    def of(cls, frame: Frame, model: Model, fixed: Mapping[str, Any] | None) -> Self:
        """`fixed` may hold coefficients as well as the model's shapes."""
        model = model.with_scale(fixed if isinstance(fixed, Mapping) else ())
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
        target = partial(Coefficient, design=design, model=self.centre.model)
        where, log_factor = design.place(Matrix(np.zeros((len(names), 1)), np.zeros(1)))
        shift = log_factor + float(np.log(self.centre.facts.origin[0]))
        rows = zip(names, design.back, strict=True)
        terms = {name: target(direction=row) for name, row in rows if name not in self.held}
        return {INTERCEPT: target(direction=where, shift=shift)} | terms

    @cached_property
    def coefficients(self) -> dict[str, float]:
        found = {name: self.centre.inference.estimate(t) for name, t in self.targets.items()}
        return {name: (found | self.held)[name] for name in [INTERCEPT, *self.frame.coding.names]}

    @cached_property
    def shapes(self) -> dict[str, float]:
        names = (each.name for each in self.centre.model.parameters if each.role != "scale")
        return {name: self.centre.params[name] for name in names}

    @property
    def fixed(self) -> dict[str, float]:
        return {**self.centre.model.fixed, **self.held}

    @cached_property
    def stderr(self) -> dict[str, float] | None:
        if (of_shapes := self.centre.stderr) is None:
            return None
        inference, errors = self.centre.inference, dict.fromkeys(self.coefficients, 0.0)
        known = inference.problem, inference.supremum.best, inference.covariance
        for name, target in self.targets.items():
            errors[name] = float(wald.estimate_and_error(*known, target)[1][0])
        return errors | {name: of_shapes[name] for name in self.shapes}

    def parameter_intervals(self, request: Request) -> dict[str, Interval]:
        free = (each for each in self.centre.model.free if each.role != "scale")
        targets: dict[str, Target] = {
            **self.targets,
            **{p.name: Estimand(parameter=p) for p in free},
        }
        return {
            name: self.centre.interval(value, [targets[name]] if name in targets else [], request)
            for name, value in (self.coefficients | self.shapes).items()
        }

    @cached_property
    def tests(self) -> Tests:
        return Tests(self.frame, self.held, self.design, self.centre)

    def hypothesis(self, name: str) -> Hypothesis:
        return Hypothesis(name, self.centre.model, self.design.conditions)

    @cached_property
    def face(self) -> Face | None:
        if self.centre.status != "power_limit" or not len(self.design.basis):
            return None
        return Face.of(self.centre.batch, self.centre.point)

    @cached_property
    def equally_likely(self) -> dict[str, list[float]]:
        """The range of each coefficient that has more than one best value."""
        if self.face is None:
            return {}
        ranges = {n: self.face.range(n == INTERCEPT, t.direction) for n, t in self.targets.items()}
        return {
            n: [self.coefficients[n] + end for end in ends] for n, ends in ranges.items() if ends
        }

    def equally_likely_factors(self, condition: Mapping[str, Any]) -> list[float] | None:
        """The least and the most by which another best fit multiplies every life there."""
        ends = self.face and self.face.range(1, self.place(condition)[0])
        return np.exp(ends).tolist() if ends else None

    def checked(self, condition: Any) -> dict[str, Any]:
        if not isinstance(condition, Mapping):
            raise InputError("name each value of the condition, as in {'temp_c': 10}")
        return self.frame.coding.condition(condition, self.frame.columns)

    def place(self, condition: Mapping[str, Any]) -> tuple[Floats, float]:
        """As `CentredDesign.place`, for a condition that is checked."""
        return self.design.place(self.frame.at(condition))

    def at(self, condition: Mapping[str, Any]) -> Fitted:
        """The same fit, with this condition in place of the centre of the data."""
        centre, (where, log_factor) = self.centre, self.place(condition)
        if not (len(where) or log_factor):
            return centre
        problem = centre.problem.centred_on(where, log_factor)
        found = centre.searched.centred_on(where, problem.batch)
        return replace(
            centre,
            point=found.best,
            batch=problem.batch,
            problem=problem,
            searched=found,
            moved_from=(centre.inference, where),
        )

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
