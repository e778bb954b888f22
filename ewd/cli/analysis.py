"""The options that `ewd fit` and `ewd report` share: what to fit, and what to bound."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

import ewd
from ewd import arguments
from ewd.cli import options
from ewd.inference.results import METHODS, Request
from ewd.studies.summary import Questions, Summary

_AT = "Add the reliability then. Repeatable. With --cdf, also a start, as in k=3,s=2."


@dataclass(frozen=True)
class Analysis:
    model: Annotated[str | None, typer.Option(help=f"{options.MODEL_HELP} Default: ewd.")] = None
    fix: options.Fix = None
    threshold: Annotated[
        bool, typer.Option("--threshold", help="Estimate a time before which nothing fails.")
    ] = False
    quantile: options.Quantiles = None
    at: Annotated[list[str] | None, typer.Option(metavar="TIME", help=_AT)] = None
    level: options.Level = 0.95
    interval: Annotated[str, typer.Option(help=f"{', '.join(METHODS)} or none.")] = "profile"
    side: options.Side = "both"
    resamples: options.Resamples = 999
    seed: options.Seed = 0
    jobs: options.Jobs = 1
    scheduler: options.Scheduler = None

    @property
    def request(self) -> Request | None:
        if arguments.choice(self.interval, [*METHODS, "none"], "--interval") == "none":
            return None
        how = self.resamples, self.seed, self.jobs, self.scheduler
        return Request(self.level, self.interval, self.side, *how)

    @property
    def questions(self) -> Questions:
        times = [_time(each) for each in self.at or [] if "=" not in each]
        questions = Questions(tuple(self.quantile or ()), tuple(times))
        if self.request is None and questions != Questions():
            raise ewd.InputError(
                "--quantile and --at come with intervals; leave out --interval none"
            )
        return questions

    def fit(
        self, data: ewd.LifeData, family: ewd.Family | None, method: str = "profile"
    ) -> ewd.Fit:
        start: dict[str, Any] = options.assignments([a for a in self.at or [] if "=" in a], "--at")
        if family is None and start:
            raise ewd.InputError(
                f"--at names {next(iter(start))!r}; give a time, or a start with --cdf"
            )
        if family is not None and self.model is not None:
            raise ewd.InputError("--model does not apply with --cdf; leave it out")
        fixed: dict[str, Any] = options.assignments(self.fix, "--fix")
        model = family or self.model or "ewd"
        return ewd.fit(data, model, fixed, method, start=start or None, threshold=self.threshold)

    def summary(self, fit: ewd.Fit) -> Summary | ewd.Fit:
        request, questions = self.request, self.questions
        return Summary.of(fit, request, questions) if request else fit


def _time(written: str) -> float:
    try:
        return float(written)
    except ValueError:
        raise ewd.InputError(f"--at is {written!r}; give a time such as 1000.5") from None
