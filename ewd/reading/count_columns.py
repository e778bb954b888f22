"""Find the column of counts, and ask about any that might be one."""

from ewd.errors import InputError
from ewd.reading import looks, vocabulary
from ewd.reading.options import NO_COLUMN
from ewd.reading.tables.table import Column, listed
from ewd.reading.time_columns import Layout, having
from ewd.reading.vocabulary import Role


def named_counts(columns: list[Column], times: list[Column], layout: Layout) -> list[Column]:
    counts = having(Role.COUNT, columns)
    subjects = [vocabulary.subject(column.name) for column in counts]
    if layout is Layout.TWO_COLUMNS and len(counts) == 2 and set(subjects) == {True, False}:
        return counts if subjects[0] else counts[::-1]
    if False in subjects:
        raise InputError(
            f"{counts[subjects.index(False)]} counts survivors only; "
            "give failures and survivors rows of their own, with a status and a count"
        )
    if len(counts) > 1:
        raise InputError(f"{listed(counts)} all look like counts; choose one with --count")
    return counts or [c for c in having(Role.MAYBE_COUNT, columns) if _holds_counts(c, times)][:1]


def _holds_counts(column: Column, times: list[Column]) -> bool:
    """Whether a column called "n" or "number" is neither serial numbers nor fatigue lives."""
    name = vocabulary.words(column.name)
    if times[0].role is None or name not in ("n", "num", "number", "units"):
        return name == "n" and looks.like_counts(column)
    serials = looks.like_serials(column) and (name != "n" or looks.like_row_numbers(column))
    return looks.numeric(column) and not serials


def _may_count(column: Column, layout: Layout) -> bool:
    if column.role is not None:
        return column.role is Role.MAYBE_COUNT and looks.numeric(column)
    if vocabulary.is_condition(column.name):
        return False
    if layout is Layout.INTERVALS or not column.name:
        return looks.whole(column) and not looks.like_row_numbers(column)
    return looks.like_counts(column)


def refuse_possible_counts(columns: list[Column], layout: Layout) -> None:
    for column in columns:
        if _may_count(column, layout):
            raise InputError(
                f"{column} may count the units in each row; "
                f"give --count {column.position} if it does, or --count {NO_COLUMN}"
            )
