"""`ewd plan`."""

from pathlib import Path
from typing import Annotated

import typer

import ewd
from ewd.cli import family_options, options, output
from ewd.output import figures
from ewd.planning.plans import FRACTIONS


def plan(
    alpha: Annotated[float | None, typer.Option(help="The planning value of alpha.")] = None,
    beta: Annotated[float | None, typer.Option(help="The planning value of beta.")] = None,
    sigma: Annotated[float | None, typer.Option(help="The planning value of sigma.")] = None,
    at: family_options.At = None,
    target: Annotated[str, typer.Option(help="A parameter, or a quantile such as B10.")] = "B10",
    factor: Annotated[float, typer.Option(help="Estimate it within this factor.")] = 1.5,
    level: Annotated[float, typer.Option(help="With this confidence.")] = 0.95,
    p: Annotated[
        str, options.takes("FRACTIONS", "The fractions of units left to fail.")
    ] = ",".join(map(str, FRACTIONS)),
    model: family_options.Named = None,
    fix: options.Fix = None,
    family: family_options.GivenFamily = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the table: .png, .svg or .pdf.")] = None,
    as_json: output.AsJson = False,
) -> None:
    """Find the units, failures and time that a life test needs."""
    fractions, fixed = p.split(","), options.assignments(fix, "--fix")
    result = ewd.plan(
        alpha,
        beta,
        sigma,
        fractions,
        target=target,
        factor=factor,
        level=level,
        model=family_options.model_or_own(family, model),
        at=options.assignments(at, "--at"),
        fixed=fixed,
    )
    if plot:
        figures.save(result.figure(), plot)
    output.answer(result, result.to_dict(), as_json)
