"""A regression at one condition."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ewd._types import Floats
from ewd.distributions.base import Distribution
from ewd.errors import InputError
from ewd.fitting.lifetimes import Lifetimes
from ewd.fitting.result import Fit
from ewd.inference.intervals import Inference
from ewd.inference.results import Interval, Request
from ewd.inference.targets import Target
from ewd.output import text
from ewd.regression.estimation import Acceleration
from ewd.regression.solution import Solution

MOST_LISTED = 12  # tested conditions
LONGEST_LOG_LIFE = 600


@dataclass(frozen=True, eq=False, repr=False)
class Prediction(Lifetimes):
    """Quantiles, reliabilities and the mean at `condition`, as on a Fit.

    `extrapolation` says how the condition lies outside the data, or is None if it does not.
    """

    condition: dict[str, Any]
    extrapolation: str | None
    _solution: Solution

    @classmethod
    def _of(cls, solution: Solution, condition: dict[str, Any]) -> Self:
        where, log_factor = solution.place(condition)
        if not abs(log_factor + np.log(solution.centre._facts.origin[0])) < LONGEST_LOG_LIFE:
            raise InputError("life at that condition is beyond doubles; check its units")
        return cls(condition, _extrapolation(solution, condition, where), solution)

    @property
    def distribution(self) -> Distribution:
        """At a limit, the limit's own distribution."""
        return self._fit.distribution

    @cached_property
    def acceleration(self) -> list[tuple[dict[str, Any], float]]:
        """Each tested condition, with how many times longer life is here than there."""
        frame, log_lives = self._solution.frame, self._solution.log_lives
        firsts = frame.groups[0]
        ratios = np.exp(log_lives(frame.at(self.condition)) - log_lives(frame.matrix.take(firsts)))
        return list(zip(map(frame.condition, firsts), ratios.tolist(), strict=True))

    def acceleration_factor(
        self, other: Mapping[str, Any], level: float = 0.95, method: str = "profile", **options: Any
    ) -> Interval:
        """Life here over life at the condition `other`, with bounds as in `confint`."""
        solution, request = self._solution, Request.of(level, method, options)
        here, there = map(solution.place, (self.condition, solution.checked(other)))
        direction, design = here[0] - there[0], solution.design
        known = here[1] - there[1] - float(direction @ design.guess)
        target = Acceleration(
            design=design, model=solution.centre._model, direction=direction, known=known
        )
        targets: list[Target] = [target] if abs(direction).max(initial=0) > 1e-12 else []
        return solution.centre._interval(
            solution.centre._inference.estimate(target), targets, request
        )

    def to_dict(self) -> dict[str, Any]:
        listed = [{"from": each, "factor": ratio} for each, ratio in self.acceleration]
        return {
            "condition": dict(self.condition),
            "extrapolation": self.extrapolation,
            "acceleration": listed if len(listed) <= MOST_LISTED else None,
            "equally_likely_factors": self._equally_likely,
        }

    def __repr__(self) -> str:
        return text.inert(f"<Prediction at {text.condition(self.condition)}: {self.distribution}>")

    @property
    def _title(self) -> str:
        return f"at {text.condition(self.condition)}" if self.condition else "for every unit"

    @property
    def _listed(self) -> list[dict[str, Any]]:
        """The tested conditions; none at all where nearly every unit has its own."""
        is_listed = self.condition and len(self._solution.frame.groups[0]) <= MOST_LISTED
        return [each for each, _ in self.acceleration] if is_listed else []

    @cached_property
    def _equally_likely(self) -> list[float] | None:
        """The least and the most by which another best fit multiplies every life here."""
        face = self._solution.face
        ends = face and face.range(1, self._solution.place(self.condition)[0])
        return np.exp(ends).tolist() if ends else None

    @cached_property
    def _fit(self) -> Fit:
        """The same fit, with this condition in place of the centre of the data."""
        fit, (where, log_factor) = self._solution.centre, self._solution.place(self.condition)
        if not (len(where) or log_factor):
            return fit
        problem = fit._problem.centred_on(where, log_factor)
        found = fit._peaks.centred_on(where, problem.batch)
        return replace(
            fit,
            _point=found.best,
            _batch=problem.batch,
            _problem=problem,
            _peaks=found,
            _moved_from=(fit._inference, where),
        )

    @property
    def _inference(self) -> Inference:
        return self._fit._inference


def _extrapolation(solution: Solution, condition: Mapping[str, Any], where: Floats) -> str | None:
    columns = solution.frame.columns
    outside = [
        f"{name} = {value:g} is outside the tested {column.min():g} to {column.max():g}"
        for (name, column), value in zip(columns.items(), condition.values(), strict=True)
        if column.dtype != object and not column.min() <= value <= column.max()
    ]
    if not outside and where @ where > (1 + 1e-9) * (solution.design.basis**2).sum(axis=0).max():
        outside = ["This combination lies further from the centre of the data than any tested"]
    if not outside:
        return None
    return f"{', and '.join(outside)}, so this is an extrapolation that rests on the formula."
