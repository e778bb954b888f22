"""`ewd info`."""

from typing import Annotated

import typer

import ewd
from ewd import text
from ewd._types import Floats
from ewd.cli import options, output
from ewd.fisher import matrices
from ewd.fitting.models import PARAMETERS


def info(
    alpha: options.Alpha,
    beta: options.Beta,
    sigma: options.Sigma,
    p: Annotated[float, typer.Option(help="The fraction of units seen to fail.")] = 1.0,
    as_json: output.AsJson = False,
) -> None:
    """Print the Fisher information per unit, its inverse and the correlations."""
    matrix = ewd.information(alpha, beta, sigma, p)
    inverse = matrices.inverse(matrix)
    results = {"matrix": matrix, "inverse": inverse, "correlation": matrices.correlations(inverse)}
    if as_json:
        output.show_json({key: value.tolist() for key, value in results.items()})
    else:
        titles = ["Information per unit", "Inverse", "Correlations"]
        output.show("\n\n".join(map(_titled, titles, results.values())))


def _titled(title: str, matrix: Floats) -> str:
    rows = [
        [n, *(text.number(x, 8) for x in row)] for n, row in zip(PARAMETERS, matrix, strict=True)
    ]
    return f"{title}\n{text.table([['', *PARAMETERS], *rows])}"
