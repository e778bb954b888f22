"""Find the column of counts, and ask about any that might be one."""

from ewd.errors import InputError
from ewd.reading import looks, vocabulary
from ewd.reading.options import NO_COLUMN
from ewd.reading.tables.table import Column, listed
from ewd.reading.time_columns import Layout, having, layout_of
from ewd.reading.vocabulary import Role, Tally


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
    if not counts and looks.like_classes(times[0]):
        return [column for column in columns if looks.like_frequencies(column)][:1]
    return counts or [c for c in having(Role.MAYBE_COUNT, columns) if _holds_counts(c, times)][:1]


def _holds_counts(column: Column, times: list[Column]) -> bool:
    """Whether a column called "n" or "number" is neither serial numbers nor fatigue lives."""
    name = vocabulary.words(column.name)
    is_named = times[0].role is not None or vocabulary.is_variable(times[0].name)
    if not is_named or name not in ("n", "num", "number", "units"):
        return name == "n" and looks.like_counts(column)
    serials = looks.like_serials(column) and (name != "n" or looks.like_row_numbers(column))
    return looks.numeric(column) and not serials


def _may_count(column: Column, times: list[Column]) -> bool:
    if looks.like_a_histogram(times[0]):
        return any(map(str.isdigit, column.head[0])) and not looks.numbers_the_rows(column)
    if column.tally is Tally.FAILED and not looks.like_codes(column):
        return looks.whole(column)
    if column.role is not None:
        return column.role is Role.MAYBE_COUNT and looks.numeric(column)
    if vocabulary.is_condition(column.name) or vocabulary.is_duration(column.name):
        return False
    if layout_of(times) is Layout.INTERVALS or not column.name:
        return looks.whole(column) and not looks.like_row_numbers(column)
    return looks.like_counts(column)


def refuse_uncounted(columns: list[Column], counts: list[Column]) -> None:
    """Units that did not fail must not be lost for standing in a column of their own."""
    of_failures = bool(counts) and counts[0].tally is Tally.FAILED
    statuses = [c for c in having(Role.STATUS, columns) if c.tally is not Tally.REMOVED]
    if not of_failures and any(map(looks.like_status, statuses)):
        return
    flags_may_count = of_failures and counts[0].role is not Role.COUNT
    for column in columns:
        is_tally = column.tally not in (None, Tally.FAILED, Tally.ALL) and looks.whole(column)
        if is_tally and (flags_may_count or not looks.like_flags(column)):
            raise InputError(
                f"{column} seems to count units that had not all failed; give failures and "
                "survivors rows of their own, with a status and a count, or give "
                f"--count {NO_COLUMN} if it counts no units"
            )


def refuse_possible_counts(columns: list[Column], times: list[Column]) -> None:
    for column in columns:
        if _may_count(column, times):
            raise InputError(
                f"{column} may count the units in each row; "
                f"give --count {column.position} if it does, or --count {NO_COLUMN}"
            )
