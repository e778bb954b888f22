"""Failures in one column and survivors in another."""

import numpy as np

from ewd._types import Floats, Mask
from ewd.errors import InputError
from ewd.reading.cells import values
from ewd.reading.columns import vocabulary
from ewd.reading.columns.roles import Roles
from ewd.reading.lifetimes import ParsedLifetimes
from ewd.reading.tables.table import Column


def lifetimes(roles: Roles, mark: str) -> ParsedLifetimes:
    if roles.statuses:
        raise InputError(
            f"{roles.statuses[0]} looks like a status, but survivors have a column of their own; "
            "give --status none, or --time with the one column of times"
        )
    if any(column.origin == "merged" for column in roles.times):
        raise InputError("merged cells leave the number of units in doubt; unmerge them")
    failures, survivors = sorted(roles.times, key=lambda c: vocabulary.subject(c.name) is False)
    times = np.stack([values.times(column, mark, open_end="") for column in (failures, survivors)])
    given = ~np.isnan(times)
    if np.any(given[0] & given[1]):
        _refuse_gaps(failures, given[0])
        _refuse_gaps(survivors, given[1])
    counts = _counts(roles.counts, given, mark)
    side, rows = np.nonzero(given)
    notes = [f"failures from {failures}", f"survivors from {survivors}"]
    return ParsedLifetimes(
        times[given], np.where(side == 0, times[given], np.inf), counts[given], rows, notes
    )


def _refuse_gaps(column: Column, given: Mask) -> None:
    """NA or * may pad the shorter of two lists, but within a list it is a lost time."""
    if column.is_text:
        within = np.logical_or.accumulate(given[::-1])[::-1]
        lost = within & ~given & (column.cells != "")
        column.refuse(lost, "is a missing time; fill it in or empty the cell")


def _counts(columns: list[Column], given: Mask, mark: str) -> Floats:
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
