"""The options that say what to fit, and what to bound."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ewd
from ewd import arguments, combinations
from ewd.cli import groups as each_group
from ewd.cli import options
from ewd.cli.data_options import DataSource
from ewd.cli.options import takes
from ewd.families.choice import chosen
from ewd.inference.results import METHODS, Request
from ewd.models.builtin import MODELS
from ewd.studies.summary import Questions, Summary

if TYPE_CHECKING:
    from ewd.regression.formulas.frame import Frame

Formula = Annotated[
    str | None, takes("TERMS", 'Let life depend on columns, as in "arrhenius(temp_c)".')
]
DropBlank = Annotated[
    bool, typer.Option("--drop-blank", help="Leave out rows that lack a value for --formula.")
]


@dataclass(frozen=True)
class Analysis:
    model: Annotated[str | None, takes("NAME", f"{options.ANY_MODEL_HELP} Default: ewd.")] = None
    fix: options.Fix = None
    threshold: Annotated[
        bool, typer.Option("--threshold", help="Estimate a time before which nothing fails.")
    ] = False
    formula: Formula = None
    use: Annotated[
        list[str] | None, takes("NAME=VALUE", "With --formula, a condition of use. Repeatable.")
    ] = None
    drop_blank: DropBlank = False
    quantile: options.Quantiles = None
    at: Annotated[
        list[str] | None,
        takes("TIME", "Add the reliability then. Repeatable. With --cdf, also a start: k=3,s=2."),
    ] = None
    given: Annotated[float | None, takes("AGE", "For units that have survived to AGE.")] = None
    forecast: Annotated[
        float | None, takes("PERIOD", "Predict the failures among the units still running.")
    ] = None
    level: options.Level = 0.95
    interval: Annotated[str, typer.Option(help=f"{', '.join(METHODS)} or none.")] = "profile"
    side: options.Side = "both"
    resamples: options.Resamples = 999
    seed: options.Seed = 0
    jobs: options.Jobs = 1
    scheduler: options.Scheduler = None

    @property
    def request(self) -> Request | None:
        is_wanted = arguments.choice(self.interval, [*METHODS, "none"], "--interval") != "none"
        how = self.resamples, self.seed, self.jobs, self.scheduler
        # Made in any case, so that a senseless --level or --side is refused.
        request = Request(self.level, self.interval if is_wanted else "profile", self.side, *how)
        return request if is_wanted else None

    def results(
        self, source: DataSource, family: ewd.Family | None, method: str = "profile"
    ) -> dict[str | None, Any]:
        """For each group: its summary, its bare fit, or the reason that it has neither."""
        start: dict[str, Any] = options.assignments([a for a in self.at or [] if "=" in a], "--at")
        fixed: dict[str, Any] = options.assignments(self.fix, "--fix")
        times = tuple(_time(each) for each in self.at or [] if "=" not in each)
        asked = Questions(tuple(self.quantile or ()), times, self.given, self.forecast)
        model, request = family or self.model or "ewd", self.request
        if start and isinstance(model, str) and model in MODELS:
            raise ewd.InputError(f"--at names {min(start)!r}; give a time, or a start with --cdf")
        if family is not None and self.model is not None:
            raise ewd.InputError("--model does not apply with --cdf; leave it out")
        if request is None and (asked != Questions() or self.use):
            raise ewd.InputError(
                "lives and forecasts come with intervals; leave out --interval none"
            )
        if self.formula is None and self.use:
            raise ewd.InputError("--use is a condition for --formula; give that too")
        if (frame := read_frame(source, self.formula, self.drop_blank)) is not None:
            from ewd.regression.result import Regression
            from ewd.regression.solution import Solution
            from ewd.studies.regression_summary import RegressionSummary

            if self.threshold:
                combinations.THRESHOLD_FIT.check(has_formula=True)
            if arguments.choice(method, ("profile", "backfit"), "method") == "backfit":
                combinations.BACKFIT.check(has_formula=True)
            fit = Regression(Solution.of(frame, chosen(model), fixed))
            return {None: RegressionSummary.of(fit, request, asked, self._uses) if request else fit}

        def answer(data: ewd.LifeData) -> Any:
            fit = ewd.fit(data, model, fixed, method, start=start or None, threshold=self.threshold)
            return Summary.of(fit, request, asked) if request else fit

        return each_group.for_each(source.groups(), answer)

    @property
    def _uses(self) -> list[dict[str, str]]:
        """A name that comes again starts another condition."""
        uses: list[dict[str, str]] = []
        # A label may hold a comma, as in "Acme, Inc.", so only one before a NAME= separates.
        for item in options.items(self.use, separator=",(?=[^,]*=)"):
            name, value = map(_unquoted, options.assignment(item, "--use"))
            if not uses or name in uses[-1]:
                uses.append({})
            uses[-1][name] = value
        return uses


GivenAnalysis = Annotated[Analysis, options.Group(Analysis)]


def read_frame(source: DataSource, formula: str | None, drop_blank: bool) -> Frame | None:
    if formula is None:
        if drop_blank:
            raise ewd.InputError("--drop-blank is for the columns of --formula; give that too")
        return None
    from ewd.regression.formulas import formula as formulas
    from ewd.regression.formulas.frame import Frame

    terms = formulas.Formula.read(formula)
    return Frame.of(terms, *source.with_covariates(terms.columns, drop_blank))


def _unquoted(written: str) -> str:
    is_quoted = len(written) > 2 and written[0] == written[-1] and written[0] in "`'\""
    return written[1:-1] if is_quoted else written


def _time(written: str) -> float:
    try:
        return float(written)
    except ValueError:
        raise ewd.InputError(f"--at is {written!r}; give a time such as 1000.5") from None
