"""Likelihood-ratio tests that keep their level with few failures, by a parametric bootstrap.

Resamples are drawn from the simpler model's fit, and censored as the data were. At a held alpha the
statistic's law depends on no parameter for complete and type II data, and little otherwise.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.data.life_data import LifeData
from ewd.data.rows import select_rows
from ewd.data.scheme import censoring_scheme
from ewd.errors import ConvergenceError, InputError
from ewd.inference import ratio_tests
from ewd.inference.bootstrap import censoring
from ewd.inference.bootstrap.censoring import each_unit
from ewd.inference.posterior.draws import median_shape
from ewd.inference.posterior.prior import why_improper
from ewd.inference.ratio_tests import RatioTest
from ewd.models.law import complement
from ewd.models.model import Model
from ewd.search.problem import Problem
from ewd.search.rows.outcomes import Outcomes
from ewd.search.rows.sample import Conditions, prepare

# With fewer failures than these, chi-square can reject over 7.5% of true models.
FAILURES_A_COEFFICIENT = 30
FAILURES_FOR_ALPHA = 50  # more, when it can run to a limit
# Besag and Clifford's sequential rule: resamples so far, and the larger statistics that end it.
STAGES = ((99, 20), (399, 40), (999, 0))
FAR_OUT = 1e-5  # a p-value that more resamples would not bring near any usual level
MOST_WORK = 10_000  # units times coefficients; past it a test takes many seconds
SCAN_COST = 10  # how many times longer it takes where both models have alpha free
TIE = 1e-6  # statistics this close are equal, as inspections often make them
LARGEST_SHAPE = 600.0  # alpha must be a double


@dataclass(frozen=True)
class Hypothesis:
    """A model with its covariates. If it has `parts`, each numbered set of rows is fitted alone."""

    name: str
    model: Model
    conditions: Conditions
    parts: Indices | None = None

    @property
    def coefficients(self) -> int:
        """Of ln(scale), the intercept among them, in each part."""
        return 1 + (0 if self.conditions.design is None else len(self.conditions.design))

    def holding(self, alpha: float) -> "Hypothesis":
        return replace(self, model=self.model.holding({"alpha": alpha}))

    def has_few_failures(self, data: LifeData) -> bool:
        enough = FAILURES_A_COEFFICIENT * self.coefficients
        return data.failures < enough + FAILURES_FOR_ALPHA * self.model.reaches_limits

    @np.errstate(all="ignore")
    def problem(self, data: LifeData) -> Problem:
        return Problem.of([prepare(data, self.conditions)], self.model)

    @np.errstate(all="ignore")
    def loglik(self, data: LifeData) -> float:
        if self.parts is None:
            return float(_suprema(self.problem(data))[0])
        samples = (prepare(select_rows(data, self.parts == each)) for each in np.unique(self.parts))
        return sum(float(_suprema(Problem.of([each], self.model))[0]) for each in samples)

    def logliks(self, outcomes: Outcomes, data: LifeData, guess: Floats) -> Floats:
        """For resamples of `data`, whose rows' ln(scale) are about `guess`."""
        design = self.conditions.design
        if self.parts is None:
            own = Conditions(None if design is None else each_unit(design, data), guess)
            return _suprema(Problem.on(outcomes.batch(own), self.model))
        parts = each_unit(self.parts, data)
        batches = (
            outcomes.of_units(parts == each).batch(Conditions(None, guess[parts == each]))
            for each in np.unique(parts)
        )
        return np.asarray(sum(_suprema(Problem.on(each, self.model)) for each in batches))


