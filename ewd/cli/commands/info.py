"""`ewd info`."""

from typing import Annotated, Any

import typer

from ewd.cli import family_options, options, output
from ewd.errors import InputError
from ewd.fisher import laws, schemes
from ewd.fisher.report import report
from ewd.models.builtin import CASES, MODELS
from ewd.numerics import decimals


def _decimal(meaning: str) -> Any:
    """Taken as text, so that no digit is lost on the way."""
    return options.takes("NUMBER", meaning)


def info(
    context: typer.Context,
    alpha: Annotated[str | None, _decimal("The outer shape; 1 gives the Weibull.")] = None,
    beta: Annotated[str | None, _decimal("The Weibull shape.")] = None,
    sigma: Annotated[str | None, _decimal("The scale, in units of time.")] = None,
    p: Annotated[str | None, _decimal("The fraction of units seen to fail; 1 if omitted.")] = None,
    n: Annotated[int | None, typer.Option(help="The units in a whole test.")] = None,
    r: Annotated[int | None, typer.Option(help="Stop that test at failure R.")] = None,
    time: Annotated[str | None, _decimal("Stop that test at this time.")] = None,
    removals: Annotated[
        str | None, options.takes("0,2,0,3", "The units withdrawn at each failure.")
    ] = None,
    model: Annotated[str, typer.Option(help=options.ANY_MODEL_HELP)] = "ewd",
    fix: options.Fix = None,
    family: family_options.GivenFamily = None,
    at: family_options.At = None,
    digits: Annotated[int | None, typer.Option(help="Give N digits, up to 1000.")] = None,
    certify: Annotated[bool, typer.Option("--certify", help="Prove bounds on each entry.")] = False,
    check: Annotated[bool, typer.Option("--check", help="Compare with other routes.")] = False,
    as_json: output.AsJson = False,
) -> None:
    """Print the Fisher information, per unit or of a whole test, and its inverse."""
    scheme = schemes.chosen(p, n, r, time, None if removals is None else removals.split(","))
    fixed = options.assignments(fix, "--fix")
    if family is None and model in MODELS:
        if model in [each.name for each in CASES]:
            family_options.refuse(context, "at", family_options.WITHOUT)
        else:
            family_options.refuse(context, "certify", "but to the exponentiated Weibull")
        given = {"alpha": alpha, "beta": beta, "sigma": sigma}
        values = options.assignments(at, "--at")
        if twice := [name for name in values if given.get(name)]:
            raise InputError(f"{twice[0]} is given twice; keep --{twice[0]} or --at")
        law = laws.built_in(given | values, model, fixed)
    else:
        if family is None:
            family = family_options.named(model)
            family_options.refuse(context, "certify", "but to the exponentiated Weibull")
            family_options.refuse(context, "alpha beta sigma", f"to {model}, which takes --at")
        else:
            unused = "alpha beta sigma model certify"
            family_options.refuse(context, unused, "to a family of your own")
        law = family._inner.law(options.assignments(at, "--at"), fixed)
    wanted = None if digits is None else decimals.digits(digits)
    result = report(law, scheme, wanted, certify, check)
    output.answer(result, result.to_dict(), as_json)
