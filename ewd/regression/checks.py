"""Test a regression's terms, and its two assumptions where units were tested together."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.data.life_data import LifeData
from ewd.data.rows import select_rows
from ewd.errors import ConvergenceError, InputError
from ewd.fitting.fitted import Fitted
from ewd.inference.calibration import FAILURES_A_COEFFICIENT, Hypothesis, Nesting
from ewd.inference.ratio_tests import SIGNIFICANCE, RatioTest, p_value_text
from ewd.models.model import Model
from ewd.regression.design import CentredDesign
from ewd.regression.formulas.coding import Matrix
from ewd.regression.formulas.frame import Frame
from ewd.search.rows.outcomes import Outcomes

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
class Tests:
    """Each term's test is made once, as it may be simulated."""

    frame: Frame
    held: dict[str, float]
    design: CentredDesign
    centre: Fitted
    _made: dict[str, RatioTest] = field(default_factory=dict, init=False)

    @cached_property
    def columns(self) -> dict[str, list[int]]:
        """Those of each coefficient that is estimated, and of each term that has several."""
        coding, held = self.frame.coding, self.held
        singles = {name: [index] for index, name in enumerate(coding.names)}
        several = {term: columns for term, columns in coding.terms.items() if len(columns) > 1}
        return {
            name: columns
            for name, columns in (singles | several).items()
            if not any(coding.names[index] in held for index in columns)
        }

    @cached_property
    def within_interactions(self) -> set[str]:
        """The names among `columns` whose factors are all in a higher-order term too."""
        factors = [{factor for factor, _ in parts} for parts in self.frame.coding.parts]
        return {n for n, own in self.columns.items() if any(factors[own[0]] < f for f in factors)}

    def term(self, name: str) -> RatioTest:
        """That the coefficients of its columns are 0."""
        if name not in self._made:
            self._made[name] = self._term(name, self.columns[name])
        return self._made[name]

    @property
    def shown(self) -> dict[str, RatioTest]:
        """Those that do not depend on another term's reference level."""
        names = (name for name in self.columns if name not in self.within_interactions)
        return {name: self.term(name) for name in names}

    @cached_property
    def checks(self) -> dict[str, Check]:
        return {"relation": self.relation(), "shape": self.common_shape()}

    def relation(self) -> Check:
        """Against a scale for each condition. One with no failures may have an endless life."""
        subject, count = "The relation", len(self._failures)
        df = count - 1 - len(self.design.basis)
        is_saturated = df < 1 and "it has a coefficient for every condition"
        if why := self._why_ungrouped or is_saturated or self._why_scales_fit_exactly():
            return Check(None, f"{subject} was not tested: {why}.")
        nested = Hypothesis("the relation", self._model, self.design.conditions)
        nesting = Nesting(
            self._data, nested, _own_scales(self._data, self._condition, self._model), df
        )
        return self._check(subject, nesting, self._condition, f"the {count} conditions")

    def common_shape(self) -> Check:
        """Against a separate fit of each condition that has one."""
        subject = "A common shape"
        why = self._why_ungrouped or (
            len(self._model.free) < 2 and "the model has none to estimate"
        )
        if why:
            return Check(None, f"{subject} was not tested: {why}.")
        usable = [i for i in range(len(self._failures)) if _has_shape_estimate(self._outcome(i))[0]]
        if len(usable) < 2:
            why = "under two conditions have their own fit"
            return Check(None, f"{subject} was not tested: {why}.")
        rows = np.isin(self._condition, usable)
        data, group = select_rows(self._data, rows), np.searchsorted(usable, self._condition[rows])
        nested = replace(_own_scales(data, group, self._model), name="a common shape")
        alone = nested.conditions._replace(design=None)
        fuller = Hypothesis("a fit for each condition", self._model, alone, parts=group)
        df = (len(usable) - 1) * (len(self._model.free) - 1 - self._model.reaches_limits)
        nesting = Nesting(data, nested, fuller, df, can_be_fitted=_has_shape_estimate)
        return self._check(subject, nesting, group, f"the {len(usable)} conditions that have one")

    @property
    def group(self) -> Indices | None:
        """Each row's condition, if the units were tested together."""
        return None if self._why_ungrouped else self._condition

    def _term(self, name: str, columns: list[int]) -> RatioTest:
        without = self.design.holding(self.design.back[columns], np.zeros(len(columns)))
        nested = Hypothesis(f"without {name}", self._model, without.conditions)
        fuller = Hypothesis("the formula", self._model, self.design.conditions)
        nesting = Nesting(self._data, nested, fuller, len(columns), self.group)
        is_few = fuller.has_few_failures(self._data)
        if self._model.reaches_limits and (is_few or self._is_near_limit):
            return self._run(nesting, is_few)
        return nesting.test(is_few, self.centre.loglik - nested.loglik(self._data))

    def _check(self, subject: str, nesting: Nesting, group: Indices, where: str) -> Check:
        data = nesting.data
        is_few = np.bincount(group, data.counts * data.failed).min() < FAILURES_A_COEFFICIENT
        try:
            test = self._run(replace(nesting, group=group), is_few)
        except (InputError, ConvergenceError):
            return Check(None, f"{subject} was not tested: a fit for the test was not found.")
        verdict = "is rejected" if test.p_value < SIGNIFICANCE else "is not rejected"
        figures = f"p {p_value_text(test.p_value, '= ')} by {test.method}, {test.df} df"
        return Check(test, f"{subject} {verdict} against {test.fuller} ({figures}, on {where}).")

    def _run(self, nesting: Nesting, is_few: bool) -> RatioTest:
        if not self._model.reaches_limits:
            return nesting.test(is_few)
        return nesting.test_at_held_alpha(
            is_few or self._is_near_limit, self.centre.inference.shape
        )

    @property
    def _condition(self) -> Indices:
        return self.frame.groups[1]

    @property
    def _data(self) -> LifeData:
        return self.design.data

    @property
    def _model(self) -> Model:
        return self.centre.model

    @cached_property
    def _is_near_limit(self) -> bool:
        return bool(self.centre.inference.limits_within())

    @cached_property
    def _failures(self) -> Floats:
        return np.bincount(self._condition, self._data.counts * self._data.failed).astype(float)

    @property
    def _why_ungrouped(self) -> str | None:
        if len(self._failures) == 1:
            return "there is only one condition"
        is_scattered = len(self._failures) > min(MOST_CONDITIONS, self._data.n / FEWEST_UNITS)
        return "the units were not tested together at a few conditions" if is_scattered else None

    def _why_scales_fit_exactly(self) -> str | None:
        outcomes = map(self._outcome, range(len(self._failures)))
        is_exact = len(self._model.free) > 1 and not any(_has_spread(each)[0] for each in outcomes)
        return "too few units failed at each condition" if is_exact else None

    def _outcome(self, condition: int) -> Outcomes:
        """What was seen there, with no more units to a row than it takes to tell if it fits."""
        data, rows = self._data, self._condition == condition
        counts = np.minimum(data.counts[rows], 1000).astype(int)
        lower, upper = (
            ends[None, rows].repeat(counts, axis=1) for ends in (data.lower, data.upper)
        )
        return Outcomes(lower, upper, None)


def _own_scales(data: LifeData, group: Indices, model: Model) -> Hypothesis:
    indicators = (group == np.arange(1, group.max() + 1)[:, None]).astype(float)
    design = CentredDesign.of(
        data, Matrix(indicators, np.zeros(len(group))), [""] * len(indicators)
    )
    return Hypothesis("a scale for each condition", model, design.conditions)


def _has_spread(outcomes: Outcomes) -> Mask:
    """Whether some unit outlived another's failure, so that no one instant explains them all."""
    return np.asarray(outcomes.upper.min(axis=1) < outcomes.lower.max(axis=1))


@np.errstate(all="ignore")
def _has_shape_estimate(outcomes: Outcomes) -> Mask:
    lower, upper, failed = outcomes.lower, outcomes.upper, outcomes.upper < np.inf
    # With one inspection a unit, the share found failed must grow with its time.
    seen = np.log(np.where(failed, upper, lower))
    early, late = (np.sum(seen, axis=1, where=own) / own.sum(axis=1) for own in (~failed, failed))
    is_rising = (failed & (lower > 0)).any(axis=1) | (late > early + 1e-9)
    return np.asarray(_has_spread(outcomes) & is_rising & (outcomes.failures > 1))
