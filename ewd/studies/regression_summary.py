"""A regression with the intervals that people act on."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from ewd.errors import ConvergenceError, InputError, NoEstimateError
from ewd.inference.results import Interval, Request, caption
from ewd.output import text
from ewd.studies.summary import Lives, Questions, bounds_dict, cells, possible

if TYPE_CHECKING:
    from ewd.regression.prediction import Prediction
    from ewd.regression.result import Regression

MOST_ROWS_UNASKED = 50_000  # past this, the posterior takes too long to be added by default

Table = list[list[str]]


@dataclass(frozen=True)
class Use:
    """The answers at one condition, by one method. `factors` are for each listed condition."""

    prediction: "Prediction"
    lives: Lives
    factors: list[Interval]

    @classmethod
    def of(cls, prediction: "Prediction", request: Request, asked: Questions) -> Self:
        how = asdict(request)
        factors = [prediction.acceleration_factor(each, **how) for each in prediction._listed]
        return cls(prediction, Lives.of(prediction, request, asked), factors)

    def factor_rows(self) -> Table:
        pairs = zip(self.prediction._listed, self.factors, strict=True)
        return [[text.condition(tested), *cells(factor, text.number)] for tested, factor in pairs]

    def notes(self) -> list[str]:
        notes = self.lives.notes()
        if (ends := self.prediction._equally_likely) and self.lives.b10.method != "posterior":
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
        for listed, factor in zip(found["acceleration"] or [], self.factors, strict=False):
            listed |= {"factor": factor.estimate, "low": factor.low, "high": factor.high}
        return found


@dataclass(frozen=True)
class RegressionSummary:
    """Where there is a `doubt` of these bounds, `posterior` has the same answers by that method."""

    fit: "Regression"
    parameters: dict[str, Interval]
    uses: list[Use]
    doubt: str | None = None
    posterior: "RegressionSummary | None" = None

    @classmethod
    def of(
        cls,
        fit: "Regression",
        request: Request,
        asked: Questions,
        uses: Sequence[Mapping[str, Any]],
    ) -> "RegressionSummary":
        from ewd.regression.wording import profile_doubt

        if asked.horizon is not None:
            raise InputError("--forecast is not supported with --formula; leave out one of them")
        predictions = [fit.at(each) for each in uses or [{}] * (not fit._frame.columns)]
        if asked != Questions() and not predictions:
            raise InputError("with --formula, lives are those at a condition; give it with --use")

        def by(request: Request) -> RegressionSummary:
            answers = [Use.of(each, request, asked) for each in predictions]
            return cls(fit, fit._parameter_intervals(request), answers)

        summary = by(request := possible(request, fit._centre))
        if request.method == "posterior" or not (doubt := profile_doubt(fit._solution, request)):
            return summary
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

    def tables(self) -> list[Table]:
        """Of the coefficients and the shapes."""
        tables = [self.fit._rows(self.parameters)]
        if self.posterior:
            free = (
                item for item in self.posterior.parameters.items() if item[0] not in self.fit.fixed
            )
            rows = [[name, *cells(each, text.number)] for name, each in free]
            tables.append([["", "posterior", "low", "high"], *rows])
        return tables

    def use_tables(self, index: int, title: str) -> list[Table]:
        """The lives and any acceleration factors at one condition, with the posterior's beside."""
        own = self.uses[index]
        lives = [[title, "estimate", "low", "high"], *own.lives.rows()]
        factors = [["tested at", "acceleration", "low", "high"], *own.factor_rows()]
        if self.posterior:
            other, heading = self.posterior.uses[index], ["", "posterior", "low", "high"]
            lives = _beside(lives, [heading, *other.lives.rows()])
            factors = _beside(factors, [heading, *other.factor_rows()])
        return [lives, factors] if own.factors else [lives]

    def use_notes(self, index: int) -> list[str]:
        error = self.trusted.uses[index].error
        numerical = f"The posterior's lives have a numerical error of about {100 * error:.2g}%."
        return [*self.uses[index].notes(), *[numerical] * (error > 1e-4)]

    def to_dict(self) -> dict[str, Any]:
        posterior = self.posterior and self.posterior._answers() | {
            "medians": {name: each.estimate for name, each in self.posterior.parameters.items()}
        }
        return self.fit.to_dict() | self._answers() | {"doubt": self.doubt, "posterior": posterior}

    def __str__(self) -> str:
        main, *others = map(text.table, self.tables())
        blocks = [text.paragraph(self.doubt)] if self.doubt else []
        blocks += others
        for index, use in enumerate(self.uses):
            lives, *factors = map(text.table, self.use_tables(index, use.prediction._title))
            notes = filter(None, [*self.use_notes(index), use.prediction.extrapolation])
            blocks += ["\n".join([lives, *map(text.paragraph, notes)]), *factors]
        blocks += [] if self.uses else ["Add --use NAME=VALUE for the lives at a condition."]
        return self.fit._describe(f"{main}\n{self.caption}", *blocks)

    def _answers(self) -> dict[str, Any]:
        return bounds_dict(self.parameters) | {"use": [use.to_dict() for use in self.uses]}


def _beside(left: Table, right: Table) -> Table:
    return [[*row, *more[1:]] for row, more in zip(left, right, strict=True)]
