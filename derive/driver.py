"""Family -> Derivation -> Routines -> files."""

from dataclasses import replace

from . import likelihood
from .calculus import Derivation
from .emit import evaluation, python, routines, sheet
from .emit.backends import MPMATH, NUMPY
from .emit.balls import ARB
from .families import EWD, FAMILIES, Family

ORIGIN = "Generated from derive/families.py by `make generate`. Do not edit."


def generate() -> dict[str, str]:
    """The text of every file in generated/, by name."""
    sections = [sheet.primitives(), *(sheet.family(Derivation(family)) for family in FAMILIES)]
    files = {
        "__init__.py": f'"""{ORIGIN}"""\n',
        "formulas.md": sheet.markdown("Formula sheet", ORIGIN, [*sections, sheet.paper()]),
    }
    for family in FAMILIES:
        files |= _modules(family)
    return files


def _modules(family: Family) -> dict[str, str]:
    law, standard = Derivation(family), likelihood.standardised(family)
    natural = routines.distribution(law) + routines.derivatives(law) + routines.fisher(law)
    if family is EWD:
        natural += routines.paper()
    working = routines.rows(standard) + routines.estimands(standard)
    cheap = [replace(r, result=evaluation.cheap(r.result)) for r in routines.distribution(law)]
    in_coordinates = (
        "Likelihood terms in y = ln x, where w = slope y + offset has the standard law."
    )
    contents = [
        ("numpy", NUMPY, natural, f"F = {family.cdf}"),
        ("mpmath", MPMATH, natural, f"F = {family.cdf}"),
        ("cheap_numpy", NUMPY, cheap, "Faster forms, accurate only away from the far tails."),
        ("likelihood_numpy", NUMPY, working, in_coordinates),
    ]
    if family is EWD:
        contents.append(("likelihood_mpmath", MPMATH, working, in_coordinates))
        enclosed = [r for r in natural if r.name in ("logcdf", "fisher_integrands")]
        contents.append(("arb", ARB, enclosed, "Enclosures, for certified information."))
    return {
        f"{family.name}_{suffix}.py": python.module(
            f"The {family.title}.\n\n{summary}\n\n{ORIGIN}", functions, backend
        )
        for suffix, backend, functions, summary in contents
    }
