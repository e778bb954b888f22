"""What `ewd.regress` returns."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.errors import InputError
from ewd.fitting import wording
from ewd.fitting.result import Fit
from ewd.inference import wald
from ewd.inference.ratio_tests import RatioTest, p_value_text
from ewd.inference.results import Interval, ParameterIntervals, Request
from ewd.inference.targets import Estimand
from ewd.models.model import Limit, Model
from ewd.output import text
from ewd.regression.checks import Check, Groups
from ewd.regression.coding import Matrix
from ewd.regression.design import Design
from ewd.regression.estimation import Coefficient, fit_design, highest_loglik
from ewd.regression.frame import Frame
from ewd.regression.prediction import Prediction, moved

INTERCEPT = "Intercept"
SIGN = (
    "Coefficients are on the logarithm of life, so a positive one means longer life. Each unit of "
    "a term multiplies life by its time ratio; p is from a likelihood-ratio test that it is 0."
)


@dataclass(frozen=True, eq=False, repr=False)
class Regression:
    """The supremum of the likelihood, with ln(scale) linear in the terms of a formula.

    `status`, `loglik`, `model`, `fixed` and `data` are as on a Fit.
    """

    _frame: Frame
    _design: Design
    _centre: Fit

    @classmethod
    def _of(cls, frame: Frame, model: Model) -> "Regression":
        names = frame.coding.names
        if clash := {INTERCEPT, *model.names} & {*names} - {p.name for p in _scales(model)}:
            raise InputError(
                f"the column {min(clash)!r} has a parameter's name; write I({min(clash)})"
            )
        return cls(frame, *fit_design(frame.design, model, names))

    status = property(lambda self: self._centre.status)
    loglik = property(lambda self: self._centre.loglik)
    model = property(lambda self: self._centre.model)
    fixed = property(lambda self: self._centre.fixed)

    @property
    def data(self) -> LifeData:
        return self._frame.data

    @property
    def formula(self) -> str:
        return self._frame.coding.formula.text

    @cached_property
    def params(self) -> dict[str, float]:
        """The model's shapes; at a limit, their limiting values."""
        shapes = (each.name for each in self._model.parameters if each.role != "scale")
        return {name: self._centre.params[name] for name in shapes}

    @cached_property
    def coefficients(self) -> dict[str, float]:
        """On ln(scale), the intercept first."""
        return {name: self._centre._inference.estimate(t) for name, t in self._targets.items()}

    @cached_property
    def stderr(self) -> dict[str, float] | None:
        """Of the coefficients and of `params`, from the observed information; None at a limit."""
        if (of_shapes := self._centre.stderr) is None:
            return None
        inference = self._centre._inference
        known = inference.problem, inference.fitted.best, inference.covariance
        errors = {
            n: float(wald.estimate_and_error(*known, t)[1][0]) for n, t in self._targets.items()
        }
        return errors | {name: of_shapes[name] for name in self.params}

    @cached_property
    def tests(self) -> dict[str, RatioTest]:
        """That each coefficient is 0, and that all those of a term with several are."""
        coding = self._frame.coding
        groups = {name: [index] for index, name in enumerate(coding.names)}
        groups |= {term: columns for term, columns in coding.terms.items() if len(columns) > 1}
        return {name: self._test(name, columns) for name, columns in groups.items()}

    @cached_property
    def checks(self) -> dict[str, Check]:
        """Of the "relation" against a scale for each condition, and of a common "shape"."""
        groups = Groups(self.data, self._frame.matrix, self._frame.groups[1])
        return {"relation": groups.relation(self._model), "shape": groups.common_shape(self._model)}

    def confint(
        self, level: float = 0.95, method: str = "profile", **options: Any
    ) -> ParameterIntervals:
        """{name: (low, high)} for the coefficients and `params`, by "profile" or "wald"."""
        return ParameterIntervals._of(self._parameter_intervals(Request.of(level, method, options)))

    def at(self, condition: Mapping[str, Any] | None = None, /, **values: Any) -> Prediction:
        """With a value for each column in the formula, as keywords or in a dict."""
        frame = self._frame
        if not isinstance(condition, Mapping | None):
            raise InputError("name each value of the condition, as in at(temp_c=10)")
        checked = frame.coding.condition({**(condition or {}), **values}, frame.columns)
        there = frame.at(checked)
        where, log_factor = self._design.place(there)
        if not abs(log_factor + np.log(self._centre._facts.origin[0])) < 600:
            raise InputError("life at that condition is beyond doubles; check its units")
        fit, tested = moved(self._centre, where, log_factor), partial(self._factors, there)
        return Prediction(checked, frame.extrapolation(checked, where), fit, tested)

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values, under the keys of `ewd fit --formula ... --json`."""
        shared = ("model", "fixed", "status", "note", "loglik", "n", "failures", "source")
        centre = self._centre.to_dict()
        return {key: centre[key] for key in shared} | {
            "formula": self.formula,
            "params": dict(self.params),
            "coefficients": dict(self.coefficients),
            "stderr": self.stderr and dict(self.stderr),
            "tests": {name: asdict(test) for name, test in self.tests.items()},
            "checks": {name: asdict(check) for name, check in self.checks.items()},
        }

    def __str__(self) -> str:
        return self._describe(text.table(self._rows()))

    def __repr__(self) -> str:
        return text.inert(
            f"<Regression: {self.status}, loglik {self.loglik:.6f}, {self._estimates}>"
        )

    def _repr_html_(self) -> str:
        head, *notes = map(text.html_paragraph, [*self._heading, *self._notes, *self._cautions])
        return "".join([head, notes[0], text.html_table(self._rows()), *notes[1:]])

    def _describe(self, table: str, *more: str) -> str:
        source = [text.paragraph(self.data.source)] if self.data.source else []
        limit = [text.paragraph(self._limit_words)] if self._limit else []
        notes = map(text.paragraph, [*self._notes, *self._cautions])
        return text.inert(
            "\n\n".join(["\n".join([*self._heading, *source]), *limit, table, *more, *notes])
        )

    def _rows(self, intervals: Mapping[str, Interval] | None = None) -> list[list[str]]:
        errors, ends = self.stderr or {}, ["low", "high"] if intervals else []
        rows = [["", "estimate", "std. error", *ends, "time ratio", "p"]]
        for name, value in self._estimates.items():
            is_term, is_fixed = name in self._frame.coding.names, name in self.fixed
            shown = wording.value(self._centre, name) if name in self.params else text.number(value)
            row = [name, shown, "fixed" if is_fixed else text.number(errors.get(name))]
            if intervals:
                row += (
                    ["", ""]
                    if is_fixed
                    else map(text.number, (intervals[name].low, intervals[name].high))
                )
            with np.errstate(over="ignore"):
                effect = (
                    text.number(np.exp(value)),
                    is_term and p_value_text(self.tests[name].p_value),
                )
            rows.append([*row, *(map(str, effect) if is_term else ("", ""))])
        return rows

    @property
    def _heading(self) -> list[str]:
        (scale,) = _scales(self._model)
        subject = f"ln {scale.name}" if scale.low == 0 else scale.name
        heading = wording.heading(self._model, self.data, "regression")
        return [heading, f"{subject} is linear in: {self.formula}"]

    @property
    def _notes(self) -> list[str]:
        whole = [
            f"Taken together, the levels of {name} have p {p_value_text(test.p_value, '= ')}."
            for name, test in self.tests.items()
            if test.df > 1
        ]
        checks = " ".join(check.finding for check in self.checks.values())
        return [f"log-likelihood {self.loglik:.6f}", " ".join([SIGN, *whole]), checks]

    @property
    def _limit_words(self) -> str:
        assert self._limit is not None
        name, power = next(iter(asdict(self._centre._life).items()))  # type: ignore[call-overload]
        caution = self._limit.caution.format(sigma="the scale at its condition")
        return (
            f"{wording.limit_finding(self._centre)} the results are those of that limit, with "
            f"{name} = {text.number(power)}. There are no standard errors, and p-values are rough, "
            f"but profile bounds hold. {caution}"
        )

    @property
    def _model(self) -> Model:
        return self._centre._model

    @property
    def _limit(self) -> Limit | None:
        return self._centre._limit

    @property
    def _cautions(self) -> list[str]:
        return self._centre._cautions

    @property
    def _estimates(self) -> dict[str, float]:
        return self.coefficients | self.params

    @property
    def _estimated(self) -> int:
        return len(self._estimates) - len(self.fixed)

    @cached_property
    def _targets(self) -> dict[str, Coefficient]:
        design, names = self._design, self._frame.coding.names
        target = partial(Coefficient, design=design, model=self._model)
        where, log_factor = design.place(Matrix(np.zeros((len(names), 1)), np.zeros(1)))
        shift = log_factor + float(np.log(self._centre._facts.origin[0]))
        terms = {name: target(direction=row) for name, row in zip(names, design.back, strict=True)}
        return {INTERCEPT: target(direction=where, shift=shift)} | terms

    def _parameter_intervals(self, request: Request) -> dict[str, Interval]:
        shapes = {p.name: Estimand(parameter=p) for p in self._model.free if p.role != "scale"}
        targets = self._targets | shapes
        return {
            name: self._centre._interval(value, [targets[name]] if name in targets else [], request)
            for name, value in self._estimates.items()
        }

    def _test(self, name: str, columns: list[int]) -> RatioTest:
        without = self._design.holding(self._design.back[columns], np.zeros(len(columns)))
        gain = self.loglik - highest_loglik(without, self._model)
        return RatioTest.of(f"without {name}", "the formula", gain, len(columns))

    def _log_lives(self, matrix: Matrix) -> Floats:
        """Relative to that at the centre of the data."""
        slopes, centre = np.array(list(self.coefficients.values())[1:]), self._design.centre
        return np.asarray(slopes @ (matrix.columns - centre.columns) + matrix.known - centre.known)

    def _factors(self, there: Matrix) -> Iterator[tuple[dict[str, Any], float]]:
        firsts = self._frame.groups[0]
        ratios = np.exp(self._log_lives(there) - self._log_lives(self._frame.matrix.take(firsts)))
        return zip(map(self._frame.condition, firsts), ratios.tolist(), strict=True)


def _scales(model: Model) -> list[Any]:
    return [each for each in model.parameters if each.role == "scale"]
