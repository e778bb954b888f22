"""Split text into lines, and lines into cells."""

import csv
import io
from collections.abc import Iterator
from itertools import chain, islice

from ewd.reading.cells.numerals import is_number
from ewd.reading.tables import limits
from ewd.reading.tables.table import CellError, Row, quoted

ONE_COLUMN = "\0"  # a separator that no text holds
_BLOCK = 1 << 16


def lines(text: str) -> Iterator[str]:
    # StringIO takes four bytes a character, so it is given one block at a time.
    return chain.from_iterable(map(io.StringIO, _blocks(text)))


def head_lines(text: str, strip: bool = True) -> list[str]:
    filled = islice(filter(str.strip, lines(text)), limits.HEAD_ROWS)
    return [line.strip() if strip else line.rstrip() for line in filled]


def head_rows(text: str, separator: str) -> list[Row]:
    return list(islice(rows(text, separator), limits.HEAD_ROWS))


def rows(text: str, separator: str, first_line: int = 1) -> Iterator[Row]:
    """The rows that are not empty, from `first_line` on, with their cells trimmed."""
    wanted = islice(lines(text), first_line - 1, None)
    reader = csv.reader(wanted, delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            row, line = Row(line, list(map(str.strip, cells))), first_line + reader.line_num
            if line > row.line + 1:
                _refuse_swallowed_rows(row, separator)
            if any(row.cells):
                yield row
    except csv.Error:
        problem = "a cell is too long; close any open quote, and put one time on each line"
        raise CellError(line, problem) from None


def _blocks(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def _refuse_swallowed_rows(row: Row, separator: str) -> None:
    """A quoted note may span lines, but a stray quote must not turn rows of data into one."""
    for cell in row.cells:
        for line in cell.split("\n")[1:]:
            parts = [part.strip() for part in line.split(separator)]
            if len(parts) >= len(row.cells) and any(map(is_number, parts)):
                problem = f"a quote opens here and takes in the row {quoted(line)}; close it"
                raise CellError(row.line, problem)
