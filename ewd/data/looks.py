"""What a column seems to hold, going by its cells and not its name."""

import numpy as np

from ewd.data import numerals, status, vocabulary
from ewd.data.tables.table import Column
from ewd.data.vocabulary import Role

_MOST_CODES = 20


def numeric(column: Column) -> bool:
    return any(map(numerals.is_number, column.head))


def like_times(column: Column) -> bool:
    return numeric(column) and not like_flags(column)


def like_flags(column: Column) -> bool:
    codes = _codes(column) - {""}
    return bool(codes) and (codes <= status.YES | status.NO | {"-1"} or codes == {"1", "2"})


def like_status(column: Column) -> bool:
    codes = _codes(column)
    if any(len(code) > 2 and vocabulary.is_failure(code) is False for code in codes):
        return True
    if column.role is Role.LABEL:
        is_mode = vocabulary.words(column.name).endswith(("mode", "cause"))
        return (
            is_mode and len(codes) > 1 and any(c == "0" or vocabulary.is_missing(c) for c in codes)
        )
    words = [vocabulary.is_failure(code) for code in codes]
    two_words = len(codes) == 2 < len(column.cells) and not numeric(column)
    small_codes = "0" in codes and codes <= {"-1", "0", "1", "2", "3"}
    return (True in words and False in words) or two_words or small_codes or like_flags(column)


def like_counts(column: Column) -> bool:
    """Whole numbers that repeat and come down to 1, as neither serials nor settings do."""
    whole = all(status.code(cell).isdigit() for cell in column.head)
    return whole and "1" in map(status.code, column.head) and not all_different(column)


def all_different(column: Column) -> bool:
    return len(set(column.head)) == len(column.head) > 2


def like_row_numbers(column: Column) -> bool:
    if not all_different(column):
        return False
    numbers = np.sort([numerals.parse(cell, ".") for cell in column.levels[0]])
    return bool(np.all(np.diff(numbers) == 1))


def _codes(column: Column) -> set[str]:
    """The distinct cells, or none if there are too many for them to be codes."""
    if len(set(column.head)) > _MOST_CODES:
        return set()
    return set(map(status.code, column.levels[0]))
