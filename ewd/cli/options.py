"""Options that several commands share."""

from typing import Annotated

import typer

from ewd.errors import InputError
from ewd.models import MODELS

Alpha = Annotated[float, typer.Option(help="The outer shape; 1 gives the Weibull.")]
Beta = Annotated[float, typer.Option(help="The Weibull shape.")]
Sigma = Annotated[float, typer.Option(help="The scale, in units of time.")]
Model = Annotated[str, typer.Option(help=f"One of {', '.join(MODELS)}.")]
Fix = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="Hold a parameter, as in beta=2. Repeatable."),
]
Quantiles = Annotated[
    list[float] | None,
    typer.Option(metavar="P", help="Add the time by which a fraction P fails. Repeatable."),
]
Times = Annotated[
    list[float] | None, typer.Option(metavar="TIME", help="Add the reliability then. Repeatable.")
]
Level = Annotated[float, typer.Option(help="The confidence level.")]
IntervalMethod = Annotated[str, typer.Option(help="profile, wald or bootstrap.")]
Side = Annotated[str, typer.Option(help="both, or lower or upper for one-sided bounds.")]
Resamples = Annotated[int, typer.Option(help="How many the bootstrap draws.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same result.")]
Jobs = Annotated[int, typer.Option(help="Processes for long work; -1 for every core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run long work on this Dask cluster.")
]


def items(given: list[str] | None) -> list[str]:
    """The values of an option that may be repeated, or hold several with commas between."""
    return [item.strip() for option in given or [] for item in option.split(",")]


def fixed_values(assignments: list[str] | None) -> dict[str, float]:
    fixed: dict[str, float] = {}
    for assignment in items(assignments):
        name, _, value = (part.strip() for part in assignment.partition("="))
        try:
            number = float(value)
        except ValueError:
            raise InputError(f"cannot read --fix {assignment!r}; write it as beta=2.5") from None
        if fixed.setdefault(name, number) != number:
            raise InputError(f"--fix gives {name} two values; keep one")
    return fixed
