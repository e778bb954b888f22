"""Find the column, or the pair of columns, that holds the times."""

from enum import Enum, auto

from ewd.errors import InputError
from ewd.reading.columns import looks, vocabulary
from ewd.reading.columns.vocabulary import Role
from ewd.reading.options import EVERY_NUMBER
from ewd.reading.tables.table import Column, listed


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
    if pair := _interval_ends(columns):
        return pair
    if pair := _failures_and_survivors(columns):
        if rivals := _rivals(columns, pair):
            raise InputError(
                f"{listed(pair)} may hold times, or count the units at each {rivals[0]}; give "
                f"--time {pair[0].position},{pair[1].position} or --time {rivals[0].position}"
            )
        return pair
    candidates = [c for c in columns if vocabulary.subject(c.name) is not False]
    found = _with_classes(_named_times(candidates) or _unnamed_times(candidates), candidates)
    if len(found) != 1:
        is_block = not any(column.name for column in columns)
        or_all = f", or --time {EVERY_NUMBER} if every number is a time" if is_block else ""
        raise InputError(
            f"cannot tell which of {listed(found or columns)} holds the times of failure; "
            f"give --time with its name or number, or --time START,END for intervals{or_all}"
        )
    return found


def _named_times(columns: list[Column]) -> list[Column]:
    named = having(Role.TIME, columns) or having(Role.END, columns)
    named = [column for column in named if looks.numeric(column)] or named
    named = [column for column in named if vocabulary.is_plain_time(column.name)] or named
    stops = [c for c in having(Role.END, columns) if vocabulary.is_stop(c.name)]
    named += [column for column in stops if column not in named and looks.like_times(column)]
    is_weak = all(
        vocabulary.is_weak_time(c.name) or c.origin == "index" or looks.like_timestamps(c)
        for c in named
    )
    return named + _rivals(columns, named) if named and is_weak else named


def _rivals(columns: list[Column], chosen: list[Column]) -> list[Column]:
    """The columns of numbers that nothing but the times would explain."""
    return [
        column
        for column in columns
        if column not in chosen
        and column.name
        and (column.role, column.tally) in ((None, None), (Role.TIME, None))
        and looks.like_times(column)
        and not looks.numbers_the_rows(column)
        and not (looks.like_condition(column) and having(Role.STATUS, columns))
    ]


def _unnamed_times(columns: list[Column]) -> list[Column]:
    if len(columns) == 1:
        return columns
    possible = [c for c in columns if c.role not in (Role.LABEL, Role.COUNT, Role.ENTRY)]
    if any(column.name for column in columns):  # R and pandas leave row numbers unnamed
        possible = [column for column in possible if column.name]
    timed = [
        c
        for c in possible
        if looks.like_times(c) and not (c.origin == "index" and looks.numbers_the_rows(c))
    ]
    if any(vocabulary.is_variable(column.name) for column in timed):
        timed = [c for c in timed if c.name.casefold() != "n" or not looks.whole(c)]
    return [c for c in timed if not (c.role is Role.MAYBE_COUNT and looks.like_counts(c))]


def _with_classes(found: list[Column], columns: list[Column]) -> list[Column]:
    """Classes such as 0-2 hold the times, unless they only group the times in another column."""
    classes = [column for column in columns if looks.like_classes(column)]
    others = [c for c in found if c not in classes and not looks.like_frequencies(c)]
    is_named = bool(found) and found[0].role is Role.TIME
    if not classes or (is_named and (found[0] in classes or having(Role.STATUS, columns))):
        return found
    return list(filter(looks.like_a_histogram, classes)) + others if others else classes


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
