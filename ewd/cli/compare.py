"""`ewd compare`."""

from typing import Annotated

import typer

import ewd
from ewd.cli import groups as each_group
from ewd.cli import options, output
from ewd.cli.data_options import DataSource, reads_life_data

_RESAMPLES = "For goodness of fit; 0 skips it. Default: 199, up to 5,000 units."


@reads_life_data
def compare(
    source: DataSource,
    resamples: Annotated[int | None, typer.Option(help=_RESAMPLES)] = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    as_json: output.AsJson = False,
) -> None:
    """Fit the six models, and say whether plain Weibull is enough."""
    results = each_group.for_each(
        source.groups(), lambda data: ewd.compare(data, resamples, seed, jobs, scheduler)
    )
    each_group.show(results, as_json)
