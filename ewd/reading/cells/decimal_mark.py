"""Tell a decimal mark from a thousands separator, by the cells that can be read only one way."""

import re

import numpy as np

from ewd.reading.cells import labels, numerals
from ewd.reading.tables.table import Column

_EITHER_WAY = r"[+-]?[1-9]\d?\d?{}\d\d\d ?\+?$"
_TELLING = re.compile(rf"^(?!{_EITHER_WAY.format('[.,]')})[^.,\n]*[.,].*", re.MULTILINE)


def find(columns: list[Column], separator: str | None, told: str | None) -> tuple[str, list[str]]:
    """The mark, and a note unless it is plainly a point."""
    if mark := told or _proven(columns, separator):
        return mark, ["decimal commas"] if mark == "," else []
    notes = []
    for column in columns:
        _refuse(column, _first_doubtful(column, ","))
        if separator != "," and (cell := _first_doubtful(column, "[.]")):
            # Semicolons go with decimal commas, and 950 beside 1.200 is not three decimals.
            if separator == ";" or any(c.rstrip("+").isdigit() for c in column.cells):
                _refuse(column, cell)
            notes = [f"the point in {cell} taken as a decimal point"]
    return ".", notes


def _proven(columns: list[Column], separator: str | None) -> str | None:
    for column in columns:
        if separator and not column.is_text and np.any(column.cells != np.floor(column.cells)):
            return "."  # loaded in bulk, which takes only points
        for cell in _TELLING.finditer(_typed_text(column)):
            if len(marks := numerals.possible_marks(cell[0])) == 1:
                return marks
    return None


def _typed_text(column: Column) -> str:
    cells = column.cells.tolist() if column.is_text else []
    typed = [cell for cell in cells if type(cell) is not numerals.Stored and "\n" not in cell]
    return labels.as_numbers("\n".join(typed))


def _first_doubtful(column: Column, mark: str) -> str | None:
    found = re.search("^" + _EITHER_WAY.format(mark), _typed_text(column), re.MULTILINE)
    return found[0] if found else None


def _refuse(column: Column, cell: str | None) -> None:
    if cell:
        column.refuse(
            column.where(lambda held: cell in (held, *labels.ends(held))),
            "may have a decimal mark or a thousands separator; "
            "give --decimal point or --decimal comma",
        )
