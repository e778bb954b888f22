"""`ewd derive`."""

from pathlib import Path
from typing import Annotated

import typer

from ewd.cli import family_options, options, output
from ewd.errors import InputError
from ewd.families.family import Family


@family_options.takes_family
def derive(
    family: Family | None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for code and formulas.")],
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="k=3,s=2", help="Check the cdf and measure errors at these values."),
    ] = None,
    language: Annotated[str, typer.Option(metavar="python|r", help="What to write.")] = "python",
    name: Annotated[
        str | None, typer.Option(help="For R: burr gives burr.R, with dburr, pburr and so on.")
    ] = None,
    as_json: output.AsJson = False,
) -> None:
    """Derive a family's scores, Hessians and information integrands, as code and formulas."""
    if family is None:
        raise InputError('there is no family to derive; give one, as in --cdf "1-exp(-x/s)"')
    values, derived = options.assignments(at, "--at"), family._inner
    files, accuracy = derived.write(out, values, language, name)
    formula, names = str(derived.family.cdf), list(map(str, derived.family.parameters))
    if as_json:
        about = {"cdf": formula, "parameters": names, "files": list(map(str, files))}
        output.show_json(about | {"accuracy": accuracy.to_dict()})
    else:
        written = "\n".join(f"Wrote {path}" for path in files)
        output.show(f"F = {formula}\nParameters: {', '.join(names)}\n\n{accuracy}\n\n{written}")
