"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5 and 1 234,5."""

import math
import re
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ewd._types import Floats

_SPACES = " \u00a0\u2009\u202f'\u2019"
_GROUPING = {".": "," + _SPACES, ",": "." + _SPACES}
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d?\d?(?:[{grouping}]\d\d\d)+)(?:[{mark}]\d+|\.)?"
        rf"|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, grouping in _GROUPING.items()
}
_TO_PLAIN = {mark: str.maketrans(mark, ".", grouping) for mark, grouping in _GROUPING.items()}


class Stored(str):
    """A number that a workbook or data frame held as a number, so no locale applies to it."""


class Uncalculated(str):
    """A workbook's formula that has no result."""


def is_number(cell: str) -> bool:
    """Whether `cell` is a number under either decimal mark, perhaps with a survivor's +."""
    return bool(possible_marks(cell))


def possible_marks(cell: str) -> str:
    bare = cell.removesuffix("+").rstrip()
    return "".join(mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(bare))


def parse(cell: str, mark: str) -> float:
    """The value of `cell` with `mark` as its decimal mark; NaN if it has none."""
    if isinstance(cell, Stored):
        return float(cell)
    return float(cell.translate(_TO_PLAIN[mark])) if _NUMBER[mark].fullmatch(cell) else math.nan


def code(cell: str) -> str:
    """One spelling for each status: "F" is "f", and "1.0" is "1"."""
    value = parse(cell.replace(",", "."), ".")
    return cell.casefold() if math.isnan(value) else f"{value:.15g}"


def parse_column(cells: NDArray[Any], mark: str) -> Floats:
    """`parse` for an array that holds either strings or numbers."""
    return parse_all(cells.tolist(), mark) if cells.dtype == object else cells.astype(float)


def parse_all(cells: list[str], mark: str) -> Floats:
    """`parse` for each cell, and several times faster if all are ungrouped numbers or empty."""
    if re.fullmatch(f"[0-9eE{mark}+-]*", "".join(cells)):
        with suppress(ValueError):
            return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
    return np.array([parse(cell, mark) for cell in cells])
