"""Options that several commands share."""

import functools
import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, get_args

import typer

from ewd.errors import InputError
from ewd.models.builtin import MODELS
from ewd.parallel import Workers

Command = Callable[..., None]
MODEL_HELP = f"One of {', '.join(MODELS)}."
ANY_MODEL_HELP = "A name from `ewd models`, or a generator on one, such as cure(weibull)."
# A mark that follows a letter or a digit opens no quote: O'Brien, 5" pipe.
_QUOTED = re.compile(r"""`[^`]*`|(?<!\w)(?:"[^"]*"|'[^']*')""")
_INNERMOST_BRACKETS = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")


def takes(placeholder: str, purpose: str) -> Any:
    return typer.Option(metavar=placeholder, help=purpose)


def _seconds(seconds: float) -> float:
    if not 0 < seconds <= 86400:
        raise InputError(f"--seconds is {seconds:g}; it must be above 0 and at most 86400")
    return seconds


def _jobs(count: int) -> int:
    """Checked here, as a command may turn out to have no long work."""
    return Workers(count).jobs


Model = Annotated[str, typer.Option(help=MODEL_HELP)]
Fix = Annotated[
    list[str] | None, takes("NAME=VALUE", "Hold a parameter, as in beta=2. Repeatable.")
]
Quantiles = Annotated[
    list[float] | None, takes("P", "Add the time by which a fraction P fails. Repeatable.")
]
Level = Annotated[float, typer.Option(help="The confidence level.")]
Side = Annotated[str, typer.Option(help="both, or lower or upper for one-sided bounds.")]
Resamples = Annotated[int, typer.Option(min=0, help="How many the bootstrap draws.")]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]
Jobs = Annotated[
    int, typer.Option(callback=_jobs, help="Processes for long work; -1 for every core.")
]
Seconds = Annotated[
    float, typer.Option(callback=_seconds, help="For a proof, and again for a search.")
]
Scheduler = Annotated[str | None, takes("ADDRESS", "Run long work on this Dask cluster.")]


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


@dataclass(frozen=True)
class Group:
    """Annotates a parameter that stands for the options of `build`, and receives its result.

    If `build` has a parameter `others`, that gets all of the command's arguments.
    """

    build: Callable[..., Any]

    @property
    def options(self) -> dict[str, inspect.Parameter]:
        return {name: each for name, each in _parameters(self.build).items() if name != "others"}

    def built_from(self, given: dict[str, Any]) -> Any:
        available = given | {"others": given}
        return self.build(**{name: available[name] for name in _parameters(self.build)})


def with_groups(command: Command) -> Command:
    """`command` as Typer should see it, with each Group spelled out as its options."""
    own = _parameters(command)
    marks = {name: get_args(each.annotation) for name, each in own.items()}
    groups = {name: mark for name in own for mark in marks[name] if isinstance(mark, Group)}

    @functools.wraps(command)
    def expanded(**given: Any) -> None:
        values = given | {name: group.built_from(given) for name, group in groups.items()}
        command(**{name: values[name] for name in own})

    parameters = [
        each.replace(kind=each.KEYWORD_ONLY)
        for name in own
        for each in (groups[name].options.values() if name in groups else [own[name]])
    ]
    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {each.name: each.annotation for each in parameters}
    return expanded


def _parameters(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(function, eval_str=True).parameters
