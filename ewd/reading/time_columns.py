"""Find the column, or the pair of columns, that holds the times."""

from enum import Enum, auto

from ewd.errors import InputError
from ewd.reading import looks, vocabulary
from ewd.reading.options import EVERY_NUMBER
from ewd.reading.tables.table import Column, listed
from ewd.reading.vocabulary import Role


class Layout(Enum):
    TIMES = auto()
    INTERVALS = auto()
    TWO_COLUMNS = auto()


def having(role: Role, columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.role is role]


def layout_of(times: list[Column]) -> Layout:
    if len(times) == 1:
        return Layout.TIMES
    subjects = [vocabulary.subject(column.name) for column in times]
    return Layout.TWO_COLUMNS if False in subjects else Layout.INTERVALS


def find_times(columns: list[Column]) -> list[Column]:
    if not columns:
        raise InputError("the options leave no column for the times; name one with --time")
    if pair := _interval_ends(columns) or _failures_and_survivors(columns):
        return pair
    candidates = [c for c in columns if vocabulary.subject(c.name) is not False]
    stops = [c for c in having(Role.END, candidates) if vocabulary.is_stop(c.name)]
    named = having(Role.TIME, candidates) + stops or having(Role.END, candidates)
    named = [column for column in named if looks.numeric(column)] or named
    plain = [column for column in named if vocabulary.is_plain_time(column.name)]
    found = plain or named or _unnamed_times(candidates)
    if len(found) != 1:
        is_block = not any(column.name for column in columns)
        or_all = f", or --time {EVERY_NUMBER} if every number is a time" if is_block else ""
        raise InputError(
            f"cannot tell which of {listed(found or columns)} holds the times of failure; "
            f"give --time with its name or number{or_all}"
        )
    return found


def _unnamed_times(columns: list[Column]) -> list[Column]:
    if len(columns) == 1:
        return columns
    possible = [c for c in columns if c.role not in (Role.LABEL, Role.COUNT, Role.ENTRY)]
    if any(column.name for column in columns):  # R and pandas leave row numbers unnamed
        possible = [column for column in possible if column.name]
    timed = [column for column in possible if looks.like_times(column)]
    return [c for c in timed if not (c.role is Role.MAYBE_COUNT and looks.like_counts(c))]


def _interval_ends(columns: list[Column]) -> list[Column]:
    starts, ends, times = (having(role, columns) for role in (Role.START, Role.END, Role.TIME))
    if starts and not ends and "inspect" in starts[0].name.casefold():
        ends, times = times, []
    if not (starts and ends) or (times and not any(map(looks.numeric, starts + ends))):
        return []
    if len(starts + ends) > 2 or any(map(looks.numeric, times)):
        raise InputError(
            f"cannot tell which of {listed(times + starts + ends)} hold the times; "
            "give --time COLUMN, or --time START,END for intervals"
        )
    return starts + ends


def _failures_and_survivors(columns: list[Column]) -> list[Column]:
    timed = [c for c in columns if c.role in (Role.TIME, Role.STATUS)]
    subjects = {vocabulary.subject(column.name): column for column in timed}
    if len(timed) != 2 or subjects.keys() != {True, False}:
        return []
    if any(c.role is Role.STATUS and looks.like_status(c) for c in timed):
        return []
    return [subjects[True], subjects[False]]
