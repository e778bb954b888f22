"""Choose the columns that hold the times, the status and the counts, or ask."""

from dataclasses import dataclass
from enum import Enum, auto

from ewd.data import looks, vocabulary
from ewd.data.options import EVERY_NUMBER, NO_COLUMN, Options
from ewd.data.tables.table import Column, listed, quoted
from ewd.data.vocabulary import Role
from ewd.errors import InputError


class Layout(Enum):
    TIMES = auto()
    INTERVALS = auto()
    TWO_COLUMNS = auto()


@dataclass(frozen=True)
class Roles:
    layout: Layout
    times: list[Column]
    status: Column | None
    counts: list[Column]
    by: Column | None
    unused: list[Column]


def assign_roles(columns: list[Column], options: Options) -> Roles:
    free = _Pool(columns)
    times = free.take_times(options.time)
    status, count, by = map(free.take, [options.status, options.count, options.by])
    times = times or free.claim(_find_times(free.columns))
    layout = _layout(times)
    counts = [count] if count else []
    if options.count is None:
        counts = free.claim(_named_counts(free.columns, times, layout))
    if options.status is None:
        status = next(iter(free.claim(_find_status(free.columns, layout))), None)
    if options.count is None and not counts:
        _refuse_possible_counts(free.columns)
    if options.failure_code is not None and status is None:
        raise InputError("--failure-code needs a status column; name one with --status")
    return Roles(layout, times, status, counts, by, free.columns)


class _Pool:
    """The columns that have no role yet."""

    def __init__(self, columns: list[Column]) -> None:
        self._all, self.columns = columns, columns

    def claim(self, chosen: list[Column]) -> list[Column]:
        for column in chosen:
            if column not in self.columns:
                raise InputError(f"{column} is named twice; give each role its own column")
            self.columns = [other for other in self.columns if other is not column]
        return chosen

    def take(self, name: str | None) -> Column | None:
        if name is None or name.casefold() == NO_COLUMN:
            return None
        return self.claim([self._called(name)])[0]

    def take_times(self, names: str | None) -> list[Column]:
        if names is None or (names == EVERY_NUMBER and len(self._all) == 1):
            return []
        is_pair = names.count(",") == 1 and not self._matches(names)
        return self.claim([self._called(n) for n in (names.split(",") if is_pair else [names])])

    def _called(self, name: str) -> Column:
        matches = self._matches(name.strip())
        if len(matches) > 1:
            raise InputError(f"several columns are called {quoted(name)}; give one's number")
        if not matches:
            raise InputError(f"it has no column {quoted(name)}; choose from {listed(self._all)}")
        return matches[0]

    def _matches(self, name: str) -> list[Column]:
        folded = name.casefold()
        return (
            [c for c in self._all if c.name == name]
            or [c for c in self._all if c.name.casefold() == folded]
            or [c for c in self._all if str(c.position) == name]
            or [c for c in self._all if c.name.casefold().split("(")[0].strip() == folded]
        )


def _having(role: Role, columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.role is role]


def _layout(times: list[Column]) -> Layout:
    if len(times) == 1:
        return Layout.TIMES
    subjects = [vocabulary.subject(column.name) for column in times]
    return Layout.TWO_COLUMNS if False in subjects else Layout.INTERVALS


def _find_times(columns: list[Column]) -> list[Column]:
    if pair := _interval_ends(columns) or _failures_and_survivors(columns):
        return pair
    candidates = [c for c in columns if vocabulary.subject(c.name) is not False]
    named = _having(Role.TIME, candidates) or _having(Role.END, candidates)
    named = [column for column in named if looks.numeric(column)] or named
    plain = [column for column in named if vocabulary.is_plain_time(column.name)]
    found = plain or named or _unnamed_times(candidates)
    if len(found) != 1:
        block = f", or --time {EVERY_NUMBER} if every number is a time" * (not columns[0].name)
        raise InputError(
            f"cannot tell which of {listed(found or columns)} holds the times of failure; "
            f"give --time with its name or number{block}"
        )
    return found


def _unnamed_times(columns: list[Column]) -> list[Column]:
    if len(columns) == 1:
        return columns
    possible = [c for c in columns if c.role not in (Role.LABEL, Role.COUNT)]
    if any(column.name for column in columns):
        possible = [c for c in possible if c.name or not looks.like_row_numbers(c)]
    return [column for column in possible if looks.like_times(column)]


def _interval_ends(columns: list[Column]) -> list[Column]:
    starts, ends, times = (_having(role, columns) for role in (Role.START, Role.END, Role.TIME))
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
    if any(c.role is Role.STATUS and looks.like_status(c) and all(c.head) for c in timed):
        return []
    return [subjects[True], subjects[False]]


def _named_counts(columns: list[Column], times: list[Column], layout: Layout) -> list[Column]:
    counts = _having(Role.COUNT, columns)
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
    return counts or [c for c in _having(Role.COUNT_OR_SERIAL, columns) if _counts(c, times)][:1]


def _counts(column: Column, times: list[Column]) -> bool:
    """Whether a column called "n" or "number" is neither serial numbers nor fatigue lives."""
    name = vocabulary.words(column.name)
    if times[0].role is None or name.startswith("weight"):
        return name == "n" and looks.like_counts(column)
    serials = looks.like_row_numbers if name == "n" else looks.all_different
    return looks.numeric(column) and not serials(column)


def _refuse_possible_counts(columns: list[Column]) -> None:
    for column in columns:
        named = column.role is Role.COUNT_OR_SERIAL and looks.numeric(column)
        if named or (column.role is None and looks.like_counts(column)):
            raise InputError(
                f"{column} may count the units in each row; "
                f"give --count {column.position} if it does, or --count {NO_COLUMN}"
            )


def _find_status(columns: list[Column], layout: Layout) -> list[Column]:
    named = [
        column
        for column in columns
        if column.role is Role.STATUS
        or (column.role is Role.TIME and vocabulary.subject(column.name) is False)
    ]
    if not named and layout is Layout.TIMES:
        named = [column for column in columns if looks.like_status(column)]
    if len(named) > 1:
        raise InputError(
            f"{listed(named)} all look like a status; choose one with --status, "
            f"or give --status {NO_COLUMN} if every row is a failure"
        )
    return named
