"""Find the column of counts, and ask about any that might be one."""

from ewd.errors import InputError
from ewd.reading.columns import looks, vocabulary
from ewd.reading.columns.time_columns import Layout, having, layout_of
from ewd.reading.columns.vocabulary import Role, Tally
from ewd.reading.options import NO_COLUMN
from ewd.reading.tables.table import Column, listed


def named_counts(
    columns: list[Column], times: list[Column], layout: Layout, has_id: bool
) -> list[Column]:
    """Rows with an id are single units, unless a column is plainly called a count."""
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
    weakly_named = [] if has_id else having(Role.MAYBE_COUNT, columns)
    return counts or [column for column in weakly_named if _holds_counts(column, times)][:1]


def _holds_counts(column: Column, times: list[Column]) -> bool:
    """Whether a column called "n" or "number" is neither serial numbers nor fatigue lives."""
    name = vocabulary.words(column.name)
    is_named = times[0].role is not None or vocabulary.is_variable(times[0].name)
    if not is_named or name not in ("n", "num", "number", "units"):
        return name == "n" and looks.like_counts(column)
    serials = looks.like_serials(column) and (name != "n" or looks.like_row_numbers(column))
    return looks.numeric(column) and not serials


def _may_count(column: Column, times: list[Column], is_alone: bool) -> bool:
    if looks.like_a_histogram(times[0]):
        return any(map(str.isdigit, column.head[0])) and not looks.numbers_the_rows(column)
    if column.tally is Tally.FAILED and not looks.like_codes(column):
        return looks.whole(column)
    if column.role is not None:
        return column.role is Role.MAYBE_COUNT and looks.numeric(column)
    if not _is_unexplained(column):
        return False
    is_doubtful = vocabulary.hints_at_counts(column.name) or not column.name
    is_inspection = layout_of(times) is Layout.INTERVALS and not vocabulary.is_stop(times[1].name)
    if is_inspection or not column.name:
        may_be_counts = looks.whole(column) and not looks.like_row_numbers(column)
        return may_be_counts and (is_doubtful or not looks.like_categories(column))
    is_doubtful |= is_alone and not looks.like_categories(column)
    return is_doubtful and looks.like_counts(column)


def _is_unexplained(column: Column) -> bool:
    explanations = vocabulary.is_condition, vocabulary.is_duration, vocabulary.is_identifier
    return column.role is None and not any(fits(column.name) for fits in explanations)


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


def refuse_possible_counts(columns: list[Column], times: list[Column], has_id: bool) -> None:
    """Small whole numbers are usually a covariate if they are codes, or have others beside them."""
    unexplained = [c for c in columns if _is_unexplained(c) and looks.numeric(c)]
    for column in columns:
        if _may_count(column, times, is_alone=unexplained == [column] and not has_id):
            raise InputError(
                f"{column} may count the units in each row; "
                f"give --count {column.position} if it does, or --count {NO_COLUMN}"
            )
