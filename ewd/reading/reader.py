"""Read life data: source -> table -> roles of its columns -> lifetimes -> LifeData."""

import re
from typing import Any, Unpack, overload

import numpy as np

from ewd._types import Indices
from ewd.data.life_data import LifeData
from ewd.errors import InputError
from ewd.reading import decimal_mark, layouts, looks, vocabulary
from ewd.reading.layouts import Lifetimes
from ewd.reading.options import Keywords, Options
from ewd.reading.roles import Roles, assign_roles
from ewd.reading.tables import sources
from ewd.reading.tables.table import CellError, Column, Table, listed, quoted

_SUMMARY = re.compile(r"(?:grand )?(?:totals?|sum|mean|average|median):?", re.IGNORECASE)


@overload
def read(source: Any, *, by: None = None, **keywords: Unpack[Keywords]) -> LifeData: ...
@overload
def read(source: Any, *, by: str | int, **keywords: Unpack[Keywords]) -> dict[str, LifeData]: ...
def read(
    source: Any,
    *,
    time: str | int | None = None,
    status: str | int | None = None,
    count: str | int | None = None,
    failure_code: str | float | None = None,
    by: str | int | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> LifeData | dict[str, LifeData]:
    """Life data from a text or xlsx file (a path, or open) or a pandas or polars data frame.

    The result's `source` says how it was read. What is damaged, or could be read in two ways,
    raises InputError; the options that its message names are these keywords.

    time, status, count: columns, by name or by number from 1. `time="start,end"` names the ends
        of intervals, and "none" says that there is no status or no count.
    failure_code: the status that means a failure, or several with commas between.
    by: a column of group names; the result is then a dict from each name to its LifeData.
    sheet: the sheet of a workbook, by name or by number from 1.
    decimal: "point" or "comma".
    encoding: the code page of a file that is neither Unicode nor Windows-1252.
    """
    given = [time, status, count, failure_code, by, sheet, decimal, encoding]
    options = Options(*(None if value is None else str(value) for value in given))
    name = sources.name_of(source)
    try:
        return _life_data(sources.table_of(source, options), options, name)
    except CellError as error:
        row = "row" if sources.is_frame(source) else "line"
        raise InputError(f"{name}, {row} {error.line}: {error.problem}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from error.__cause__


def _life_data(table: Table, options: Options, name: str) -> LifeData | dict[str, LifeData]:
    _refuse_summary_rows(table)
    roles = assign_roles(table.columns, options)
    numbers = roles.times + roles.counts
    mark, mark_notes = decimal_mark.find(numbers, table.separator, options.decimal_mark)
    lives = layouts.lifetimes(roles, mark, options.failure_code, table.top)
    how = "; ".join([*lives.notes, *_notes(roles), *mark_notes, *table.notes])
    if roles.by is None:
        return _selected(lives, slice(None), name, how)
    return {
        group: _selected(lives, entries, f"{name} where {roles.by} is {quoted(group)}", how)
        for group, entries in _groups(roles.by, lives.rows).items()
    }


def _refuse_summary_rows(table: Table) -> None:
    for column in table.columns:
        for row in range(len(column.cells))[-5:] if column.is_text else ():
            if _SUMMARY.fullmatch(column.cells[row]) and column.cells[row] != column.cells[0]:
                raise column.error(row, "marks a summary, not a unit; remove the row")


def _unit_of_time(roles: Roles) -> str | None:
    units = [unit for column in roles.times if (unit := vocabulary.unit(column.name))]
    if len({unit[0].casefold() for unit in units}) > 1:  # "h" and "Hours" are the same
        raise InputError(f"{listed(roles.times)} are in different units; convert one of them")
    if mixed := [column for column in roles.unused if looks.like_mixed_units(column)]:
        raise InputError(f"{mixed[0]} holds different units of time; convert the times to one")
    return quoted(units[0])[1:-1] if units else None


def _notes(roles: Roles) -> list[str]:
    details = {
        "counts from": listed(roles.counts),
        "unit of time:": _unit_of_time(roles),
        "not used:": listed(roles.unused, most=20),
    }
    return [f"{subject} {detail}" for subject, detail in details.items() if detail]


def _groups(by: Column, rows: Indices) -> dict[str, Indices]:
    """The entries of each group, in the order the groups first appear."""
    by.refuse(by.where(lambda cell: not cell), "names no group; fill it in")
    names, which = by.levels
    order = np.argsort(which[rows], kind="stable")
    entries = np.split(order, np.searchsorted(which[rows][order], range(1, len(names))))
    first_rows = np.unique(which, return_index=True)[1]
    return {str(names[index]): entries[index] for index in np.argsort(first_rows)}


def _selected(lives: Lifetimes, entries: Indices | slice, name: str, how: str) -> LifeData:
    if not lives.counts[entries].any():
        raise InputError(f"there are no units in {name}; give a time with a count above 0")
    data = LifeData.intervals(lives.lower[entries], lives.upper[entries], lives.counts[entries])
    units = "1 unit" if data.n == 1 else f"{data.n} units"
    return data._described(f"Read {name} as {units}, {data.failures} failed: {how}.")
