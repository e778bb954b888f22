"""The options that give a family by its cdf."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from ewd.cli import options
from ewd.errors import InputError

if TYPE_CHECKING:
    from ewd.derive.families import Family
    from ewd.families.derived import Derived

SECONDS = 120  # for each piece of algebra

Cdf = Annotated[
    str | None, typer.Option(metavar="FORMULA", help="Use this family instead: its cdf, in x.")
]
Real = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="A parameter of --cdf that may have any sign. Repeatable."),
]
At = Annotated[
    list[str] | None, typer.Option(metavar="k=3,s=2", help="Values for the parameters of --cdf.")
]


def read(cdf: str, real: list[str] | None, named: Iterable[str]) -> Family:
    from ewd.families import algebra

    return algebra.read(cdf, options.items(real), list(named), SECONDS)


def derived(cdf: str, real: list[str] | None, named: Iterable[str]) -> Derived:
    from ewd.families.derived import Derived

    return Derived(read(cdf, real, named), SECONDS)


def assignments(given: list[str] | None, option: str) -> dict[str, str]:
    """Values stay text, so that no digit is lost on the way."""
    values: dict[str, str] = {}
    for item in options.items(given):
        name, _, value = (part.strip() for part in item.partition("="))
        if not (name and value):
            raise InputError(f"cannot read {option} {item!r}; write it as k=3,s=2")
        if values.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} two values; keep one")
    return values


def refuse(context: typer.Context, names: str, reason: str) -> None:
    """Any of the options in `names` that was typed, even with its default value."""
    for name in names.split():
        if (source := context.get_parameter_source(name)) and source.name == "COMMANDLINE":
            raise InputError(f"--{name} does not apply {reason}; leave it out")
