"""`ewd info`."""

from typing import Annotated, Any

import typer

from ewd import decimals
from ewd.cli import options, output
from ewd.errors import InputError
from ewd.fisher import laws, schemes
from ewd.fisher.report import report


def _decimal(meaning: str) -> Any:
    """Taken as text, so that no digit is lost on the way."""
    return typer.Option(help=meaning, metavar="NUMBER")


def info(
    alpha: Annotated[str | None, _decimal("The outer shape; 1 gives the Weibull.")] = None,
    beta: Annotated[str | None, _decimal("The Weibull shape.")] = None,
    sigma: Annotated[str | None, _decimal("The scale, in units of time.")] = None,
    p: Annotated[str | None, _decimal("The fraction of units seen to fail; 1 if omitted.")] = None,
    n: Annotated[int | None, typer.Option(help="The units in a whole test.")] = None,
    r: Annotated[int | None, typer.Option(help="Stop that test at failure R.")] = None,
    time: Annotated[str | None, _decimal("Stop that test at this time.")] = None,
    removals: Annotated[
        str | None, typer.Option(metavar="0,2,0,3", help="The units withdrawn at each failure.")
    ] = None,
    model: options.Model = "ewd",
    fix: options.Fix = None,
    digits: Annotated[int | None, typer.Option(help="Give N digits, up to 1000.")] = None,
    certify: Annotated[bool, typer.Option("--certify", help="Prove bounds on each entry.")] = False,
    check: Annotated[bool, typer.Option("--check", help="Compare with other routes.")] = False,
    as_json: output.AsJson = False,
) -> None:
    """Print the Fisher information, per unit or of a whole test, and its inverse."""
    law = laws.exponentiated_weibull(alpha, beta, sigma, model, _fixed_as_written(fix))
    scheme = _scheme(p, n, r, time, removals)
    result = report(
        law, scheme, None if digits is None else decimals.digits(digits), certify, check
    )
    if as_json:
        output.show_json(result.to_dict())
    else:
        output.show(str(result))


def _scheme(
    p: str | None, n: int | None, r: int | None, time: str | None, removals: str | None
) -> schemes.Scheme:
    if all(option is None for option in (n, r, time, removals)):
        return schemes.per_unit(1 if p is None else p)
    if p is not None:
        raise InputError("p is for one unit among many; for a whole test leave it out, and give r")
    return schemes.whole_test(n, r, time, None if removals is None else removals.split(","))


def _fixed_as_written(assignments: list[str] | None) -> dict[str, str]:
    names = options.fixed_values(assignments)
    values = (part.partition("=") for part in ",".join(assignments or []).split(","))
    return {name.strip(): value for name, _, value in values if name.strip() in names}
