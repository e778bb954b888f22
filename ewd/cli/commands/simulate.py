"""`ewd simulate`."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

import ewd
from ewd.cli import options, output
from ewd.output.files import replacing


def _several(purpose: str) -> Any:
    return options.takes("LIST", f"{purpose}: one or more, as in a,b,c.")


def simulate(
    alpha: Annotated[list[str], _several("The true alpha")],
    beta: Annotated[list[str], _several("The true beta")],
    n: Annotated[list[str], _several("Units in a test")],
    sigma: Annotated[list[str] | None, _several("The true sigma (default 1)")] = None,
    censoring: Annotated[list[str] | None, _several("The share left running (default 0)")] = None,
    samples: Annotated[int, typer.Option(help="Tests to simulate for each setting.")] = 1000,
    interval: Annotated[
        list[str] | None, _several("wald, profile (the default two), bootstrap, posterior or none")
    ] = None,
    level: options.Level = 0.95,
    quantile: Annotated[list[str] | None, _several("The quantile (default 0.1, B10)")] = None,
    model: options.Case = "ewd",
    parameters: Annotated[bool, typer.Option(help="Study them too, or only quantiles.")] = True,
    timed: Annotated[bool, typer.Option("--timed", help="Stop at a set time: type I.")] = False,
    resamples: options.Resamples = 199,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    csv: Annotated[Path | None, typer.Option(help="Also write CSV here; - prints only it.")] = None,
    as_json: output.AsJson = False,
) -> None:
    """Measure bias, spread, limit fits and coverage by Monte Carlo."""
    output.check_tables(as_json, csv=csv)
    methods = [method for method in options.items(interval or ["wald,profile"]) if method != "none"]
    with replacing(csv) if csv and csv != output.SCREEN else nullcontext() as scratch:
        study = ewd.simulate(
            options.items(alpha),
            options.items(beta),
            options.items(sigma or ["1"]),
            options.items(n),
            options.items(censoring or ["0"]),
            samples=samples,
            intervals=methods,
            level=level,
            quantile=options.items(quantile or ["0.1"]),
            model=model,
            parameters=parameters,
            scheme="type I" if timed else "type II",
            resamples=resamples,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
        )
        if scratch:
            scratch.write_text(study.to_csv(), encoding="utf-8")
    words = study.to_csv().rstrip() if csv == output.SCREEN else study
    output.answer(words, {"level": study.level, "rows": study.rows}, as_json)
