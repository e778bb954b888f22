"""The large-sample variance of the logarithm of what a test is meant to estimate."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewd._types import Floats
from ewd.distributions.base import Distribution
from ewd.distributions.internal import log_quantile
from ewd.distributions.parameters import Parameter
from ewd.errors import ConvergenceError, InputError
from ewd.families.choice import life_at
from ewd.fisher import doubles, expected, laws, matrices, schemes
from ewd.models.model import Model

DIFFERENCE_STEP = 1e-5  # in a parameter's theta, or in its standard error if that is less
NEARLY_ALL = 1 - 1e-6  # of those that can fail, when some never do


@dataclass(frozen=True)
class Goal:
    """To estimate `target`, with a model at its planning values. Matrices are over free thetas."""

    model: Model
    values: dict[str, float]
    target: str

    @cached_property
    def life(self) -> Distribution:
        return life_at(self.model, self.values)

    @cached_property
    def ever_failing(self) -> float:
        return self.model.ever_failing(self.values)

    @property
    def parameter(self) -> Parameter | None:
        """The target, unless that is a quantile."""
        return next((each for each in self.model.parameters if each.name == self.target), None)

    @cached_property
    def value(self) -> float:
        if self.parameter is None:
            return float(self.life.ppf(self._fraction))
        if self.target in self.model.fixed:
            raise InputError(
                f"target is {self.target}, which the model holds; choose what it estimates"
            )
        if self.parameter.low < 0:
            raise InputError(
                f"target is {self.target}, which may have either sign, so a factor does not "
                "measure its precision; choose a quantile, such as B50"
            )
        return self.values[self.target]

    def covariance(self, p: float) -> Floats | None:
        """Per unit; None where the test cannot tell the parameters apart."""
        information = self._complete if p == 1 else self._information(p)
        if not matrices.inverse_digits(information) >= matrices.FEW_DIGITS:
            return None
        return matrices.inverse(information)

    def variance(self, covariance: Floats) -> float:
        """Of ln(target), by the delta method."""
        return float(self._gradient @ covariance @ self._gradient)

    @cached_property
    def _fraction(self) -> float:
        """0.1 for "B10"."""
        target = self.target
        named = isinstance(target, str) and re.fullmatch(r"[Bb](\d+\.?\d*|\.\d+)", target)
        if not (named and 0 < float(named[1]) < 100):
            raise InputError(
                f"target is {target!r}; give {', '.join(self.model.names)}, or the percentage "
                "failed, as in B10"
            )
        if (fraction := float(named[1]) / 100) >= self.ever_failing:
            raise InputError(
                f"target is {target}, but only {100 * self.ever_failing:.6g}% of the units ever "
                "fail; choose an earlier quantile"
            )
        return fraction

    @cached_property
    def _complete(self) -> Floats:
        """The information from a test that runs for ever."""
        return self._information(1 if self.ever_failing == 1 else NEARLY_ALL * self.ever_failing)

    def _information(self, p: float) -> Floats:
        """That of the thetas does not depend on a scale, so one that cannot overflow is used."""
        model = self.model
        scales = [each for each in model.parameters if each.role == "scale"]
        values = self.values | {each.name: float(each.value(0.0)) for each in scales}
        held = {name: values[name] for name in model.fixed}
        law = model.information_law(values) or laws.built_in(values, model.name, held)
        try:
            information = doubles.matrix(law, schemes.per_unit(p))
        except ConvergenceError:  # a family gets a second try, in mpmath
            information = expected.evaluate(law, schemes.per_unit(p), None, inverse=False)
        stretches = [each.stretch(values[each.name]) for each in model.free]
        return np.asarray(information * np.outer(stretches, stretches))

    @cached_property
    @np.errstate(all="ignore")
    def _gradient(self) -> Floats:
        """Of ln(target); for a quantile, by central differences."""
        free = self.model.free
        if self.parameter is not None:
            is_target = np.array([each.name == self.target for each in free])
            return np.asarray(is_target * self.parameter.stretch(self.value) / self.value)
        v = np.log(-np.log(np.array(self._fraction)))

        def moved(parameter: Parameter, step: float) -> Floats:
            value = float(parameter.value(parameter.theta(self.values[parameter.name]) + step))
            return log_quantile(life_at(self.model, self.values | {parameter.name: value}), v)

        steps = DIFFERENCE_STEP / np.sqrt(self._complete.diagonal()).clip(1)
        pairs = zip(free, steps, strict=True)
        return np.array([(moved(each, h) - moved(each, -h)) / (2 * h) for each, h in pairs])
