"""Test a regression's two assumptions, where units were tested together at a few conditions.

With few failures at each, plain likelihood-ratio tests reject far too often. Both are corrected as
Bartlett's are for normal data, counting failures.
"""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats, Indices
from ewd.data.life_data import LifeData
from ewd.errors import ConvergenceError, InputError
from ewd.fitting.estimation import attempt
from ewd.fitting.result import Fit
from ewd.inference.ratio_tests import SIGNIFICANCE, RatioTest, p_value_text
from ewd.models.builtin import MODELS
from ewd.models.model import Model
from ewd.regression.coding import Matrix
from ewd.regression.design import Design
from ewd.regression.estimation import fit_design

MOST_CONDITIONS = 50
FEWEST_UNITS = 3  # at a condition, on average


@dataclass(frozen=True)
class Check:
    """A test, or None where the data allow none; `finding` says which, in words."""

    test: RatioTest | None
    finding: str

    @property
    def fails(self) -> bool:
        return self.test is not None and self.test.p_value < SIGNIFICANCE


@dataclass(frozen=True)
class Groups:
    """`group` numbers each row's condition."""

    data: LifeData
    matrix: Matrix
    group: Indices

    def relation(self, model: Model) -> Check:
        """Against a separate scale for each condition that has one."""
        subject = "The relation"
        if why := self._too_many():
            return Check(None, f"{subject} was not tested: {why}.")
        has_lasted = np.bincount(self.group, self.data.counts * (self.data.lower > 0)) > 0
        usable = np.flatnonzero((self._failures > 0) & has_lasted)
        rows, count = np.isin(self.group, usable), len(self.matrix.columns)
        if (df := len(usable) - 1 - count) < 1:
            why = "it has a coefficient for every condition with failures"
            return Check(None, f"{subject} was not tested: {why}.")
        try:
            related = _fitted(self.data._rows(rows), self.matrix.take(rows), model)
            gain = self._separate_scales(usable, model).loglik - related.loglik
        except (InputError, ConvergenceError):
            return Check(None, f"{subject} was not tested: too few units failed at each condition.")
        failures = self._failures[usable].sum()
        inflation = failures / max(failures - len(usable) + df / 2 - 1, 1)
        inflation = inflation if len(model.free) > 1 else 1
        test = RatioTest.of("the relation", "a scale for each condition", gain, df, inflation)
        return _verdict(subject, test, f"the {len(usable)} conditions with failures")

    def common_shape(self, model: Model) -> Check:
        """Against a separate fit of each condition that has one."""
        subject = "A common shape"
        if why := self._too_many() or (len(model.free) < 2 and "the model has none to estimate"):
            return Check(None, f"{subject} was not tested: {why}.")
        usable = np.flatnonzero(self._failures > 1)
        fits = attempt([self.data._rows(self.group == each) for each in usable], model)
        apart = {i: fit for i, fit in zip(usable, fits, strict=True) if isinstance(fit, Fit)}
        if len(model.free) > 2 and not (len(apart) > 1 and all(f._is_peak for f in apart.values())):
            # At a limit the chi-square law does not hold.
            under = self.common_shape(MODELS["weibull"])
            return Check(under.test, under.finding.replace(subject, "A common Weibull shape"))
        try:
            together = (
                self._separate_scales(np.array(list(apart)), model) if len(apart) > 1 else None
            )
        except (InputError, ConvergenceError):
            together = None
        if together is None:
            return Check(
                None, f"{subject} was not tested: under two conditions have their own fit."
            )
        gain = sum(fit.loglik for fit in apart.values()) - together.loglik
        df = (len(apart) - 1) * (len(model.free) - 1)
        inflation = float(np.mean([_shape_inflation(fit.data) for fit in apart.values()]))
        test = RatioTest.of("a common shape", "a fit for each condition", gain, df, inflation)
        return _verdict(subject, test, f"the {len(apart)} conditions that have one")

    @property
    def _failures(self) -> Floats:
        return np.bincount(self.group, self.data.counts * self.data.failed).astype(float)

    def _too_many(self) -> str | None:
        conditions = self.group.max() + 1
        if conditions == 1:
            return "there is only one condition"
        is_scattered = conditions > min(MOST_CONDITIONS, self.data.n / FEWEST_UNITS)
        return "the units were not tested together at a few conditions" if is_scattered else None

    def _separate_scales(self, groups: Indices, model: Model) -> Fit:
        rows = np.isin(self.group, groups)
        indicators = (self.group[rows] == groups[1:, None]).astype(float)
        return _fitted(self.data._rows(rows), Matrix(indicators, np.zeros(rows.sum())), model)


def _fitted(data: LifeData, matrix: Matrix, model: Model) -> Fit:
    names = [""] * len(matrix.columns)
    return fit_design(Design.of(data, matrix, names), model, names)[1]


def _shape_inflation(data: LifeData) -> float:
    """The scale uses up one failure, unless a later survivor marks the end of the test."""
    is_timed = data.lower.max() > data.lower[data.failed].max()
    spare = data.failures - 1 + bool(is_timed)
    return data.failures / spare * (1 + 1 / (4 * spare))


def _verdict(subject: str, test: RatioTest, where: str) -> Check:
    verdict = "is rejected" if test.p_value < SIGNIFICANCE else "is not rejected"
    figures = f"p {p_value_text(test.p_value, '= ')}, {test.df} df, on {where}"
    return Check(test, f"{subject} {verdict} against {test.fuller} ({figures}).")
