"""Options that several commands share."""

import functools
import inspect
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Any

import typer

from ewd.errors import InputError
from ewd.models.builtin import CASES, MODELS
from ewd.parallel import Workers

Command = Callable[..., None]
MODEL_HELP = f"One of {', '.join(MODELS)}."
# A mark that follows a letter or a digit opens no quote: O'Brien, 5" pipe.
_QUOTED = re.compile(r"""`[^`]*`|(?<!\w)(?:"[^"]*"|'[^']*')""")
_INNERMOST_BRACKETS = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")


def _jobs(count: int) -> int:
    """Checked here, as a command may turn out to have no long work."""
    return Workers(count).jobs


Alpha = Annotated[float, typer.Option(help="The outer shape; 1 gives the Weibull.")]
Beta = Annotated[float, typer.Option(help="The Weibull shape.")]
Sigma = Annotated[float, typer.Option(help="The scale, in units of time.")]
Model = Annotated[str, typer.Option(help=MODEL_HELP)]
Case = Annotated[
    str,
    typer.Option(help=f"The case of the ewd to fit: {', '.join(each.name for each in CASES)}."),
]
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
Resamples = Annotated[int, typer.Option(min=0, help="How many the bootstrap draws.")]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]
Jobs = Annotated[
    int, typer.Option(callback=_jobs, help="Processes for long work; -1 for every core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run long work on this Dask cluster.")
]


def items(given: list[str] | None, separator: str = ",") -> list[str]:
    """The values of an option that may be repeated, or hold several with commas between."""
    return [item.strip() for option in given or [] for item in _split(option, separator)]


def assignments(given: list[str] | None, option: str) -> dict[str, str]:
    """Values stay text, so that no digit is lost on the way."""
    values: dict[str, str] = {}
    for item in items(given):
        name, value = assignment(item, option)
        if values.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} two values; keep one")
    return values


def assignment(item: str, option: str) -> tuple[str, str]:
    name, *rest = _split(item, "=")
    name, value = name.strip(), "=".join(rest).strip()
    if not (name and value):
        raise InputError(f"cannot read {option} {item!r}; write it as k=3,s=2 or beta=2.5")
    return name, value


def _split(text: str, separator: str) -> list[str]:
    """At each character that the pattern matches outside brackets, quotes and backticks."""

    def blotted(found: re.Match[str]) -> str:
        return "_" * len(found[0])

    outline = _QUOTED.sub(blotted, text)
    while _INNERMOST_BRACKETS.search(outline):
        outline = _INNERMOST_BRACKETS.sub(blotted, outline)
    cuts = [found.start() for found in re.finditer(separator, outline)]
    return [text[start + 1 : end] for start, end in pairwise([-1, *cuts, len(text)])]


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
