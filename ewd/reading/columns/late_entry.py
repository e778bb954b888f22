"""Find the age at which each unit came under observation, and refuse other truncation."""

import re

import numpy as np

from ewd.data import checks
from ewd.errors import InputError
from ewd.reading.cells import numerals, values
from ewd.reading.columns import looks, vocabulary
from ewd.reading.columns.status import Kinds
from ewd.reading.columns.vocabulary import Kind, Role
from ewd.reading.lifetimes import ParsedLifetimes
from ewd.reading.options import DROP, NO_COLUMN, Options
from ewd.reading.tables.table import Column, listed

_RIGHT_TRUNCATION = (
    "marks right truncation, where units that fail later are never recorded, and ewd cannot fit "
    "that; if you know how many such units there were, remove the column and add them as survivors"
)


def named_entry(columns: list[Column], times: list[Column]) -> list[Column]:
    """The column that surely holds entry ages, if there is one."""
    named = [c for c in columns if _is_called_entry(c) and _shares_clock(c, times[-1])]
    if len(named) > 1:
        raise InputError(f"{listed(named)} all look like entry ages; choose one with --entry")
    return named


def is_start(
    times: list[Column],
    lives: ParsedLifetimes,
    kinds: Kinds | None,
    options: Options,
    entry: Column | None,
) -> bool:
    """Whether units were watched from their start to their end, rather than inspected at both.

    Only a survivor tells: between two inspections there is a failure, or else no second one.
    """
    start, end = times
    if entry or options.entry or "inspect" in start.name.casefold():  # Weibull++'s Last Inspected
        return False
    spans = (lives.lower < lives.upper) & (lives.upper < np.inf)
    if kinds is not None and np.isin(kinds, [Kind.LEFT, Kind.INTERVAL]).any():
        spans &= lives.lower > 0  # this table is of inspections, and its start may be left open
    watched = bool(np.any(spans & (kinds == Kind.RIGHT)))
    is_stop = vocabulary.is_stop(end.name) and not options.time
    if watched != is_stop and (watched or spans.all()):
        raise InputError(
            f"{start} and {end} may be late entry and exit, or two inspections; give "
            f"--entry {start.position} --time {end.position} if units were watched from one to the "
            f"other, or --entry {NO_COLUMN} if each failure lies somewhere between them"
            + (" and each survivor reached its end" if watched else "")
        )
    return watched


def with_entry(
    lives: ParsedLifetimes, column: Column, mark: str, zeros: str | None
) -> ParsedLifetimes:
    ages = values.times(column, mark)[lives.rows]
    lives = lives._replace(entry=ages).noting(f"entry ages from {column}")
    late = checks.enters_too_late(ages, lives.lower, lives.upper)
    unwatched = late & (ages == lives.exits)
    if (wrong := late & ~unwatched if zeros == DROP else late).any():
        drop = f"give --zeros {DROP} to leave out the rows with no time at risk, "
        raise column.error(
            lives.rows[wrong].min(),
            "is an entry no earlier than its row's time; correct or remove the row, "
            + drop * bool(unwatched[wrong.argmax()])
            + f"or give --entry {NO_COLUMN} if these are not ages at entry",
        )
    if not unwatched.any():
        return lives
    failures = np.count_nonzero(unwatched & (lives.upper < np.inf))
    note = f"rows dropped for no time at risk: {unwatched.sum()}, of which {failures} failed"
    return lives.only(~unwatched).noting(note)


def refuse_possible_entry(columns: list[Column], lives: ParsedLifetimes, mark: str) -> None:
    """Ask about a column that speaks of truncation, or of a start that mostly precedes the exit."""
    for column in columns:
        if vocabulary.speaks_of_truncation(column.name) and looks.numeric(column):
            raise InputError(
                f"{column} speaks of truncation, of which only late entry can be fitted; give "
                f"--entry {column.position} if it holds the age at which observation began, "
                f"or --entry {NO_COLUMN} if no unit could have been missed"
            )
        if _is_called_entry(column) or (column.role is Role.START and looks.numeric(column)):
            ages = numerals.parse_column(column.cells, mark)
            if np.any(ages > 0) and np.mean(ages[lives.rows] <= lives.exits) > 0.5:
                raise InputError(
                    f"{column} may be the age at which each unit came under observation; give "
                    f"--entry {column.position} if it is, or --entry {NO_COLUMN} if the times "
                    "are whole lives, watched from new"
                )


def refuse_right_truncation(columns: list[Column]) -> None:
    """By a column's words, or by its name unless it sets no limit and no flag."""
    for column in columns:
        is_about = vocabulary.speaks_of_truncation(column.name)
        said = r"right|r$|interval" if is_about else r"right.?trunc"
        if vocabulary.is_right_truncation(column.name):
            said = r"(?!(?:0|false|no?|nan?|null|none|inf|-)?$)"  # anything but these
        cells = column.levels[0] if is_about else column.head
        if any(re.match(said, numerals.code(cell)) for cell in cells):
            raise InputError(f"{column} {_RIGHT_TRUNCATION}")


def refuse_upper_limits(columns: list[Column], lives: ParsedLifetimes, mark: str) -> None:
    """Truncation times after the exits. One that a survivor reached is only the end of a test."""
    for column in columns:
        if vocabulary.speaks_of_truncation(column.name) and looks.like_times(column):
            spare = numerals.parse_column(column.cells, mark)[lives.rows] - lives.exits
            reached = (spare < 0) | ((spare == 0) & (lives.upper == np.inf))
            if np.any(spare > 0) and not reached.any():
                raise InputError(f"{column} {_RIGHT_TRUNCATION}")


def _is_called_entry(column: Column) -> bool:
    """The entries of a table may also be numbered, or dated."""
    numbered = column.head[0] == "1" and looks.numbers_the_rows(column)
    return column.role is Role.ENTRY and looks.numeric(column) and not numbered


def _shares_clock(entry: Column, time: Column) -> bool:
    """A patient's age at entry is no entry on the clock of a time since then."""
    is_age = ["age" in vocabulary.words(column.name) for column in (entry, time)]
    return is_age != [True, False] or time.role is Role.END
