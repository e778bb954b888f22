"""Build lifetimes from the columns of each layout."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.data import checks
from ewd.errors import InputError
from ewd.reading import late_entry, status, values, vocabulary
from ewd.reading.options import NO_COLUMN, Options
from ewd.reading.roles import Roles
from ewd.reading.tables.table import Column
from ewd.reading.time_columns import Layout

_INFINITY = r"\+?inf(?:inity)?|∞"
_AT_ZERO = (
    "is a failure at time 0, which has no likelihood; "
    "give it as the interval (0, first inspection], in columns called start and end"
)


class Lifetimes(NamedTuple):
    """Arrays as in LifeData, the row of the table behind each entry, and how they were read."""

    lower: Floats
    upper: Floats
    counts: Floats
    rows: Indices
    notes: list[str]
    entry: Floats | None = None


def lifetimes(roles: Roles, mark: str, options: Options, legend: str) -> Lifetimes:
    if roles.layout is Layout.TWO_COLUMNS:
        return _with_entry(_two_columns(roles, mark), roles, mark, options)
    has_intervals = roles.layout is Layout.INTERVALS
    lower, upper, notes = (_intervals if has_intervals else _times)(roles.times, mark)
    failed = upper < np.inf
    if roles.status:
        failed, meanings = status.failures(
            roles.status, options.failure_code, has_intervals, legend
        )
        notes.append(f"status from {roles.status} ({meanings})")
    elif not has_intervals:
        notes.append("+ marks a survivor" if upper.max() == np.inf else "every time a failure")
    if has_intervals and _start_is_entry(
        roles, options, failed, (lower < upper) & (upper < np.inf)
    ):
        start, stop = roles.times
        roles = replace(roles, layout=Layout.TIMES, times=[stop], entry=start)
        return lifetimes(roles, mark, options, legend)
    if roles.status:
        lower, upper = _with_status(lower, upper, failed, roles.status)
    counts = values.counts(roles.counts[0], mark) if roles.counts else np.ones(len(lower))
    roles.times[-1].refuse((upper == 0) & (counts > 0), _AT_ZERO)
    lives = Lifetimes(lower, upper, counts, np.arange(len(lower)), notes)
    return _with_entry(lives, roles, mark, options)


def _start_is_entry(roles: Roles, options: Options, failed: Mask, spans: Mask) -> bool:
    """Whether rows that span a start and an end were watched all the while, not just inspected."""
    start, end = roles.times
    if roles.entry or options.entry or "inspect" in start.name.casefold():
        return False
    watched, is_stop = np.any(spans & ~failed), vocabulary.is_stop(end.name) and not options.time
    if watched != is_stop and (watched or spans.all()):
        raise InputError(
            f"{start} and {end} may be late entry and exit, or two inspections; give "
            f"--entry {start.position} --time {end.position} if units were watched from one to the "
            f"other, or --entry {NO_COLUMN} if each failure lies somewhere between them"
        )
    return bool(watched)


def _with_entry(lives: Lifetimes, roles: Roles, mark: str, options: Options) -> Lifetimes:
    if roles.entry is None:
        if options.entry is None and roles.layout is Layout.TIMES:
            exits = np.where(lives.upper < np.inf, lives.upper, lives.lower)
            late_entry.refuse_possible_entry(roles.unused, exits, mark)
        return lives
    ages = _unmarked_times(roles.entry, mark, None)[lives.rows]
    if (late := checks.enters_too_late(ages, lives.lower, lives.upper)).any():
        raise roles.entry.error(
            lives.rows[late].min(),
            "is an entry no earlier than its row's time; correct or remove the row, "
            f"or give --entry {NO_COLUMN} if these are not ages at entry",
        )
    return lives._replace(entry=ages, notes=[*lives.notes, f"entry ages from {roles.entry}"])


def _times(columns: list[Column], mark: str) -> tuple[Floats, Floats, list[str]]:
    times, plus = values.times(columns[0], mark)
    return times, np.where(plus, np.inf, times), [f"times from {columns[0]}"]


def _intervals(columns: list[Column], mark: str) -> tuple[Floats, Floats, list[str]]:
    start, end = columns
    lower = _unmarked_times(start, mark, f"-(?:{_INFINITY})")
    upper = _unmarked_times(end, mark, _INFINITY)
    end.refuse(np.isnan(lower) & np.isnan(upper), "leaves both ends open; give at least one")
    end.refuse(upper < lower, f"is below its start under {start}; are the two swapped?")
    notes = [f"intervals from {start} to {end}"]
    return np.nan_to_num(lower), np.nan_to_num(upper, nan=np.inf), notes


def _unmarked_times(column: Column, mark: str, open_end: str | None = "") -> Floats:
    times, plus = values.times(column, mark, open_end)
    column.refuse(plus, "has a +, which marks survivors only in a single column; remove it")
    return times


def _with_status(
    lower: Floats, upper: Floats, failed: Mask, column: Column
) -> tuple[Floats, Floats]:
    column.refuse(failed & (upper == np.inf), "is a failure, but its time is a survivor's; fix one")
    ran_to_end = ~failed & (lower < upper) & (upper < np.inf)
    return np.where(ran_to_end, upper, lower), np.where(failed, upper, np.inf)


def _two_columns(roles: Roles, mark: str) -> Lifetimes:
    if roles.status:
        raise InputError(
            f"{roles.status} looks like a status, but failures and survivors are in two columns; "
            "give --status none, or --time with the one column of times"
        )
    failures, survivors = sorted(roles.times, key=lambda c: vocabulary.subject(c.name) is False)
    times = np.stack([_unmarked_times(failures, mark), _unmarked_times(survivors, mark)])
    given = ~np.isnan(times)
    if np.any(given[0] & given[1]):
        _refuse_gaps(failures, given[0])
        _refuse_gaps(survivors, given[1])
    counts = _counts_of_two_columns(roles.counts, given, mark)
    failures.refuse((times[0] == 0) & (counts[0] > 0), _AT_ZERO)
    side, rows = np.nonzero(given)
    notes = [f"failures from {failures}", f"survivors from {survivors}"]
    return Lifetimes(
        times[given], np.where(side == 0, times[given], np.inf), counts[given], rows, notes
    )


def _refuse_gaps(column: Column, given: Mask) -> None:
    """NA or * may pad the shorter of two lists, but within a list it is a lost time."""
    if column.is_text:
        within = np.logical_or.accumulate(given[::-1])[::-1]
        lost = within & ~given & (column.cells != "")
        column.refuse(lost, "is a missing time; fill it in or empty the cell")


def _counts_of_two_columns(columns: list[Column], given: Mask, mark: str) -> Floats:
    if not columns:
        return np.ones(given.shape)
    if len(columns) == 1:
        problem = "may count the failure or the survivor on its line; give each a line of its own"
        columns[0].refuse(given[0] & given[1], problem)
        return np.tile(values.counts(columns[0], mark), (2, 1))
    counts = np.stack([values.counts(c, mark, g) for c, g in zip(columns, given, strict=True)])
    for column, orphaned in zip(columns, ~given & (counts > 0), strict=True):
        column.refuse(orphaned, "counts units that have no time; fill it in")
    return counts
