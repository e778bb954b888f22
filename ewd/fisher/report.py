"""What `ewd info` prints, for any law and scheme."""

import warnings
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from ewd.errors import AccuracyWarning, ConvergenceError
from ewd.fisher import doubles, matrices
from ewd.fisher.laws import FisherModel
from ewd.fisher.schemes import Scheme
from ewd.output import text

SHOWN_DIGITS, CERTIFIED_DIGITS = 8, 30  # printed unless --digits says otherwise
TITLES = {"radius": "Certified radius", "inverse": "Inverse", "correlation": "Correlations"}
ZEROS = "A 0 vanishes to ten more digits than are shown, on the scale of the diagonal."
ROUTES = {"score": "covariance of the censored score", "scipy": "scipy.integrate, in doubles"}


@dataclass(frozen=True)
class Report:
    """`tables` hold floats, or strings where `digits` is given; None is an inverse out of reach."""

    names: tuple[str, ...]
    scheme: str
    digits: int | None
    tables: dict[str, Any]
    check: dict[str, int | None] | None
    is_custom: bool  # then even doubles come from mpmath, and the inverse has lost no digits

    def to_dict(self) -> dict[str, Any]:
        about = {"parameters": list(self.names), "scheme": self.scheme, "digits": self.digits}
        return about | self.tables | ({"check": self.check} if self.check else {})

    def __str__(self) -> str:
        titles = TITLES | {"matrix": f"Information {self.scheme}"}
        blocks = [f"{titles[key]}\n{self._table(key)}" for key in self.tables if self.tables[key]]
        if self.is_custom and any(map(_has_zero, filter(None, self.tables.values()))):
            blocks.append(ZEROS)
        if self.check:
            agreed = {route: "out of reach" if n is None else n for route, n in self.check.items()}
            rows = [[ROUTES[route], str(digits)] for route, digits in agreed.items()]
            blocks.append(f"Digits that agree by other routes\n{text.table(rows)}")
        return "\n\n".join(blocks)

    def _table(self, key: str) -> str:
        cells = self.tables[key]
        if self.digits is None:
            left = matrices.inverse_digits(np.array(self.tables["matrix"]))
            is_accurate = key == "matrix" or self.is_custom
            shown = SHOWN_DIGITS if is_accurate else min(int(left), SHOWN_DIGITS)
            cells = [[text.number(value, shown) for value in row] for row in cells]
        rows = [[name, *row] for name, row in zip(self.names, cells, strict=True)]
        square = text.table([["", *self.names], *rows])
        if len(square.partition("\n")[0]) <= text.WIDTH:
            return square
        pairs = combinations_with_replacement(enumerate(self.names), 2)
        entries = [[a, b, _signed(cells[i][j])] for (i, a), (j, b) in pairs]
        return text.table(entries, left=(0, 1, 2))


def report(
    law: FisherModel, scheme: Scheme, digits: int | None, certify: bool = False, check: bool = False
) -> Report:
    if certify:
        from ewd.fisher import certified

        digits = digits or CERTIFIED_DIGITS
        middle, radius = certified.enclosure(law, scheme, digits)
        tables = {"matrix": middle, "radius": radius}
    elif digits is not None:
        tables = _to_digits(law, scheme, digits)
    elif law.is_custom:
        written = _to_digits(law, scheme, doubles.DIGITS)
        tables = {key: cells and doubles.rounded(cells).tolist() for key, cells in written.items()}
    else:
        tables = _in_doubles(law, scheme)
    agreement = None
    if check:
        from ewd.fisher import routes

        agreement = routes.agreement(tables["matrix"], law, scheme, digits or 15)
    return Report(law.free, scheme.title, digits, tables, agreement, law.is_custom)


def _in_doubles(law: FisherModel, scheme: Scheme) -> dict[str, Any]:
    matrix = doubles.matrix(law, scheme)
    try:
        inverse = matrices.inverse(matrix)
    except ConvergenceError as error:
        return _without_inverse(matrix.tolist(), f"{error}; ask for --digits 15")
    correlation = matrices.correlations(inverse).tolist()
    return {"matrix": matrix.tolist(), "inverse": inverse.tolist(), "correlation": correlation}


def _to_digits(law: FisherModel, scheme: Scheme, digits: int) -> dict[str, Any]:
    from ewd.fisher import precise
    from ewd.numerics.precision import written

    def strings(matrix: Any) -> list[list[str]]:
        return [[written(value, digits) for value in row] for row in matrix.tolist()]

    try:
        results = map(strings, precise.with_inverse(law, scheme, digits))
    except ConvergenceError as error:
        return _without_inverse(strings(precise.matrix(law, scheme, digits)), str(error))
    return dict(zip(["matrix", "inverse", "correlation"], results, strict=True))


def _without_inverse(matrix: Any, reason: str) -> dict[str, Any]:
    warnings.warn(f"no inverse: {reason}", AccuracyWarning, stacklevel=4)
    return {"matrix": matrix, "inverse": None, "correlation": None}


def _has_zero(cells: list[list[Any]]) -> bool:
    return any(cell in (0, "0.0") for row in cells for cell in row)


def _signed(number: str) -> str:
    return number if number.startswith("-") else f" {number}"
