"""The options that give a family by a formula."""

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Annotated, Any

import typer

from ewd.cli import options
from ewd.errors import InputError
from ewd.families.family import Family

SECONDS = 120  # for each piece of algebra

Cdf = Annotated[
    str | None, typer.Option(metavar="FORMULA", help="Use this family instead: its cdf, in x.")
]
Real = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="A parameter that may have any sign. Repeatable."),
]
At = Annotated[
    list[str] | None, typer.Option(metavar="k=3,s=2", help="Values for the family's parameters.")
]


def takes_family(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's parameter `family`, a Family or None, by the options that give one."""
    _, *shared = inspect.signature(_family).parameters.values()
    own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [
        each.replace(kind=each.KEYWORD_ONLY)
        for parameter in own
        for each in (shared if parameter.name == "family" else [parameter])
    ]

    @functools.wraps(command)
    def with_family(*first: Any, **arguments: Any) -> None:
        valued = options.items([*(arguments.get("at") or []), *(arguments.get("fix") or [])])
        named = [item.partition("=")[0].strip() for item in valued]
        family = _family(named, **{each.name: arguments.pop(each.name) for each in shared})
        command(*first, family=family, **arguments)

    with_family.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_family.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_family


def _family(named: Iterable[str], cdf: Cdf = None, real: Real = None) -> Family | None:
    """`named` are given values by --at or --fix, so pi and E among them are no constants."""
    if cdf is None:
        if real:
            raise InputError("--real does not apply without --cdf; leave it out")
        return None
    from ewd.families import algebra

    return Family._of(algebra.read(cdf, options.items(real), list(named), SECONDS), SECONDS)


def family(cdf: str) -> Family | None:
    return _family((), cdf)


def refuse(context: typer.Context, names: str, reason: str) -> None:
    """Any of the options in `names` that was typed, even with its default value."""
    for name in names.split():
        if (source := context.get_parameter_source(name)) and source.name == "COMMANDLINE":
            raise InputError(f"--{name} does not apply {reason}; leave it out")
