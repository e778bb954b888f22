"""`ewd report`."""

from pathlib import Path
from typing import Annotated

import typer

import ewd
from ewd.cli import groups as each_group
from ewd.cli import options, output
from ewd.cli.data_options import DataSource, reads_life_data
from ewd.inference.results import Request
from ewd.output.files import replacing
from ewd.studies.summary import Summary


@reads_life_data
def report(
    source: DataSource,
    out: Annotated[Path, typer.Option("--out", "-o", help="The page to write.")] = Path(
        "report.html"
    ),
    model: options.Model = "ewd",
    fix: options.Fix = None,
    quantile: options.Quantiles = None,
    at: options.Times = None,
    level: options.Level = 0.95,
    interval: options.IntervalMethod = "profile",
    side: options.Side = "both",
    resamples: options.Resamples = 999,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
) -> None:
    """Write one self-contained page: conclusion, estimates, comparison and plots."""
    from ewd.report.page import render

    groups = source.groups()
    if out.suffix.lower() not in (".html", ".htm"):
        raise ewd.InputError(f"{out} might be a data file; give the report a name ending in .html")
    request = Request(level, interval, side, resamples, seed, jobs, scheduler)

    def summarise(data: ewd.LifeData) -> Summary:
        fitted = ewd.fit(data, model, options.fixed_values(fix))
        return Summary.of(fitted, request, quantile or (), at or ())

    with replacing(out) as scratch:
        summaries = each_group.for_each(groups, summarise)
        scratch.write_text(render(summaries, request), encoding="utf-8")
    output.show(f"Wrote {out}")
    each_group.require_all(summaries)
