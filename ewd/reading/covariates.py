"""Columns that say under what conditions each unit ran: numbers, or the words of a category."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ewd._types import Indices, Mask
from ewd.reading import numerals, vocabulary
from ewd.reading.tables.table import Column

# Unlike a missing number, "none", "-" and "#2" may well name categories.
_NO_CATEGORY = re.compile(r"|\*|\?+|\.|<?#?n/?a>?|nan|null|#\S+[!?]", re.IGNORECASE)
_REMEDY = "or leave out such rows with --drop-blank"


@dataclass(frozen=True, eq=False)
class Covariate:
    """For each row of some LifeData, a float, or a str in an array of objects."""

    values: NDArray[Any]
    _column: Column
    _rows: Indices

    @property
    def is_category(self) -> bool:
        return bool(self.values.dtype == object)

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


def values_of(column: Column, mark: str | None, drop_blank: bool) -> tuple[NDArray[Any], Mask]:
    """Each row's number, or with no decimal `mark` its word; and which rows have none."""
    if mark is None:
        words, which = column.levels
        values = np.array(list(map(str, words)), object)[which]
        blank = column.where(_NO_CATEGORY.fullmatch)
    else:
        values = numerals.parse_column(column.cells, mark)
        blank = ~np.isfinite(values)
    if not drop_blank:
        problem = "gives no category; fill it in" if mark is None else "is not a number; correct it"
        column.refuse(blank, f"{problem}, {_REMEDY}")
    return values, blank
