"""Turn columns into times and counts, refusing the first cell that is not one."""

import re

import numpy as np

from ewd._types import Floats, Mask
from ewd.data import checks
from ewd.errors import InputError
from ewd.reading.cells import labels, numerals
from ewd.reading.columns import looks, vocabulary
from ewd.reading.tables.table import Column, as_cell

_LEFT_OPEN = r"|\*|-+|\.|n/?a|nan|null|none|\\n"


def bounds(column: Column, mark: str) -> tuple[Floats, Floats]:
    """The two ends of what each cell says: 10, 50+, >50, <10 or 0-2."""
    lower, plus = _numbers(column, mark)
    upper = np.where(plus, np.inf, lower)
    if column.is_text and (labelled := np.isnan(lower)).any():
        cells, dashes = column.cells[labelled].tolist(), looks.like_classes(column)
        known = {cell: _label_bounds(cell, mark, dashes) for cell in set(cells)}
        lower[labelled], upper[labelled] = np.array([known[cell] for cell in cells]).T
        _refuse_gaps(column, {ends for cell, ends in known.items() if labels.is_dashed(cell)})
    _refuse_non_times(column, lower, ~np.isfinite(lower), mark)
    return lower, upper


def times(column: Column, mark: str, open_end: str | None = None) -> Floats:
    """Plain times. With `open_end`, a cell that is empty, *, NA or that pattern is NaN."""
    values, plus = _numbers(column, mark)
    wrong = ~np.isfinite(values)
    if open_end is not None and wrong.any():
        allowed = re.compile(f"{_LEFT_OPEN}|{open_end}", re.IGNORECASE)
        values[wrong] = np.nan
        wrong[wrong] = [not allowed.fullmatch(as_cell(c)) for c in column.cells[wrong].tolist()]
    _refuse_non_times(column, values, wrong, mark)
    column.refuse(plus, "has a +, which marks survivors only in a single column; remove it")
    return values


def counts(column: Column, mark: str, needed: Mask | bool = True) -> Floats:
    if vocabulary.is_share_or_total(column.name):
        raise InputError(
            f"{column} is a share or a running total; give each row's own number of units"
        )
    if column.origin == "merged":
        raise InputError(f"{column} has merged cells; unmerge them, and give each row its count")
    values, plus = _numbers(column, mark)
    whole = checks.is_count(values) & ~plus
    column.refuse(
        ~whole & needed,
        "is not a whole number of units; correct it, or give --count none if each row is one unit",
    )
    return values


def _numbers(column: Column, mark: str) -> tuple[Floats, Mask]:
    if not column.is_text:
        return column.cells.astype(float), np.zeros(len(column.cells), bool)
    cells = column.cells.tolist()
    plus = np.array([cell[-1:] == "+" for cell in cells])
    for row in np.flatnonzero(plus).tolist():
        cells[row] = cells[row][:-1].rstrip()
    return numerals.parse_all(cells, mark), plus


def _label_bounds(cell: str, mark: str, dashes: bool) -> tuple[float, float]:
    """NaN unless a label. Among plain numbers 12-54 is a slip, and 01-05 is a date anywhere."""
    ends = labels.ends(cell)
    if not ends or (labels.is_dashed(cell) and (not dashes or re.search(r"(?<![\d.,])0\d", cell))):
        return np.nan, np.nan
    lower = numerals.parse(ends[0], mark) if ends[0] else 0.0
    upper = numerals.parse(ends[1], mark) if ends[1] else np.inf
    return (lower, upper) if lower < upper else (np.nan, np.nan)


def _refuse_gaps(column: Column, classes: set[tuple[float, float]]) -> None:
    """Classes such as 0-9 and 10-19 are of rounded times, and do not say how they were rounded."""
    lower, upper = np.array(sorted(classes)).reshape(-1, 2).T
    gaps = lower[1:] - upper[:-1]
    if len(gaps) and 0 < gaps.min() <= 1 and np.isclose(np.median(gaps), gaps.min()):
        raise InputError(
            f"the classes under {column} leave a gap from {upper[0]:g} to {lower[1]:g}; "
            "write their true limits, so that each starts where the last one ends"
        )


def _refuse_non_times(column: Column, values: Floats, wrong: Mask, mark: str) -> None:
    if wrong.any():
        row = int(wrong.argmax())
        raise column.error(row, _why_not_a_time(column, as_cell(column.cells[row]), mark))
    column.refuse(values < 0, "is negative; measure each time from the start of life")


def _why_not_a_time(column: Column, cell: str, mark: str) -> str:
    if not cell:
        return "is not a time; fill it in or remove the row"
    if re.match(
        r"\d+([-/. ])(?:\d\d?|[A-Za-z]{3,9})\1\d+|\d+:\d\d|\d+ days?,? \d|\d{8}T\d|\w+ \d+,? \d{4}",
        cell,
    ):
        return (
            "is a date or a clock time; name the column of lifetimes with --time, "
            "or give each life as a plain number, such as hours"
        )
    if numerals.possible_marks(cell) not in ("", mark, ".,"):
        name = "point" if mark == "." else "comma"
        return f"is not a number with a decimal {name}; use one decimal mark throughout"
    if re.fullmatch(r"[+-]?inf(inity)?", cell, re.IGNORECASE) or numerals.is_number(cell):
        return "is not finite; give a survivor its running time, and mark it as a survivor"
    if not (looks.numeric(column) or looks.like_classes(column)):
        return "is not a number; give plain numbers, or name the column of lifetimes with --time"
    return "is not a number; correct it or remove the row"
