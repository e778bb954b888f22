"""`ewd fit`."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

import ewd
from ewd import arguments
from ewd.cli import groups as each_group
from ewd.cli import options, output
from ewd.cli.data_options import Groups, reads_life_data
from ewd.inference.results import METHODS, Request
from ewd.studies.summary import Summary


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
    groups: Groups,
    model: options.Model = "ewd",
    fix: options.Fix = None,
    quantile: options.Quantiles = None,
    at: options.Times = None,
    level: options.Level = 0.95,
    interval: Annotated[str, typer.Option(help="profile, wald, bootstrap or none.")] = "profile",
    side: options.Side = "both",
    resamples: options.Resamples = 999,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    method: Annotated[str, typer.Option(help="profile, or the paper's backfit.")] = "profile",
    digits: Annotated[int | None, typer.Option(help="Polish the estimates to N digits.")] = None,
    as_json: output.AsJson = False,
) -> None:
    """Fit a model by maximum likelihood, with intervals, B10 and the median life."""
    request = None
    if arguments.choice(interval, [*METHODS, "none"], "--interval") != "none":
        request = Request(level, interval, side, resamples, seed, jobs, scheduler)
    elif quantile or at:
        raise ewd.InputError("--quantile and --at come with intervals; leave out --interval none")

    def answer(data: ewd.LifeData) -> Any:
        fitted = ewd.fit(data, model, options.fixed_values(fix), method)
        result = Summary.of(fitted, request, quantile or (), at or ()) if request else fitted
        return result if digits is None else _WithDigits(result, fitted.polish(digits))

    each_group.show(each_group.for_each(groups, answer), as_json)
