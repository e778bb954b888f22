"""Find the age at which each unit came under observation, and ask about any that might be one."""

import numpy as np

from ewd._types import Floats
from ewd.errors import InputError
from ewd.reading import looks, numerals, vocabulary
from ewd.reading.options import NO_COLUMN
from ewd.reading.tables.table import Column, listed
from ewd.reading.vocabulary import Role


def named_entry(columns: list[Column], times: list[Column]) -> list[Column]:
    """The column that surely holds entry ages, if there is one."""
    named = [c for c in columns if _is_called_entry(c) and _shares_clock(c, times[-1])]
    if len(named) > 1:
        raise InputError(f"{listed(named)} all look like entry ages; choose one with --entry")
    return named


def refuse_possible_entry(columns: list[Column], exits: Floats, mark: str) -> None:
    """Ask about a column that speaks of truncation, or of a start that mostly precedes `exits`."""
    for column in columns:
        if vocabulary.speaks_of_truncation(column.name) and looks.numeric(column):
            raise InputError(
                f"{column} speaks of truncation, of which only late entry can be fitted; give "
                f"--entry {column.position} if it holds the age at which observation began, "
                f"or --entry {NO_COLUMN} if no unit could have been missed"
            )
        if _is_called_entry(column) or (column.role is Role.START and looks.numeric(column)):
            ages = numerals.parse_column(column.cells, mark)
            if np.any(ages > 0) and 2 * np.sum(ages <= exits) > len(exits):
                raise InputError(
                    f"{column} may be the age at which each unit came under observation; give "
                    f"--entry {column.position} if it is, or --entry {NO_COLUMN} if the times "
                    "are whole lives, watched from new"
                )


def _is_called_entry(column: Column) -> bool:
    """The entries of a table may also be numbered, or dated."""
    numbered = column.head[:3] == ["1", "2", "3"] and looks.like_row_numbers(column)
    return column.role is Role.ENTRY and looks.numeric(column) and not numbered


def _shares_clock(entry: Column, time: Column) -> bool:
    """A patient's age at entry is no entry on the clock of a time since then."""
    is_age = ["age" in vocabulary.words(column.name) for column in (entry, time)]
    return is_age != [True, False] or time.role is Role.END
