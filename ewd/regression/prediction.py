"""A regression at one condition."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ewd._types import Floats
from ewd.distributions.base import Distribution
from ewd.errors import InputError
from ewd.fitting.fitted import Fitted
from ewd.fitting.lifetimes import Lifetimes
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

    @property
    def distribution(self) -> Distribution:
        """At a limit, the limit's own distribution."""
        return self._inner.distribution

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
            design=design, model=solution.centre.model, direction=direction, known=known
        )
        targets: list[Target] = [target] if abs(direction).max(initial=0) > 1e-12 else []
        return solution.centre.interval(
            solution.centre.inference.estimate(target), targets, request
        )

    def to_dict(self) -> dict[str, Any]:
        listed = [{"from": each, "factor": ratio} for each, ratio in self.acceleration]
        return {
            "condition": dict(self.condition),
            "extrapolation": self.extrapolation,
            "acceleration": listed if len(listed) <= MOST_LISTED else None,
            "equally_likely_factors": self._solution.equally_likely_factors(self.condition),
        }

    def __repr__(self) -> str:
        return text.inert(f"<Prediction at {text.condition(self.condition)}: {self.distribution}>")

    @cached_property
    def _inner(self) -> Fitted:
        return self._solution.at(self.condition)


def predict(solution: Solution, condition: dict[str, Any]) -> Prediction:
    where, log_factor = solution.place(condition)
    if not abs(log_factor + np.log(solution.centre.facts.origin[0])) < LONGEST_LOG_LIFE:
        raise InputError("life at that condition is beyond doubles; check its units")
    return Prediction(condition, _extrapolation(solution, condition, where), solution)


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
