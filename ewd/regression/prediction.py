"""A regression at one condition."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ewd._types import Floats
from ewd.distributions.base import Distribution
from ewd.fitting.lifetimes import Lifetimes
from ewd.fitting.result import Fit
from ewd.inference.intervals import Inference
from ewd.output import text

MOST_LISTED = 12  # tested conditions


@dataclass(frozen=True, eq=False, repr=False)
class Prediction(Lifetimes):
    """Quantiles, reliabilities and the mean at `condition`, as on a Fit.

    `extrapolation` says how the condition lies outside the data, or is None if it does not.
    """

    condition: dict[str, Any]
    extrapolation: str | None
    _fit: Fit
    _tested: Any  # gives each tested condition, and the life here over the life there

    @property
    def distribution(self) -> Distribution:
        """At a limit, the limit's own distribution."""
        return self._fit.distribution

    @cached_property
    def acceleration(self) -> list[tuple[dict[str, Any], float]]:
        """Each tested condition, with how many times longer life is here than there."""
        return list(self._tested())

    def to_dict(self) -> dict[str, Any]:
        listed = [{"from": each, "factor": ratio} for each, ratio in self.acceleration]
        return {
            "condition": dict(self.condition),
            "extrapolation": self.extrapolation,
            "acceleration": listed if len(listed) <= MOST_LISTED else None,
        }

    def __repr__(self) -> str:
        return text.inert(f"<Prediction at {text.condition(self.condition)}: {self.distribution}>")

    @property
    def _title(self) -> str:
        return f"at {text.condition(self.condition)}" if self.condition else "for every unit"

    def _acceleration_rows(self) -> list[list[str]]:
        """None at all where nearly every unit has its own condition."""
        rows = [[text.condition(each), text.number(ratio)] for each, ratio in self.acceleration]
        is_listed = self.condition and len(rows) <= MOST_LISTED
        return [["tested at", "acceleration factor"], *rows] if is_listed else []

    @property
    def _inference(self) -> Inference:
        return self._fit._inference


def moved(fit: Fit, where: Floats, log_factor: float) -> Fit:
    """The same fit, with the condition at `where` in place of the centre of the data."""
    if not len(where):
        return fit
    problem = fit._problem.centred_on(where, log_factor)
    found = fit._peaks.centred_on(where, problem.batch)
    return replace(fit, _point=found.best, _batch=problem.batch, _problem=problem, _peaks=found)
