"""What `ewd.regress` returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ewd.data.life_data import LifeData
from ewd.errors import InputError
from ewd.fitting.wording import outline
from ewd.inference.calibration import LARGEST_SHAPE
from ewd.inference.ratio_tests import RatioTest
from ewd.inference.results import ParameterIntervals, Request, bounds_by_name
from ewd.output import text
from ewd.output.view import Shown, Tabular, View
from ewd.regression import wording
from ewd.regression.checks import Check
from ewd.regression.prediction import Prediction, predict
from ewd.regression.solution import Solution


@dataclass(frozen=True, eq=False, repr=False)
class Regression(Shown):
    """The supremum of the likelihood, with ln(scale) linear in the terms of a formula.

    `status`, `loglik`, `model`, `fixed` and `data` are as on a Fit.
    """

    _inner: Solution

    status = property(lambda self: self._inner.centre.status)
    loglik = property(lambda self: self._inner.centre.loglik)
    model = property(lambda self: self._inner.centre.model.name)
    fixed = property(lambda self: self._inner.fixed)

    @property
    def data(self) -> LifeData:
        return self._inner.frame.data

    @property
    def formula(self) -> str:
        return self._inner.frame.coding.formula.text

    @property
    def params(self) -> dict[str, float]:
        """The model's shapes; at a limit, their limiting values."""
        return self._inner.shapes

    @property
    def coefficients(self) -> dict[str, float]:
        """On ln(scale), the intercept first."""
        return self._inner.coefficients

    @property
    def stderr(self) -> dict[str, float] | None:
        """Of the coefficients and of `params`, from the observed information; None at a limit."""
        return self._inner.stderr

    @property
    def tests(self) -> dict[str, RatioTest]:
        """That each coefficient is 0, and that all those of a term with several are.

        For a term that is also in an interaction, that is its effect at the reference level only.
        """
        return {name: self._inner.tests.term(name) for name in self._inner.tests.columns}

    @property
    def checks(self) -> dict[str, Check]:
        """Of the "relation" against a scale for each condition, and of a common "shape"."""
        return self._inner.tests.checks

    def confint(
        self, level: float = 0.95, method: str = "profile", **options: Any
    ) -> ParameterIntervals:
        """{name: (low, high)} for the coefficients and `params`.

        `method` is "profile", "wald" or "posterior". The last is the one for a small test.
        """
        return bounds_by_name(self._inner.parameter_intervals(Request.of(level, method, options)))

    def finite_estimate(self) -> "Regression":
        """The best fit with alpha fixed at its posterior median; it exists also at a limit.

        Its own bounds take that alpha as known. A model with no free alpha gives itself.
        """
        solution, model = self._inner, self._inner.centre.model
        if not model.has_free_shape:
            return self
        alpha = np.exp(min(solution.centre.inference.median_shape[0], LARGEST_SHAPE))
        return Regression(
            Solution.of(solution.frame, model.holding({"alpha": alpha}), solution.held)
        )

    def at(self, condition: Mapping[str, Any] | None = None, /, **values: Any) -> Prediction:
        """With a value for each column in the formula, as keywords or in a dict."""
        if not isinstance(condition, Mapping | None):
            raise InputError("name each value of the condition, as in at(temp_c=10)")
        checked = self._inner.checked({**(condition or {}), **values})
        return predict(self._inner, checked)

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values, under the keys of `ewd fit --formula ... --json`."""
        inner = self._inner.tests.within_interactions
        tests = {n: asdict(t) | {"in_interaction": n in inner} for n, t in self.tests.items()}
        return outline(self._inner.centre) | {
            "fixed": self.fixed,
            "formula": self.formula,
            "params": dict(self.params),
            "coefficients": dict(self.coefficients),
            "equally_likely": self._inner.equally_likely or None,
            "stderr": self.stderr and dict(self.stderr),
            "tests": tests,
            "checks": {name: asdict(check) for name, check in self.checks.items()},
        }

    def __repr__(self) -> str:
        estimates = self.coefficients | self.params
        return text.inert(f"<Regression: {self.status}, loglik {self.loglik:.6f}, {estimates}>")

    def _view(self) -> View:
        solution = self._inner
        if doubt := wording.profile_doubt(solution, Request()):
            remedy = " Those of the posterior hold their level better."
            doubt += remedy * solution.centre.inference.has_posterior
        return wording.view(solution, Tabular(wording.parameter_rows(solution)), doubt)
