"""A regression with the intervals that people act on."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from ewd import combinations
from ewd.errors import ConvergenceError, InputError, NoEstimateError
from ewd.inference.results import Interval, Request, caption
from ewd.output import text
from ewd.output.view import Block, Cells, Shown, Tabular, View
from ewd.regression import wording
from ewd.regression.prediction import MOST_LISTED, Prediction
from ewd.regression.result import Regression
from ewd.regression.solution import Solution
from ewd.studies.summary import Lives, Questions, bounds_dict, cells, possible

MOST_ROWS_UNASKED = 50_000  # past this, the posterior takes too long to be added by default
POSTERIOR_HEADING = ["", "posterior", "low", "high"]


@dataclass(frozen=True)
class Use:
    """The answers at one condition, by one method. `factors` are by tested condition."""

    prediction: Prediction
    lives: Lives
    factors: list[tuple[str, Interval]]
    equally_likely: list[float] | None

    @classmethod
    def of(
        cls, solution: Solution, prediction: Prediction, request: Request, asked: Questions
    ) -> Self:
        here = prediction.condition
        # Where nearly every unit has its own condition, none is listed.
        is_listed = here and len(solution.frame.groups[0]) <= MOST_LISTED
        factors = [
            (text.condition(tested), prediction.acceleration_factor(tested, **asdict(request)))
            for tested, _ in (prediction.acceleration if is_listed else [])
        ]
        lives = Lives.of(prediction, request, asked)
        return cls(prediction, lives, factors, solution.equally_likely_factors(here))

    @property
    def title(self) -> str:
        condition = self.prediction.condition
        return f"at {text.condition(condition)}" if condition else "for every unit"

    def factor_rows(self) -> Cells:
        return [[tested, *cells(factor, text.number)] for tested, factor in self.factors]

    def notes(self) -> list[str]:
        notes = self.lives.notes()
        if (ends := self.equally_likely) and self.lives.b10.method != "posterior":
            low, high = (text.number(end * self.prediction.distribution.ppf(0.1)) for end in ends)
            notes.append(
                f"Every B10 life from {low} to {high} is equally likely, and other lives vary "
                "with it."
            )
        return notes

    @property
    def error(self) -> float:
        """The largest numerical one in the logarithm of a life, if they are the posterior's."""
        return max(each.error or 0 for each in (self.lives.b10, self.lives.mean))

    def to_dict(self) -> dict[str, Any]:
        found = self.prediction.to_dict() | self.lives.to_dict()
        found["error"] = self.error or None
        for listed, (_, factor) in zip(found["acceleration"] or [], self.factors, strict=False):
            listed |= {"factor": factor.estimate, "low": factor.low, "high": factor.high}
        return found


@dataclass(frozen=True)
class RegressionSummary(Shown):
    """Where there is a `doubt` of these bounds, `posterior` has the same answers by that method."""

    fit: Regression
    parameters: dict[str, Interval]
    uses: list[Use]
    doubt: str | None = None
    posterior: "RegressionSummary | None" = None

    @classmethod
    def of(
        cls,
        fit: Regression,
        request: Request,
        asked: Questions,
        uses: Sequence[Mapping[str, Any]],
    ) -> "RegressionSummary":
        if asked.horizon is not None:
            combinations.FORECAST.check(has_formula=True)
        solution = fit._inner
        predictions = [fit.at(each) for each in uses or [{}] * (not solution.frame.columns)]
        if asked != Questions() and not predictions:
            raise InputError("with --formula, lives are those at a condition; give it with --use")

        def by(request: Request) -> RegressionSummary:
            answers = [Use.of(solution, each, request, asked) for each in predictions]
            return cls(fit, solution.parameter_intervals(request), answers)

        summary = by(request := possible(request, solution.centre))
        if request.method == "posterior" or not (doubt := wording.profile_doubt(solution, request)):
            return summary
        if combinations.POSTERIOR.obstacle(solution.centre.model):
            return replace(summary, doubt=doubt)
        if len(fit.data.lower) > MOST_ROWS_UNASKED:
            return replace(summary, doubt=f"{doubt} --interval posterior is safer, but slow.")
        try:
            posterior = by(replace(request, method="posterior"))
        except (NoEstimateError, ConvergenceError) as error:
            reason = str(error).partition(";")[0]
            return replace(summary, doubt=f"{doubt} There are no better ones, as {reason}.")
        advice = "Prefer the posterior's, which are given too, with its medians."
        return replace(summary, doubt=f"{doubt} {advice}", posterior=posterior)

    @property
    def caption(self) -> str:
        return f"{caption(next(iter(self.parameters.values())))}."

    @property
    def trusted(self) -> "RegressionSummary":
        return self.posterior or self

    def posterior_table(self) -> Tabular | None:
        """Of the coefficients and the shapes."""
        if not self.posterior:
            return None
        rows = [
            [name, *cells(each, text.number)]
            for name, each in self.posterior.parameters.items()
            if name not in self.fit.fixed
        ]
        return Tabular([POSTERIOR_HEADING, *rows])

    def use_tables(self, index: int, title: str, note: str | None) -> list[Tabular]:
        """The lives and any acceleration factors at one condition, with the posterior's beside."""
        own, trusted = self.uses[index], self.trusted.uses[index]
        lives = [[title, "estimate", "low", "high"], *own.lives.rows()]
        factors = [["tested at", "acceleration", "low", "high"], *own.factor_rows()]
        if self.posterior:
            lives = _beside(lives, [POSTERIOR_HEADING, *trusted.lives.rows()])
            factors = _beside(factors, [POSTERIOR_HEADING, *trusted.factor_rows()])
        error = f"The posterior's lives have a numerical error of about {100 * trusted.error:.2g}%."
        notes = [*own.notes(), error if trusted.error > 1e-4 else None, note]
        tables = [Tabular(lives, list(filter(None, notes)))]
        return [*tables, Tabular(factors)] if own.factors else tables

    def to_dict(self) -> dict[str, Any]:
        posterior = self.posterior and _answers(self.posterior) | {
            "medians": {name: each.estimate for name, each in self.posterior.parameters.items()}
        }
        return self.fit.to_dict() | _answers(self) | {"doubt": self.doubt, "posterior": posterior}

    def _view(self) -> View:
        table = Tabular(wording.parameter_rows(self.fit._inner, self.parameters), [self.caption])
        blocks: list[Block] = [table, self.doubt, self.posterior_table()]
        for index, use in enumerate(self.uses):
            blocks += self.use_tables(index, use.title, use.prediction.extrapolation)
        if not self.uses:
            blocks.append("Add --use NAME=VALUE for the lives at a condition.")
        return wording.view(self.fit._inner, *blocks)


def _answers(summary: RegressionSummary) -> dict[str, Any]:
    return bounds_dict(summary.parameters) | {"use": [use.to_dict() for use in summary.uses]}


def _beside(left: Cells, right: Cells) -> Cells:
    return [[*row, *more[1:]] for row, more in zip(left, right, strict=True)]
