"""Build lifetimes from the columns of each layout."""

from typing import NamedTuple

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.errors import InputError
from ewd.reading import status, values, vocabulary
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


def lifetimes(roles: Roles, mark: str, failure_code: str | None, legend: str) -> Lifetimes:
    if roles.layout is Layout.TWO_COLUMNS:
        return _two_columns(roles, mark)
    has_intervals = roles.layout is Layout.INTERVALS
    lower, upper, notes = (_intervals if has_intervals else _times)(roles.times, mark)
    if roles.status:
        failed, meanings = status.failures(roles.status, failure_code, has_intervals, legend)
        lower, upper = _with_status(lower, upper, failed, roles.status, roles.times[0])
        notes.append(f"status from {roles.status} ({meanings})")
    elif not has_intervals:
        notes.append("+ marks a survivor" if upper.max() == np.inf else "every time a failure")
    counts = values.counts(roles.counts[0], mark) if roles.counts else np.ones(len(lower))
    roles.times[-1].refuse((upper == 0) & (counts > 0), _AT_ZERO)
    return Lifetimes(lower, upper, counts, np.arange(len(lower)), notes)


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


def _unmarked_times(column: Column, mark: str, open_end: str = "") -> Floats:
    times, plus = values.times(column, mark, open_end)
    column.refuse(plus, "has a +, which marks survivors only in a single column; remove it")
    return times


def _with_status(
    lower: Floats, upper: Floats, failed: Mask, column: Column, start: Column
) -> tuple[Floats, Floats]:
    column.refuse(failed & (upper == np.inf), "is a failure, but its time is a survivor's; fix one")
    ran_to_end = ~failed & (lower < upper) & (upper < np.inf)
    if "inspect" not in start.name.casefold():  # Weibull++ gives a suspension its end time
        column.refuse(
            ran_to_end,
            "is a survivor with both a start and an end, as with delayed entry, which is not "
            "supported; give its age as the start and leave the end empty",
        )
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
