"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from ewd.errors import InputError
from ewd.models.builtin import MODELS

Command = Callable[..., None]
MODEL_HELP = f"One of {', '.join(MODELS)}."

Alpha = Annotated[float, typer.Option(help="The outer shape; 1 gives the Weibull.")]
Beta = Annotated[float, typer.Option(help="The Weibull shape.")]
Sigma = Annotated[float, typer.Option(help="The scale, in units of time.")]
Model = Annotated[str, typer.Option(help=MODEL_HELP)]
Fix = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="Hold a parameter, as in beta=2. Repeatable."),
]
Quantiles = Annotated[
    list[float] | None,
    typer.Option(metavar="P", help="Add the time by which a fraction P fails. Repeatable."),
]
Level = Annotated[float, typer.Option(help="The confidence level.")]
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


def assignments(given: list[str] | None, option: str) -> dict[str, str]:
    """Values stay text, so that no digit is lost on the way."""
    values: dict[str, str] = {}
    for item in items(given):
        name, _, value = (part.strip() for part in item.partition("="))
        if not (name and value):
            raise InputError(f"cannot read {option} {item!r}; write it as k=3,s=2 or beta=2.5")
        if values.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} two values; keep one")
    return values


def expands(name: str, build: Callable[..., Any]) -> Callable[[Command], Command]:
    """Replace a command's parameter `name` by those of `build`, whose result it then receives.

    If `build` has a parameter `others`, that gets the rest of the command's arguments.
    """
    shared = dict(inspect.signature(build, eval_str=True).parameters)
    sees_others = shared.pop("others", None) is not None

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def expanded(**others: Any) -> None:
            given = {each: others.pop(each) for each in shared}
            built = build(others, **given) if sees_others else build(**given)
            command(**{name: built}, **others)

        own = inspect.signature(command, eval_str=True).parameters.values()
        parameters = [
            each.replace(kind=each.KEYWORD_ONLY)
            for parameter in own
            for each in (shared.values() if parameter.name == name else [parameter])
        ]
        expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        expanded.__annotations__ = {each.name: each.annotation for each in parameters}
        return expanded

    return decorate
