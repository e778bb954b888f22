"""Tables that give, at each time, how many units had failed and how many had not."""

from typing import NamedTuple

import numpy as np

from ewd._types import Floats
from ewd.reading.cells import numerals, values
from ewd.reading.columns import looks
from ewd.reading.columns.vocabulary import Role, Tally
from ewd.reading.lifetimes import ParsedLifetimes
from ewd.reading.options import ONCE
from ewd.reading.tables.table import Column


class Tallies(NamedTuple):
    failed: Column
    others: Column


def find(columns: list[Column], count: Column | None) -> Tallies | None:
    """The columns of such a table. `count` is one that the user has said to hold counts."""
    named = [c for c in [count, *columns] if c and c.tally and looks.numeric(c)]
    failures = [count] if count and not count.tally else _counting(named, [Tally.FAILED])
    if len(failures) != 1 or _counts_rows_with_a_status(failed := failures[0], columns):
        return None
    is_called_count = failed is count or failed.role is Role.COUNT
    others = _counting(named, [Tally.INSPECTED, Tally.AT_RISK, Tally.REMOVED, Tally.UNFAILED])
    if looks.like_codes(failed) and not is_called_count:  # a status, unless others are counted
        others = [column for column in others if not looks.like_flags(column)]
    elif failed.tally:
        others += _counting(named, [Tally.ALL])
        if not (is_called_count or count):
            others += [column for column in columns if _may_be_total(column, failed)]
    return Tallies(failed, others[0]) if others and count in (None, failed, others[0]) else None


def _counting(columns: list[Column], preferred: list[Tally]) -> list[Column]:
    return [column for tally in preferred for column in columns if column.tally is tally]


def _counts_rows_with_a_status(failed: Column, columns: list[Column]) -> bool:
    """Some programs call the count "number of events", in a row of survivors too."""
    has_status = any(c.role is Role.STATUS and looks.like_status(c) for c in columns)
    return has_status and failed.role is Role.COUNT and "0" not in failed.head


def _may_be_total(column: Column, failed: Column) -> bool:
    if column.role or column is failed or looks.like_condition(column) or not looks.whole(column):
        return False
    totals, failures = (numerals.parse_column(c.cells, ".") for c in (column, failed))
    return bool(np.all(totals >= failures))


def lifetimes(time: Column, columns: Tallies, mark: str, inspected: str | None) -> ParsedLifetimes:
    """Failures and survivors at each time; `inspections` then says when the failures were."""
    times = values.times(time, mark)
    failed, others = (values.counts(column, mark) for column in columns)
    is_total = columns.others.tally not in (Tally.UNFAILED, Tally.REMOVED)
    unfailed = others - failed if is_total else others
    columns.failed.refuse(unfailed < 0, f"is more than the number under {columns.others}")
    if inspected != ONCE and columns.others.tally is not Tally.REMOVED:
        leaving = _leaving(times, failed, unfailed)
        if is_total or leaving.min() >= 0:
            problem = (
                "cannot be the same units going on: too few are left for the next row; "
                "give a row for each interval instead, under start, end and count"
            )
            columns.others.refuse(leaving < 0, problem)
            unfailed = leaving
    return ParsedLifetimes(
        np.tile(times, 2),
        np.concatenate([times, np.full(len(times), np.inf)]),
        np.concatenate([failed, unfailed]),
        np.tile(np.arange(len(times)), 2),
        [f"times from {time}"],
    )


def are_different_units(time: Column, columns: Tallies, mark: str) -> bool:
    """Whether more were inspected at some later time, which rules out one group followed up."""
    times, inspected = values.times(time, mark), values.counts(columns.others, mark)
    order = np.argsort(times)
    rises = np.diff(times[order]).all() and np.any(np.diff(inspected[order]) > 0)
    are_counts = columns.others.tally is Tally.INSPECTED and not looks.like_flags(columns.failed)
    return bool(rises) and are_counts


def _leaving(times: Floats, failed: Floats, unfailed: Floats) -> Floats:
    """How many of those unfailed at each time are gone by the next."""
    order, leaving = np.argsort(times, kind="stable"), unfailed.copy()
    leaving[order[:-1]] -= (failed + unfailed)[order[1:]]
    return leaving
