"""`ewd fit`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import typer

import ewd
from ewd import arguments
from ewd.cli import family_options, options, output
from ewd.cli import groups as each_group
from ewd.cli.data_options import DataSource, reads_life_data
from ewd.inference.results import METHODS, Request
from ewd.studies.summary import Summary

BUILT_IN_ONLY = "model quantile level interval side resamples seed jobs scheduler method digits"


@dataclass(frozen=True)
class _WithDigits:
    result: ewd.Fit | Summary
    polished: Any

    def to_dict(self) -> dict[str, Any]:
        return self.result.to_dict() | {"polished": self.polished.to_dict()}

    def __str__(self) -> str:
        return f"{self.result}\n\n{self.polished}"


@reads_life_data
def fit(
    source: DataSource,
    context: typer.Context,
    model: options.Model = "ewd",
    fix: options.Fix = None,
    quantile: options.Quantiles = None,
    at: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TIME",
            help="Add the reliability then. Repeatable. With --cdf, the start, as in k=3,s=2.",
        ),
    ] = None,
    level: options.Level = 0.95,
    interval: Annotated[str, typer.Option(help="profile, wald, bootstrap or none.")] = "profile",
    side: options.Side = "both",
    resamples: options.Resamples = 999,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    method: Annotated[str, typer.Option(help="profile, or the paper's backfit.")] = "profile",
    digits: Annotated[int | None, typer.Option(help="Polish the estimates to N digits.")] = None,
    cdf: family_options.Cdf = None,
    real: family_options.Real = None,
    as_json: output.AsJson = False,
) -> None:
    """Fit a model by maximum likelihood, with intervals, B10 and the median life."""
    groups = source.groups()
    if cdf is not None:
        family_options.refuse(context, BUILT_IN_ONLY, "with --cdf")
        return each_group.show(each_group.for_each(groups, _climber(cdf, real, at, fix)), as_json)
    family_options.refuse(context, "real", "without --cdf")
    request, times = None, list(map(_time, at or []))
    if arguments.choice(interval, [*METHODS, "none"], "--interval") != "none":
        request = Request(level, interval, side, resamples, seed, jobs, scheduler)
    elif quantile or at:
        raise ewd.InputError("--quantile and --at come with intervals; leave out --interval none")

    def answer(data: ewd.LifeData) -> Any:
        fitted = ewd.fit(data, model, options.fixed_values(fix), method)
        result = Summary.of(fitted, request, quantile or (), times) if request else fitted
        return result if digits is None else _WithDigits(result, fitted.polish(digits))

    each_group.show(each_group.for_each(groups, answer), as_json)


def _climber(
    cdf: str, real: list[str] | None, at: list[str] | None, fix: list[str] | None
) -> Callable[[ewd.LifeData], Any]:
    start, fixed = family_options.assignments(at, "--at"), family_options.assignments(fix, "--fix")
    derived = family_options.derived(cdf, real, start | fixed)
    return lambda data: derived.fit(data, start, fixed)


def _time(written: str) -> float:
    try:
        return float(written)
    except ValueError:
        remedy = "a time, or a start with --cdf" if "=" in written else "a time such as 1000.5"
        raise ewd.InputError(f"--at is {written!r}; give {remedy}") from None
