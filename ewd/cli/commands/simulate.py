"""`ewd simulate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import ewd
from ewd.cli import family_options, options, output
from ewd.models.builtin import CASES
from ewd.studies.study import latex_table


def _several(purpose: str) -> Any:
    return options.takes("LIST", f"{purpose}: one or more, as in a,b,c.")


def simulate(
    n: Annotated[list[str], _several("Units in a test")],
    alpha: Annotated[list[str] | None, _several("The true alpha")] = None,
    beta: Annotated[list[str] | None, _several("The true beta")] = None,
    sigma: Annotated[list[str] | None, _several("The true sigma (for the ewd, default 1)")] = None,
    at: Annotated[
        list[str] | None, options.takes("k=1,3,s=2", "True values by name: one or more of each.")
    ] = None,
    censoring: Annotated[list[str] | None, _several("The share left running (default 0)")] = None,
    samples: Annotated[int, typer.Option(help="Tests to simulate for each setting.")] = 1000,
    interval: Annotated[
        list[str] | None, _several("wald, profile (the default two), bootstrap, posterior or none")
    ] = None,
    level: options.Level = 0.95,
    quantile: Annotated[list[str] | None, _several("The quantile (default 0.1, B10)")] = None,
    model: family_options.Named = None,
    fix: options.Fix = None,
    family: family_options.GivenFamily = None,
    parameters: Annotated[bool, typer.Option(help="Study them too, or only quantiles.")] = True,
    timed: Annotated[bool, typer.Option("--timed", help="Stop at a set time: type I.")] = False,
    resamples: options.Resamples = 199,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    csv: Annotated[Path | None, typer.Option(help="Also write CSV here; - prints only it.")] = None,
    latex: Annotated[Path | None, typer.Option(help="The same, for a LaTeX table.")] = None,
    as_json: output.AsJson = False,
) -> None:
    """Measure bias, mean squared error, limit fits and coverage by Monte Carlo."""
    output.check_tables(as_json, csv=csv, latex=latex)
    methods = [method for method in options.items(interval or ["wald,profile"]) if method != "none"]
    fitted, fixed = family_options.model_or_own(family, model), options.assignments(fix, "--fix")
    values = _true_values(at)
    if fitted in [each.name for each in CASES] and "sigma" not in {*values, *fixed}:
        sigma = sigma or ["1"]
    study = ewd.simulate(
        options.items(alpha) or None,
        options.items(beta) or None,
        options.items(sigma) or None,
        options.items(n),
        options.items(censoring or ["0"]),
        samples=samples,
        intervals=methods,
        level=level,
        quantile=options.items(quantile or ["0.1"]),
        model=fitted,
        at=values,
        fixed=fixed,
        parameters=parameters,
        scheme="type I" if timed else "type II",
        resamples=resamples,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
    )
    if csv:
        output.deliver(study.to_csv(), csv)
    if latex:
        output.deliver(latex_table(study), latex)
    if output.SCREEN not in (csv, latex):
        output.answer(study, {"level": study.level, "rows": study.rows}, as_json)


def _true_values(at: list[str] | None) -> dict[str, list[str]]:
    """A value with no name is another for the name before it."""
    values: dict[str, list[str]] = {}
    name = ""
    for item in options.items(at):
        name, value = (name, item) if name and "=" not in item else options.assignment(item, "--at")
        values.setdefault(name, []).append(value)
    return values