@dataclass(frozen=True)
class Nesting:
    """`nested` is `fuller` with `df` parameters held. `group` numbers each row's condition.

    `can_be_fitted` tells the outcomes in which one of the fuller model's parts has an estimate.
    Resamples are drawn from the fit of `source`, which is by default the nested model.
    """

    data: LifeData
    nested: Hypothesis
    fuller: Hypothesis
    df: int
    group: Indices | None = None
    can_be_fitted: Callable[[Outcomes], Mask] | None = None
    source: Hypothesis | None = None

    @np.errstate(all="ignore")
    def test(self, is_simulated: bool, gain: float | None = None) -> RatioTest:
        """`gain` is in log-likelihood, if the two fits have been made."""
        if gain is None:
            gain = self.fuller.loglik(self.data) - self.nested.loglik(self.data)
        if not np.isfinite(gain):
            raise ConvergenceError(f"{self.nested.name} and {self.fuller.name} cannot be compared")
        plain = RatioTest.of(self.nested.name, self.fuller.name, gain, self.df)
        if not is_simulated:
            return plain
        is_quick = self._work * SCAN_COST**self.nested.model.has_free_shape <= MOST_WORK
        if not (is_quick and self.nested.model.law.is_log_concave):
            return replace(plain, method=ratio_tests.ROUGH)
        try:
            return _by_simulation(plain, self._statistics())
        except InputError:  # the censoring cannot be repeated
            return replace(plain, method=ratio_tests.ROUGH)

    @np.errstate(all="ignore")
    def test_at_held_alpha(self, is_simulated: bool, shape: float) -> RatioTest:
        """With alpha free, a fuller model gains most at the power limit, and by no regular law.

        So it is held at its posterior median under the simpler one, for which `shape` is a guess.
        Without a posterior that guess serves, kept away from the limits.
        """
        problem = self.nested.problem(self.data)
        median = np.clip(shape, -1, 3) if why_improper(problem) else median_shape(problem, shape)
        alpha = float(np.exp(min(median, LARGEST_SHAPE)))

        def held_at(own: float) -> RatioTest:
            nested, fuller = self.nested.holding(own), self.fuller.holding(own)
            nesting = replace(self, nested=nested, fuller=fuller, source=self.nested.holding(alpha))
            return replace(nesting.test(is_simulated), held_alpha=own)

        # A small alpha is chosen when the simpler model fits the top rows well, so a statistic
        # at that alpha rejects too seldom. Simulation can calibrate the Weibull's instead.
        can_simulate = is_simulated and self._work <= MOST_WORK
        if can_simulate and alpha < 1 and (test := held_at(1.0)).simulated:
            return test
        return held_at(alpha)

    @property
    def _work(self) -> float:
        return float(self.data.counts.sum() * self.fuller.coefficients)

    def _statistics(self) -> Callable[[int, np.random.Generator], Floats]:
        """A sampler of the statistic, given that a resample has an estimate, as the data do."""
        data, draw, guess = self.data, *self._experiment()
        fewest = min(data.failures, self.fuller.coefficients + 1)

        def statistics(count: int, rng: np.random.Generator) -> Floats:
            outcomes = self._with_every_part(draw, count, rng)
            outcomes = outcomes.take((outcomes.failures >= fewest) & outcomes.lower.any(axis=1))
            if not len(outcomes.lower):
                return np.zeros(0)
            more, less = (h.logliks(outcomes, data, guess) for h in (self.fuller, self.nested))
            return np.asarray(2 * (more - less)[np.isfinite(more - less)].clip(0))

        return statistics

    def _experiment(self) -> tuple[Callable[[int, np.random.Generator], Outcomes], Floats]:
        """A sampler of outcomes under the simpler fit, and each unit's ln(scale) there."""
        data, (design, guess) = self.data, self.nested.conditions
        problem = (self.source or self.nested).problem(data)
        law, point = problem.law, problem.solve().highest
        fitted = guess if design is None else guess - point.effects[:, 0] @ design / point.slope
        log_scales = each_unit(fitted, data) + np.log(problem.batch.facts.origin)
        entry = None if data.entry is None else each_unit(data.entry, data)
        at_entry: Floats = np.array(-np.inf)  # ln of the cumulative hazard at entry
        if entry is not None:
            at_entry = law.log_cumulative_hazard(np.log(entry) - log_scales, point.coordinates)[0]
            at_entry = np.where(entry > 0, at_entry, -np.inf)
        group = np.zeros(len(guess), np.intp) if self.group is None else self.group
        censor = censoring.censoring_by_group(data, group)
        step = None if censoring_scheme(data) == "interval" else censoring.rounding_step(data)

        def draw(count: int, rng: np.random.Generator) -> Outcomes:
            further = np.log(rng.standard_exponential((count, len(log_scales))))
            v = complement(np.logaddexp(at_entry, further))
            times = np.exp(law.log_quantile(v, point.coordinates)[0] + log_scales)
            least = 1e-300 if entry is None else np.nextafter(entry, np.inf)
            lower, upper = censor(times.clip(least, 1e300), rng)
            if step:
                lower = censoring.rounded(lower, step, entry)
                upper = np.where(upper < np.inf, lower, upper)
            return Outcomes(lower, upper, entry)

        return draw, each_unit(fitted, data)

    def _with_every_part(
        self,
        draw: Callable[[int, np.random.Generator], Outcomes],
        count: int,
        rng: np.random.Generator,
    ) -> Outcomes:
        """Each part is drawn again until it can be fitted, since the data's own parts can be."""
        outcomes = draw(count, rng)
        if self.fuller.parts is None or self.can_be_fitted is None:
            return outcomes
        parts = each_unit(self.fuller.parts, self.data)
        for _ in range(20):
            fits = [self.can_be_fitted(outcomes.of_units(parts == i)) for i in np.unique(parts)]
            if (kept := np.transpose(fits)[:, parts]).all():
                break
            lower, upper = np.where(kept, outcomes[:2], draw(count, rng)[:2])
            outcomes = Outcomes(lower, upper, outcomes.entry)
        return outcomes.take(np.all(fits, axis=0))


def _by_simulation(
    plain: RatioTest, statistics: Callable[[int, np.random.Generator], Floats]
) -> RatioTest:
    from scipy.special import chdtrc, chdtri

    # With one seed for all data, its luck would be a bias shared by every test of one design.
    rng = np.random.default_rng(round(1000 * min(plain.statistic, 1e9)))
    drawn, asked = np.zeros(0), 0
    for total, enough in STAGES:
        drawn, asked = np.append(drawn, statistics(total - asked, rng)), total
        if len(drawn) < asked / 5:
            return replace(plain, method=ratio_tests.ROUGH)
        larger = np.count_nonzero(drawn >= plain.statistic - TIE)
        p = (larger + 1) / (len(drawn) + 1)
        # Of the chi-squares that match the simulated mean and upper points, the widest.
        inflations = np.quantile(drawn, [0.9, 0.97]) / chdtri(plain.df, [0.1, 0.03])
        tail = chdtrc(plain.df, plain.statistic / max(1, drawn.mean() / plain.df, *inflations))
        if larger >= enough or (not larger and tail < FAR_OUT):
            break
    method = ratio_tests.SIMULATION
    if not larger and tail < p:
        p, method = tail, ratio_tests.SIMULATED_TAIL
    return replace(plain, p_value=float(p), method=method, simulated=len(drawn))


def _suprema(problem: Problem) -> Floats:
    return np.asarray(problem.solve().highest.value + problem.batch.facts.constant)
