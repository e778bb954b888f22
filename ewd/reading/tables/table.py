"""Named columns whose cells can be traced back to the line they came from."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ewd._types import Indices, Mask
from ewd.errors import InputError
from ewd.output import text
from ewd.reading.cells import numerals
from ewd.reading.columns import vocabulary
from ewd.reading.tables import limits

_MARKED_TEXT = (numerals.Stored, numerals.Uncalculated)
UNCALCULATED = (
    "is a formula with no saved result, as it was never calculated; "
    "open the workbook in a spreadsheet, recalculate and save it"
)


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def has_number(self) -> bool:
        return any(map(numerals.is_number, self.cells))


class CellError(InputError):
    """A fault at one place in a table. `read` puts the name of the file in front."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(line, problem)
        self.line, self.problem = line, problem


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` is an array either of numbers, with NaN for empty, or of trimmed strings.

    `lines` gives each row's line, on demand. `origin` is what the cells do not show: a frame's
    type or index, or a workbook's merged cells. `order` is that of a frame's categories, and
    `reload` gives the text of a column that was loaded as numbers.
    """

    name: str
    position: int
    cells: NDArray[Any]
    lines: Callable[[], Indices]
    origin: Literal["category", "string", "index", "merged"] | None = None
    order: Sequence[str] = ()
    reload: Callable[[], NDArray[Any]] | None = None

    def __str__(self) -> str:
        return quoted(self.name) if self.name else f"column {self.position}"

    @property
    def is_text(self) -> bool:
        return bool(self.cells.dtype == object)

    @property
    def is_void(self) -> bool:
        return not self.name and self.is_text and not any(self.cells)

    @cached_property
    def role(self) -> vocabulary.Role | None:
        return vocabulary.role(self.name)

    @cached_property
    def tally(self) -> vocabulary.Tally | None:
        return vocabulary.tally(self.name)

    @cached_property
    def head(self) -> list[str]:
        return [as_cell(value) for value in self.cells[: limits.HEAD_ROWS].tolist()]

    @cached_property
    def as_written(self) -> Self:
        """As labels, 01 is not 1 and 1.10 is not 1.1, but an accent is one however it is coded."""
        cells = self.reload() if self.reload else self.cells
        if self.is_text and not "".join(cells.tolist()).isascii():
            cells = np.array([unicodedata.normalize("NFC", cell) for cell in cells], object)
        return replace(self, cells=cells, reload=None)

    @cached_property
    def distinct(self) -> int:
        if self.is_text:
            return len(set(self.cells.tolist()))
        in_order = np.sort(self.cells, kind="stable")  # which is quick if they already are
        return 1 + int(np.count_nonzero(np.diff(in_order)))

    @property
    def repeats(self) -> bool:
        return self.distinct < len(self.cells)

    @cached_property
    def levels(self) -> tuple[list[str], Indices]:
        """The distinct cells, and for each row which of them it holds."""
        if not self.is_text:
            values = np.unique(self.cells)
            return [as_cell(v) for v in values.tolist()], np.searchsorted(values, self.cells)
        cells = self.cells.tolist()
        index = {cell: i for i, cell in enumerate(dict.fromkeys(cells))}
        return list(index), np.fromiter(map(index.__getitem__, cells), np.intp, len(cells))

    @cached_property
    def codes(self) -> set[str]:
        """The distinct cells, each spelled as a status."""
        return set(map(numerals.code, self.levels[0]))

    def where(self, test: Callable[[str], object]) -> Mask:
        """The rows whose cell passes `test`, which runs once for each distinct cell."""
        distinct, which = self.levels
        return np.array([bool(test(cell)) for cell in distinct])[which]

    def error(self, row: int, problem: str) -> CellError:
        cell = as_cell(self.cells[row])
        shown = quoted(cell) if cell else "the empty cell"
        place = f"under {self}" if self.name else f"in {self}"
        return CellError(int(self.lines()[row]), f"{shown} {place} {problem}")

    def refuse(self, wrong: Mask, problem: str) -> None:
        if wrong.any():
            raise self.error(int(wrong.argmax()), problem)


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    notes: Sequence[str] = ()  # what was assumed or skipped
    separator: str | None = None  # of a text file
    top: str = ""  # the first lines as they stand, titles and comments included
    is_workbook: bool = False


def named_columns(
    names: Sequence[str], arrays: Iterable[NDArray[Any]], lines: Callable[[], Indices]
) -> list[Column]:
    pairs = enumerate(zip(names, arrays, strict=True), 1)
    columns = [Column(name, position, cells, lines) for position, (name, cells) in pairs]
    return [c for c in columns if not c.is_void]


def columns_from_rows(names: Sequence[str], rows: Iterable[Row]) -> list[Column]:
    width, cells, lines = len(names), list[str](), list[int]()
    for line, row in rows:
        if len(row) != width:
            row = _fitted(Row(line, row), width)
        cells += row
        lines.append(line)
        limits.refuse_cells(len(cells))
    if not lines:
        raise InputError("it has no rows of data; give one time on each line")
    grid = np.array(cells, dtype=object).reshape(-1, width)
    return named_columns(names, grid.T, lambda: np.array(lines))


def as_cell(value: object) -> str:
    """The text of a value from a workbook, a data frame or an array."""
    if isinstance(value, str):
        return value.strip() if type(value) not in _MARKED_TEXT else value
    if isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64):
        return numerals.Stored(str(value).removesuffix(".0")) if value == value else ""
    return "" if value is None or str(value) in ("<NA>", "NaT") else str(value)


def quoted(cell: str) -> str:
    shortened = cell if len(cell) <= 40 else cell[:37] + "..."
    return '"' + text.inert(shortened.replace("\n", " ")) + '"'


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"


def _fitted(row: Row, width: int) -> list[str]:
    if extra := [cell for cell in row.cells[width:] if cell]:
        raise CellError(
            row.line,
            f"{quoted(extra[0])} lies beyond the last of {width} column(s); name every column "
            "in the header, and put quotes round a value that holds the separator",
        )
    return row.cells[:width] + [""] * (width - len(row.cells))
