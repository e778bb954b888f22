"""Turn the arrays a caller gives into checked copies, or say what is wrong with them."""

from contextlib import suppress
from datetime import date, timedelta
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ewd._types import Floats, Mask
from ewd.errors import InputError

MOST_UNITS = 2.0**53  # doubles count exactly up to here
_NOT_PLAIN = (date, timedelta, np.datetime64, np.timedelta64, np.complexfloating)


def times(values: ArrayLike, name: str) -> Floats:
    column = _column(values, name)
    if np.asarray(values).dtype == bool:
        raise InputError(f"{name} holds True and False; give the times first, then the flags")
    if len(column) == 0:
        raise InputError(f"{name} is empty; give at least one time")
    if not (column.min() >= 0 and column.max() < np.inf):
        _refuse(np.isnan(column), column, name, "a time cannot be NaN; fill in or remove the row")
        _refuse(column < 0, column, name, "a time cannot be negative; measure from the start")
        _refuse(column == np.inf, column, name, "give a survivor its finite running time")
    return column


def upper_ends(values: ArrayLike, lower: Floats) -> Floats:
    upper = _column(values, "upper", len(lower))
    _refuse(np.isnan(upper), upper, "upper", "a time cannot be NaN; write inf for an open end")
    _refuse(upper < lower, upper, "upper", "it is below its lower end; are the two swapped?")
    return upper


def flags(values: ArrayLike, length: int) -> Mask:
    column = _column(values, "failed", length)
    remedy = "use True or 1 for a failure, and False or 0 for a survivor"
    _refuse((column != 0) & (column != 1), column, "failed", remedy)
    return column.astype(bool)


def counts(values: ArrayLike, length: int, name: str = "counts") -> Floats:
    column = _column(values, name, length)
    _refuse(~is_count(column), column, name, "it must be a whole number of units, from 0 to 2^53")
    return column


def is_count(values: Floats) -> Mask:
    whole: Mask = values == np.floor(values)
    return whole & (values >= 0) & (values <= MOST_UNITS)


def whole_number(value: object, name: str) -> int:
    with suppress(OverflowError):
        if isinstance(value, Real) and float(value).is_integer():
            return int(float(value))
    raise InputError(f"{name} is {value!r}; it must be a whole number, at most 2^53")


def no_failure_at_zero(upper: Floats, weights: Floats) -> None:
    remedy = "a failure at time 0 has no likelihood; give it as the interval (0, first inspection]"
    _refuse((upper == 0) & (weights > 0), upper, "times", remedy)


def entry_ages(values: ArrayLike, lower: Floats, upper: Floats) -> Floats | None:
    """The ages, or None if every unit was watched from new."""
    entry = times(_column(values, "entry", len(lower)), "entry")
    remedy = "a unit must leave after it enters, and an interval cannot start before; correct it"
    _refuse(enters_too_late(entry, lower, upper), entry, "entry", remedy)
    return entry if entry.any() else None


def enters_too_late(entry: Floats, lower: Floats, upper: Floats) -> Mask:
    leaves = np.where(upper < np.inf, upper, lower)
    late: Mask = (entry > 0) & ((entry >= leaves) | ((entry > lower) & (lower > 0)))
    return late


def _column(values: ArrayLike, name: str, length: int | None = None) -> Floats:
    try:
        # NumPy would cast dates and complex numbers, and drop a mask, without complaint.
        array = np.asarray(values)
        held = set(map(type, array.flat)) if array.dtype == object else {array.dtype.type}
        if any(issubclass(kind, _NOT_PLAIN) for kind in held) or np.ma.is_masked(values):
            raise TypeError("dates, durations, complex and masked values have no plain value")
        column = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be a list of plain numbers: {error}") from None
    if column.ndim != 1:
        raise InputError(f"{name} has shape {column.shape}; give a single column")
    if length is not None and len(column) != length:
        raise InputError(f"{name} has {len(column)} entries for {length} times; give one for each")
    return column


def _refuse(wrong: Mask, column: Floats, name: str, remedy: str) -> None:
    if wrong.any():
        index = wrong.argmax()
        raise InputError(f"{name}[{index}] is {column[index]:g}: {remedy}")
