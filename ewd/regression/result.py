"""What `ewd.regress` returns."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ewd.data.life_data import LifeData
from ewd.errors import InputError
from ewd.fitting import wording as fit_wording
from ewd.inference import wald
from ewd.inference.calibration import LARGEST_SHAPE, Hypothesis
from ewd.inference.ratio_tests import RatioTest, methods_text, p_value_text
from ewd.inference.results import Interval, ParameterIntervals, Request, bounds_by_name
from ewd.inference.targets import Estimand, Target
from ewd.models.model import Limit, Model
from ewd.output import text
from ewd.regression import wording
from ewd.regression.checks import Check, Tests
from ewd.regression.formulas.frame import Frame
from ewd.regression.prediction import Prediction
from ewd.regression.solution import Solution


@dataclass(frozen=True, eq=False, repr=False)
class Regression:
    """The supremum of the likelihood, with ln(scale) linear in the terms of a formula.

    `status`, `loglik`, `model`, `fixed` and `data` are as on a Fit.
    """

    _solution: Solution

    @classmethod
    def _of(
        cls, frame: Frame, model: Model, fixed: Mapping[str, Any] | None = None
    ) -> "Regression":
        return cls(Solution.of(frame, model, fixed))

    _frame = property(lambda self: self._solution.frame)
    _centre = property(lambda self: self._solution.centre)
    status = property(lambda self: self._centre.status)
    loglik = property(lambda self: self._centre.loglik)
    model = property(lambda self: self._centre.model)
    fixed = property(lambda self: {**self._centre.fixed, **self._solution.held})

    @property
    def data(self) -> LifeData:
        return self._solution.frame.data

    @property
    def formula(self) -> str:
        return self._solution.frame.coding.formula.text

    @cached_property
    def params(self) -> dict[str, float]:
        """The model's shapes; at a limit, their limiting values."""
        shapes = (each.name for each in self._model.parameters if each.role != "scale")
        return {name: self._centre.params[name] for name in shapes}

    @property
    def coefficients(self) -> dict[str, float]:
        """On ln(scale), the intercept first."""
        return self._solution.coefficients

    @cached_property
    def stderr(self) -> dict[str, float] | None:
        """Of the coefficients and of `params`, from the observed information; None at a limit."""
        if (of_shapes := self._centre.stderr) is None:
            return None
        inference, errors = self._centre._inference, dict.fromkeys(self.coefficients, 0.0)
        known = inference.problem, inference.fitted.best, inference.covariance
        for name, target in self._solution.targets.items():
            errors[name] = float(wald.estimate_and_error(*known, target)[1][0])
        return errors | {name: of_shapes[name] for name in self.params}

    @property
    def tests(self) -> dict[str, RatioTest]:
        """That each coefficient is 0, and that all those of a term with several are.

        For a term that is also in an interaction, that is its effect at the reference level only.
        """
        return self._tests_of(self._tests.columns)

    @cached_property
    def checks(self) -> dict[str, Check]:
        """Of the "relation" against a scale for each condition, and of a common "shape"."""
        return {"relation": self._tests.relation(), "shape": self._tests.common_shape()}

    def confint(
        self, level: float = 0.95, method: str = "profile", **options: Any
    ) -> ParameterIntervals:
        """{name: (low, high)} for the coefficients and `params`.

        `method` is "profile", "wald" or "posterior". The last is the one for a small test.
        """
        return bounds_by_name(self._parameter_intervals(Request.of(level, method, options)))

    def finite_estimate(self) -> "Regression":
        """The best fit with alpha fixed at its posterior median; it exists also at a limit.

        Its own bounds take that alpha as known. A model with no free alpha gives itself.
        """
        if not self._model.has_free_shape:
            return self
        alpha = np.exp(min(self._centre._inference.median_shape[0], LARGEST_SHAPE))
        return self._of(self._frame, self._model.holding({"alpha": alpha}), self._solution.held)

    def at(self, condition: Mapping[str, Any] | None = None, /, **values: Any) -> Prediction:
        """With a value for each column in the formula, as keywords or in a dict."""
        if not isinstance(condition, Mapping | None):
            raise InputError("name each value of the condition, as in at(temp_c=10)")
        checked = self._solution.checked({**(condition or {}), **values})
        return Prediction._of(self._solution, checked)

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values, under the keys of `ewd fit --formula ... --json`."""
        shared = ("model", "fixed", "status", "note", "loglik", "n", "failures", "source")
        centre, inner = self._centre.to_dict(), self._tests.within_interactions
        tests = {n: asdict(t) | {"in_interaction": n in inner} for n, t in self.tests.items()}
        return {key: centre[key] for key in shared} | {
            "fixed": self.fixed,
            "formula": self.formula,
            "params": dict(self.params),
            "coefficients": dict(self.coefficients),
            "equally_likely": self._solution.equally_likely or None,
            "stderr": self.stderr and dict(self.stderr),
            "tests": tests,
            "checks": {name: asdict(check) for name, check in self.checks.items()},
        }

    def __str__(self) -> str:
        return self._describe(text.table(self._rows()), *map(text.paragraph, self._doubts))

    def __repr__(self) -> str:
        return text.inert(
            f"<Regression: {self.status}, loglik {self.loglik:.6f}, {self._estimates}>"
        )

    def _repr_html_(self) -> str:
        limit = [wording.limit(self._solution)] if self._limit else []
        before = map(text.html_paragraph, [*self._heading, self.data.source or "", *limit])
        after = map(text.html_paragraph, [*self._doubts, *self._notes, *self._cautions])
        return "".join([*before, text.html_table(self._rows()), *after])

    def _describe(self, table: str, *more: str) -> str:
        source = [text.paragraph(self.data.source)] if self.data.source else []
        limit = [text.paragraph(wording.limit(self._solution))] if self._limit else []
        notes = map(text.paragraph, [*self._notes, *self._cautions])
        return text.inert(
            "\n\n".join(["\n".join([*self._heading, *source]), *limit, table, *more, *notes])
        )

    def _rows(self, intervals: Mapping[str, Interval] | None = None) -> list[list[str]]:
        errors, ends = self.stderr or {}, ["low", "high"] if intervals else []
        rows = [["", "estimate", "std. error", *ends, "time ratio", "p"]]
        tests = self._shown_tests
        for name, value in self._estimates.items():
            is_shape, is_fixed = name in self.params, name in self.fixed
            row = [name, fit_wording.value(self._centre, name) if is_shape else text.number(value)]
            row.append("fixed" if is_fixed else text.number(errors.get(name)))
            if intervals:
                bounds = intervals[name].low, intervals[name].high
                row += ["", ""] if is_fixed else map(text.number, bounds)
            with np.errstate(over="ignore"):
                row.append(text.number(np.exp(value)) if name in self._frame.coding.names else "")
            rows.append([*row, p_value_text(tests[name].p_value) if name in tests else ""])
        return rows

    @property
    def _heading(self) -> list[str]:
        (scale,) = (each for each in self._model.parameters if each.role == "scale")
        subject = f"ln {scale.name}" if scale.low == 0 else scale.name
        heading = fit_wording.heading(self._model, self.data, "regression")
        return [heading, f"{subject} is linear in: {self.formula}"]

    @property
    def _notes(self) -> list[str]:
        findings = [check.finding for check in self.checks.values()]
        checks = " ".join([*findings, self._methods]).strip()
        return [f"log-likelihood {self.loglik:.6f}", self._table_note, checks]

    @property
    def _table_note(self) -> str:
        return wording.coefficients(self._shown_tests, self._tests.within_interactions)

    @property
    def _methods(self) -> str:
        checks = (check.test for check in self.checks.values() if check.test)
        return methods_text([*self._shown_tests.values(), *checks])

    @property
    def _doubts(self) -> list[str]:
        doubt = wording.profile_doubt(self._solution, Request())
        remedy = " Those of the posterior hold their level better."
        return [doubt + remedy * self._centre._has_posterior] if doubt else []

    @property
    def _model(self) -> Model:
        return self._solution.centre._model

    @property
    def _limit(self) -> Limit | None:
        return self._solution.centre._limit

    @property
    def _cautions(self) -> list[str]:
        return self._solution.centre._cautions

    @property
    def _estimates(self) -> dict[str, float]:
        return self.coefficients | self.params

    @property
    def _estimated(self) -> int:
        return len(self._estimates) - len(self.fixed)

    @cached_property
    def _tests(self) -> Tests:
        return Tests(self._solution)

    @property
    def _shown_tests(self) -> dict[str, RatioTest]:
        inner = self._tests.within_interactions
        return self._tests_of(name for name in self._tests.columns if name not in inner)

    def _tests_of(self, names: Iterable[str]) -> dict[str, RatioTest]:
        return {name: self._tests.term(name) for name in names}

    def _hypothesis(self, name: str) -> Hypothesis:
        return Hypothesis(name, self._model, self._solution.design.conditions)

    def _parameter_intervals(self, request: Request) -> dict[str, Interval]:
        shapes = {p.name: Estimand(parameter=p) for p in self._model.free if p.role != "scale"}
        targets: dict[str, Target] = {**self._solution.targets, **shapes}
        return {
            name: self._centre._interval(value, [targets[name]] if name in targets else [], request)
            for name, value in self._estimates.items()
        }
