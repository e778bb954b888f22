"""`ewd derive`."""

from pathlib import Path
from typing import Annotated

import typer

from ewd.cli import family_options, options, output
from ewd.errors import InputError


def derive(
    family: family_options.GivenFamily,
    out: Annotated[Path, options.takes("DIR", "The folder for code and expressions.")],
    model: family_options.Named = None,
    at: Annotated[
        list[str] | None,
        options.takes("k=3,s=2", "Check the cdf and measure errors at these values."),
    ] = None,
    language: Annotated[str, options.takes("python|r", "What to write.")] = "python",
    name: Annotated[
        str | None, typer.Option(help="For R: burr gives burr.R, with dburr, pburr and so on.")
    ] = None,
    as_json: output.AsJson = False,
) -> None:
    """Derive a family's scores, Hessians and information integrands, as code and LaTeX."""
    if (family := family_options.own_or_named(family, model)) is None:
        raise InputError(
            'there is no family to derive; give one, as in --cdf "1-exp(-x/s)" or --model gamma'
        )
    values, derived = options.assignments(at, "--at"), family._inner
    files, accuracy = derived.write(out, values, language, name)
    cdf, names = str(derived.family.cdf), list(map(str, derived.family.parameters))
    written = "\n".join(f"Wrote {path}" for path in files)
    words = f"F = {cdf}\nParameters: {', '.join(names)}\n\n{accuracy}\n\n{written}"
    about = {"cdf": cdf, "parameters": names, "files": list(map(str, files))}
    output.answer(words, about | {"accuracy": accuracy.to_dict()}, as_json)
