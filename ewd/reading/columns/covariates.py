"""Columns that say under what conditions each unit ran: numbers, or the words of a category."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ewd._types import Indices, Mask
from ewd.reading.cells import numerals
from ewd.reading.columns import vocabulary
from ewd.reading.tables.table import Column

_REMEDY = "or leave out such rows with --drop-blank"


class Label(str):
    """The name of a column whose cells are labels, however much they look like numbers."""


@dataclass(frozen=True, eq=False)
class Covariate:
    """For each row of some LifeData, a float, or a str in an array of objects."""

    values: NDArray[Any]
    _column: Column
    _rows: Indices

    @property
    def order(self) -> Sequence[str]:
        """Of a category's labels, if not alphabetical: a frame's own, or that of their numbers."""
        labels = self._column.as_written
        if not holds_numbers(labels):
            return labels.order
        numbers = {cell: numerals.parse(cell.replace(",", "."), ".") for cell in labels.levels[0]}
        return sorted(numbers, key=lambda cell: (np.nan_to_num(numbers[cell], nan=np.inf), cell))

    @property
    def lines(self) -> Indices:
        """The line of the file, or the row of the frame from 1, behind each value."""
        return self._column.lines()[self._rows]


def holds_numbers(column: Column) -> bool:
    """Whether a covariate is numeric, but for blanks and stray cells."""
    if not column.is_text or column.origin == "category":
        return not column.is_text
    numbers = column.where(lambda cell: numerals.is_number(cell) and not cell.endswith("+"))
    words = ~numbers & ~column.where(vocabulary.is_missing)
    # A frame's strings are a category, unless a stray cell is all that made them strings.
    if column.origin == "string" and np.all(numbers | (column.cells == "")):
        return False
    return bool(numbers.sum() >= max(words.sum(), 1))


def are_plain_numbers(column: Column, mark: str) -> bool:
    """Whether labels lose nothing as numbers, as 05 would, and 1.10 beside 1.2."""
    cells = [cell for cell in column.as_written.levels[0] if not vocabulary.is_blank_label(cell)]
    numbers = [numerals.parse(cell, mark) for cell in cells]
    written = [cell.replace(",", ".") for cell in cells]
    if not holds_numbers(column) or len({f"{number:.10g}" for number in numbers}) < len(cells):
        return False
    forms = ".10g", "", f".{len(written[0].partition('.')[2])}f"
    return any([format(number, form) for number in numbers] == written for form in forms)


def values_of(column: Column, mark: str | None, drop_blank: bool) -> tuple[NDArray[Any], Mask]:
    """Each row's number, or with no decimal `mark` its word; and which rows have none."""
    if mark is None:
        words, which = column.as_written.levels
        values = np.array(list(map(str, words)), object)[which]
        blank = column.as_written.where(vocabulary.is_blank_label)
    else:
        values = numerals.parse_column(column.cells, mark)
        blank = ~np.isfinite(values)
    if not drop_blank:
        problem = "is not a number; correct it, put the name in C() if these are labels"
        column.refuse(blank, f"{problem if mark else 'gives no category; fill it in'}, {_REMEDY}")
    return values, blank
