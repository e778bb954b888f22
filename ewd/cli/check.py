"""`ewd check`."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ewd import arguments
from ewd.cli import family_options, options, output
from ewd.errors import InputError
from ewd.families.family import Family
from ewd.output import text

if TYPE_CHECKING:
    from ewd.derive import families
    from ewd.derive.quantities import Quantity

EXIT_CODES = {"proved": 0, "refuted": 1, "undecided": 3}


@family_options.takes_family
def check(
    context: typer.Context,
    quantity: Annotated[str | None, typer.Argument(help="Such as pdf or score_beta.")] = None,
    formula: Annotated[
        str | None,
        typer.Argument(help="In SymPy's syntax, over x, alpha, beta, sigma, z, F and f."),
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="Show the derived forms.")] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Show them as LaTeX.")] = False,
    seconds: Annotated[float, typer.Option(help="For the proof, and again for the search.")] = 10,
    family: Family | None = None,
    at: family_options.At = None,
    as_json: output.AsJson = False,
) -> None:
    """Prove or refute a formula. Exits 0 if proved, 1 if refuted and 3 if undecided."""
    if listing == (formula is not None):
        raise InputError('give either a QUANTITY and a "FORMULA" in quotes, or --list')
    if not 0 < seconds <= 86400:
        raise InputError(f"--seconds is {seconds:g}; it must be above 0 and at most 86400")
    from ewd.derive.families import EWD
    from ewd.derive.quantities import quantities

    if family is None:
        family_options.refuse(context, "at", "without --cdf")
    known = quantities(EWD if family is None else _custom(family, at))
    if quantity is not None:
        known = {quantity: known[arguments.choice(quantity, known, "the quantity")]}
    forms = [_form(name, each, latex) for name, each in known.items()]
    if quantity is not None and formula is not None:
        _judge(known[quantity], formula, seconds, forms[0], as_json)
    elif as_json:
        output.show_json({"quantities": forms})
    else:
        output.show("\n\n".join(map(_described, forms)))


def _custom(family: Family, at: list[str] | None) -> families.Family:
    from ewd.families import algebra

    values = options.assignments(at, "--at")
    algebra.valid_points(family._derived.family, values)
    return family._derived.family


def _judge(
    quantity: Quantity, formula: str, seconds: float, form: dict[str, str], as_json: bool
) -> None:
    from ewd.derive import verdicts
    from ewd.families import algebra

    verdict = algebra.run(None, verdicts.check, quantity, formula, seconds)
    if as_json:
        example = verdict.counterexample and asdict(verdict.counterexample)
        found = {"verdict": verdict.word, "reason": verdict.reason, "counterexample": example}
        output.show_json(found | form | {"formula": formula})
    else:
        output.show(text.paragraph(f"{verdict.word}: {verdict.reason}"))
        if verdict.word != "proved":
            output.show(f"\n{_described(form)}")
    raise typer.Exit(EXIT_CODES[verdict.word])


def _form(name: str, quantity: Quantity, as_latex: bool) -> dict[str, str]:
    from sympy import latex

    def shown(formula: object) -> str:
        return str(latex(formula, ln_notation=True) if as_latex else formula)

    where = ", ".join(f"{symbol} = {shown(value)}" for symbol, value in quantity.where.items())
    derived = shown(quantity.formula)
    return {"quantity": name, "meaning": quantity.meaning, "derived": derived, "where": where}


def _described(form: dict[str, str]) -> str:
    where = f", with {form['where']}" if form["where"] else ""
    return f"{form['quantity']}: {form['meaning']}{where}\n    {form['derived']}"
