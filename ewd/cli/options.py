"""Options that several commands share."""

from typing import Annotated

import typer

from ewd.errors import InputError
from ewd.fitting.models import MODELS

Alpha = Annotated[float, typer.Option(help="The outer shape; 1 gives the Weibull.")]
Beta = Annotated[float, typer.Option(help="The Weibull shape.")]
Sigma = Annotated[float, typer.Option(help="The scale, in units of time.")]
Model = Annotated[str, typer.Option(help=f"One of {', '.join(MODELS)}.")]
Fix = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="Hold a parameter, as in beta=2. Repeatable."),
]


def fixed_values(assignments: list[str] | None) -> dict[str, float]:
    fixed: dict[str, float] = {}
    for assignment in ",".join(assignments).split(",") if assignments else []:
        name, _, value = (part.strip() for part in assignment.partition("="))
        try:
            number = float(value)
        except ValueError:
            raise InputError(f"cannot read --fix {assignment!r}; write it as beta=2.5") from None
        if fixed.setdefault(name, number) != number:
            raise InputError(f"--fix gives {name} two values; keep one")
    return fixed
