"""Fit a design, by the search that fits one sample."""

from dataclasses import dataclass, field, replace

import numpy as np

from ewd import combinations
from ewd._types import Floats
from ewd.errors import BoundaryError, InputError
from ewd.fitting.estimation import fits, only_fit, quiet_fit
from ewd.fitting.fitted import Fitted
from ewd.fitting.wording import runaway_path, running_off
from ewd.inference.targets import Ends, Target
from ewd.models.builtin import MODELS
from ewd.models.law import Entries, Law
from ewd.models.model import Model
from ewd.regression import existence
from ewd.regression.design import CentredDesign
from ewd.search.existence import check as check_one_sample
from ewd.search.many import Solved
from ewd.search.problem import Problem
from ewd.search.rows.points import Points
from ewd.search.rows.sample import Facts

SCALE_IS_NOT_FIXED = "the formula gives the scale, so it cannot be fixed; fix a shape or a term"


def fit_design(
    design: CentredDesign, model: Model, names: list[str]
) -> tuple[CentredDesign, Fitted]:
    """The fit is that at the centre of the data. The design's guess is the one that it used."""
    combinations.REGRESSION.check(model, design.data)
    if "scale" not in (each.role for each in model.free):
        raise InputError(SCALE_IS_NOT_FIXED)
    if not (len(design.basis) or design.known.any() or model.law.has_offset):
        return design, quiet_fit(design.data, model)._inner
    sample = design.sample()
    if len(design.basis):
        existence.check(design, sample, model, names)
    else:
        check_one_sample(sample, model)
    if len(design.basis) and (model.fastest_law.has_shape or model.law.has_offset):
        # Every shape starts from the guess, so it is worth improving.
        pilot = Problem.of([sample], MODELS["weibull" if len(model.free) > 1 else "exponential"])
        best = pilot.solve().best
        shift = np.nan_to_num(best.effects[:, 0] / best.slope) * np.isfinite(best.value)
        design = replace(design, guess=design.guess - shift * (abs(shift).max() < 50))
        sample = design.sample()
    problem = Problem.of([sample], model)
    fit = only_fit(fits(Solved([0], problem, problem.solve()), [design.data], model))
    if fit.status == "boundary":
        raise BoundaryError(
            f"the likelihood has no maximum: {running_off(model, fit._inner.found)}; hold that "
            "parameter, or fit a model with fewer",
            fit.loglik,
            runaway_path(model, fit._inner.found),
        )
    return design, replace(fit._inner, has_formula=True)


@dataclass(frozen=True)
class Coefficient(Target):
    """theta is `direction` times the basis's coefficients, and so is the coefficient itself.

    An intercept also has the y of the scale at the centre, and its `shift` makes it a logarithm.
    """

    design: CentredDesign = field(kw_only=True)
    model: Model = field(kw_only=True)
    direction: Floats = field(kw_only=True)
    shift: float | None = field(default=None, kw_only=True)

    def theta(self, law: Law, points: Points, facts: Facts) -> Entries:
        is_intercept, line = self.shift is not None, points.coordinates[: law.size].copy()
        if is_intercept and "scale" in law.runs_to:
            return law.theta("scale", line)
        line[-1] = is_intercept * line[-1] + self.direction @ points.coordinates[law.size :]
        entries = law.theta("scale", line) if is_intercept else law.log_scale(line)
        theta, *gradient, by_offset = entries
        theta = theta + (points.anchor if is_intercept else self.direction @ self.design.guess)
        return theta, *gradient, is_intercept * by_offset, *np.outer(self.direction, by_offset)

    def natural(self, theta: Floats, facts: Facts) -> Floats:
        return theta + (self.shift or 0)

    def under(self, model: Model) -> Target | None:
        return replace(self, model=model) if self.shift is None else None

    def holding(self, problem: Problem, theta: Floats) -> Problem:
        if self.shift is not None:
            return problem.centred_on(self.direction, 0).holding("scale", theta)
        designs = (self.design.holding(self.direction[None], value[None]) for value in theta)
        return Problem.of([design.sample() for design in designs], self.model)

    def ends(self, facts: Facts) -> Ends:
        if self.shift is not None:
            reach = 1000 * (1 + np.linalg.norm(self.direction)) * facts.spread
            return -reach, reach
        # Any further, and the times of some row would leave the range of doubles.
        reach = (
            300 * (self.direction @ self.direction) / abs(self.direction @ self.design.basis).max()
        )
        middle = self.direction @ self.design.guess
        return middle - reach + 0 * facts.spread, middle + reach + 0 * facts.spread

    def first_step(self, facts: Facts) -> Floats:
        size = np.hypot(np.linalg.norm(self.direction), self.shift is not None)
        return np.asarray(size * super().first_step(facts))


@dataclass(frozen=True)
class Acceleration(Coefficient):
    """A ratio of lives. `known` is the part of its logarithm that no estimate enters."""

    known: float = field(kw_only=True)

    def natural(self, theta: Floats, facts: Facts) -> Floats:
        return np.asarray(np.exp(theta + self.known))
