"""The options that give a family by a formula."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ewd.cli import options, output
from ewd.errors import InputError
from ewd.families.family import Family, time_limited

if TYPE_CHECKING:
    from ewd.derive.syntax.notation import Notation

SECONDS = 120  # for each piece of algebra
WITHOUT = "without --cdf, --pdf, --sf or --hazard"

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
Define = Annotated[
    list[str] | None, typer.Option(metavar="z=FORMULA", help="An abbreviation. Repeatable.")
]
Macros = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A manuscript that defines LaTeX macros.")
]


def _formula(meaning: str) -> Any:
    return typer.Option(metavar="FORMULA", help=meaning)


def _family(
    others: dict[str, Any],
    cdf: Cdf = None,
    real: Real = None,
    pdf: Annotated[str | None, _formula("Or its density.")] = None,
    sf: Annotated[str | None, _formula("Or its survivor function, 1 - F.")] = None,
    hazard: Annotated[str | None, _formula("Or its hazard.")] = None,
    support: Annotated[
        str | None, typer.Option(metavar="(0,1)", help="Its support: (0,inf), (0,1) or (-inf,inf).")
    ] = None,
    ranges: Annotated[
        list[str] | None,
        typer.Option("--range", metavar="0<p<1", help="A parameter's range. Repeatable."),
    ] = None,
) -> Family | None:
    valued = options.items([*(others.get("at") or []), *(others.get("fix") or [])])
    details: dict[str, Any] = {"named": [item.partition("=")[0].strip() for item in valued]}
    if "define" in others:
        details["notation"] = notation(others["define"], others["macros"])
    formulas = {"cdf": cdf, "pdf": pdf, "sf": sf, "hazard": hazard}
    if all(formula is None for formula in formulas.values()):
        for option, value in {"real": real, "support": support, "range": ranges}.items():
            if value:
                raise InputError(f"--{option} does not apply {WITHOUT}; leave it out")
        return None
    from ewd.derive.syntax.latex.reader import is_latex
    from ewd.families import algebra

    details |= {"real": options.items(real), "ranges": _ranges(ranges), "support": support}
    symbolic = algebra.read(formulas, SECONDS, **details)
    if is_latex(str(formulas[symbolic.given])):
        output.complain(f"The {symbolic.given} was read as {symbolic.text}")
    return time_limited(symbolic, SECONDS)


takes_family = options.expands("family", _family)


def _ranges(given: list[str] | None) -> dict[str, str]:
    """From such as 0<p<=1 or k>2 to such as (0, 1] or (2, inf)."""
    found: dict[str, str] = {}
    for item in options.items(given):
        parts = re.split("([<>]=?)", item.replace(" ", ""))
        if ">" in item and "<" not in item:
            parts = [part.replace(">", "<") for part in reversed(parts)]
        if len(parts) == 3:
            parts = ["-inf", "<", *parts] if parts[0].isidentifier() else [*parts, "<", "inf"]
        if len(parts) != 5 or not parts[2].isidentifier() or ">" in "".join(parts):
            raise InputError(f"cannot read --range {item!r}; write it as 0<p<1, or k>2")
        low, after, name, before, high = parts
        if name in found:
            raise InputError(f"--range gives {name} two ranges; write both ends as in 0<p<1")
        found[name] = f"{'[' if '=' in after else '('}{low}, {high}{']' if '=' in before else ')'}"
    return found


def family(cdf: str) -> Family | None:
    return _family({}, cdf)


def notation(define: list[str] | None, macros: Path | None) -> "Notation":
    from ewd.derive.syntax.notation import Notation
    from ewd.paper.manuscript import read_text

    pairs = [item.partition("=")[::2] for item in define or []]
    if unread := [head for head, formula in pairs if not formula.strip()]:
        raise InputError(f"cannot read --define {unread[0]!r}; write it as z=(x/s)^c")
    return Notation(tuple(pairs), read_text(macros) if macros else "")


def refuse(context: typer.Context, names: str, reason: str) -> None:
    """Any of the options in `names` that was typed, even with its default value."""
    for name in names.split():
        if (source := context.get_parameter_source(name)) and source.name == "COMMANDLINE":
            raise InputError(f"--{name} does not apply {reason}; leave it out")
