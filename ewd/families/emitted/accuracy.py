"""Measure the NumPy code's error against the mpmath code, from one tail to the other."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf, isfinite, log, log1p
from sys import float_info
from typing import Any

import mpmath as mp
import numpy as np

from ewd.errors import ConvergenceError
from ewd.families.algebra import described
from ewd.families.member import Member, smaller_tail
from ewd.numerics import working
from ewd.output import text

# The table's columns, each with the values of v = ln(-ln F) at which it is measured.
REGIONS = {
    **{f"F={u:g}": [log(-log(u))] for u in (1e-100, 1e-20, 1e-6)},
    "middle": [log(-log(u)) for u in (0.01, 0.3, 0.7, 0.99)],
    **{f"S={rest:g}": [log(-log1p(-rest))] for rest in (1e-6, 1e-20, 1e-100)},
}
TITLES = {
    "relative": "Error relative to the value",
    "mixed": "Error relative to the larger of the value and 1",
}
LEGEND = (
    "Each cell is the largest error of the NumPy code against the mpmath code, over a function's "
    "entries and over the parameters below. S is 1 - F, and the middle is F from 0.01 to 0.99. "
    "'fails' is an error of 1 or more, or NaN; '-' could not be measured, as where x is beyond "
    "doubles. Other parameters may do worse."
)


@dataclass(frozen=True)
class Accuracy:
    """`errors[kind][function][region]`, for the kinds in TITLES."""

    points: list[str]
    errors: dict[str, dict[str, dict[str, float]]]

    def __str__(self) -> str:
        tables = [f"{title}\n{text.table(self._rows(kind))}" for kind, title in TITLES.items()]
        return "\n\n".join([*tables, text.paragraph(LEGEND), "\n".join(self.points)])

    def markdown(self) -> str:
        blocks = ["# Accuracy", text.paragraph(LEGEND), "\n".join(f"- `{p}`" for p in self.points)]
        for kind, title in TITLES.items():
            head, *rows = self._rows(kind)
            lines = (f"| {' | '.join(row)} |" for row in [head, ["---"] * len(head), *rows])
            blocks += [f"## {title}", "\n".join(lines)]
        return "\n\n".join(blocks) + "\n"

    def to_dict(self) -> dict[str, Any]:
        return {"points": self.points, **self.errors}

    def _rows(self, kind: str) -> list[list[str]]:
        found = self.errors[kind].items()
        rows = [[name, *(_cell(row.get(region)) for region in REGIONS)] for name, row in found]
        return [["function", *REGIONS], *rows]


def measure(members: list[Member]) -> Accuracy:
    errors: dict[str, dict[str, dict[str, float]]] = {
        kind: {name: {} for name in members[0].code.functions} for kind in TITLES
    }
    cases = [
        (member, region, v) for member in members for region in REGIONS for v in REGIONS[region]
    ]
    with working.digits(17):
        for member, region, v in cases:
            for name, found, true in _comparisons(member, mp.mpf(v)):
                for kind, floor in zip(TITLES, (float_info.min, 1), strict=True):
                    row = errors[kind][name]
                    row[region] = max(row.get(region, 0), error(found, true, floor))
    points = [described(member.point) for member in members]
    return Accuracy(points, errors)


def error(found: float, true: Any, floor: float) -> float:
    """Relative to the larger of the value and `floor`. An overflow is right beyond doubles."""
    if not isfinite(found):
        return 0 if found == float(true) else inf
    return float(abs(found - true) / max(abs(true), floor))


def _comparisons(member: Member, v: Any) -> Iterator[tuple[str, float, Any]]:
    """Each entry of each function in doubles and in mpmath, at the same double."""
    for name, first in _arguments(member, v).items():
        try:
            true = member.values(name, mp.mpf(first), 2 * smaller_tail(v))
        except ConvergenceError:
            continue
        found = np.ravel(member.in_doubles(name, np.float64(first))).tolist()
        yield from ((name, *pair) for pair in zip(found, true, strict=True))


def _arguments(member: Member, v: Any) -> dict[str, float]:
    """The first argument of each function at a quantile, unless it is beyond doubles."""
    try:
        x = float(member.quantile(v))
    except ConvergenceError:
        return {}
    low, high = member.code.support
    if not low + float_info.min < x < high:
        return {}
    first = dict.fromkeys(member.code.functions, x)
    if member.code.has_inverse:
        u, rest = float(mp.exp(-mp.exp(v))), float(-mp.expm1(-mp.exp(v)))
        first |= {"ppf": u, "isf": rest, "fisher_integrands": float(v)}
    return {name: at for name, at in first.items() if at != 1 or name not in ("ppf", "isf")}


def _cell(size: float | None) -> str:
    return "-" if size is None else "fails" if size >= 1 else f"{max(size, 1e-16):.0e}"
