"""Turn columns into times and counts, refusing the first cell that is not one."""

import re

import numpy as np

from ewd._types import Floats, Mask
from ewd.data import checks
from ewd.reading import numerals
from ewd.reading.tables.table import Column, as_cell

_LEFT_OPEN = r"|\*|na|nan"


def times(column: Column, mark: str, open_end: str | None = None) -> tuple[Floats, Mask]:
    """The times, and which of them carry a survivor's +.

    With `open_end`, a cell may be empty, *, NA or match that pattern, and is then NaN.
    """
    values, plus = _numbers(column, mark)
    wrong = ~np.isfinite(values)
    if open_end is not None and wrong.any():
        allowed = re.compile(f"{_LEFT_OPEN}|{open_end}", re.IGNORECASE)
        values[wrong] = np.nan
        wrong[wrong] = [not allowed.fullmatch(as_cell(c)) for c in column.cells[wrong].tolist()]
    if wrong.any():
        row = int(wrong.argmax())
        raise column.error(row, _why_not_a_time(as_cell(column.cells[row]), mark))
    column.refuse(values < 0, "is negative; measure each time from the start of life")
    return values, plus


def counts(column: Column, mark: str, needed: Mask | bool = True) -> Floats:
    values, plus = _numbers(column, mark)
    whole = checks.is_count(values) & ~plus
    column.refuse(
        ~whole & needed,
        "is not a whole number of units; correct it, or give --count none if these are not counts",
    )
    return values


def _numbers(column: Column, mark: str) -> tuple[Floats, Mask]:
    if not column.is_text:
        return column.cells.astype(float), np.zeros(len(column.cells), bool)
    cells = column.cells.tolist()
    plus = np.array([cell[-1:] == "+" for cell in cells])
    for row in np.flatnonzero(plus).tolist():
        cells[row] = cells[row][:-1].rstrip()
    return numerals.parse_all(cells, mark), plus


def _why_not_a_time(cell: str, mark: str) -> str:
    if not cell:
        return "is not a time; fill it in or remove the row"
    if cell.startswith("="):
        return "is a formula with no saved result; open the file in a spreadsheet and save it"
    if re.match(r"\d+([-/.])\d+\1\d+|\d+:\d\d|\d+ days?,? \d", cell):
        return "is a date or a clock time; give each life as a plain number, such as hours"
    if numerals.possible_marks(cell) not in ("", mark, ".,"):
        name = "point" if mark == "." else "comma"
        return f"is not a number with a decimal {name}; use one decimal mark throughout"
    if re.fullmatch(r"[+-]?inf(inity)?", cell, re.IGNORECASE) or numerals.is_number(cell):
        return "is not finite; give a survivor its running time, and mark it as a survivor"
    return "is not a number; correct it or remove the row"
