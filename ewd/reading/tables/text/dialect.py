"""Work out what separates the cells of a text, and whether it is a table at all."""

import re
from itertools import pairwise
from statistics import median_high

from ewd.reading.cells import labels, numerals
from ewd.reading.cells.numerals import is_number
from ewd.reading.columns import vocabulary
from ewd.reading.columns.vocabulary import Role
from ewd.reading.tables.header import Heading, find_heading
from ewd.reading.tables.table import CellError, Row, quoted
from ewd.reading.tables.text.splitting import ONE_COLUMN, head_lines, head_rows

_SPACED_LABEL = re.compile(
    r"(?:(?<=\d) (?=(?:[-\u2013]|to) \d))?((?:[<>≤≥]=?|(?<=\d )(?:[-\u2013]|to))) (?=\d)"
)


def find_separator(text: str, decimal_mark: str | None) -> str:
    lines = [re.sub(r'"([^"]*)"', _masked, line) for line in head_lines(text)]
    lines = [_SPACED_LABEL.sub(r"\1", line) for line in lines]
    separator = max([ONE_COLUMN, "\t", ";", "|", ","], key=lambda mark: _sense(lines, mark))
    if separator in (ONE_COLUMN, ",") and _is_spaced(lines, separator):
        separator = " "
    if separator in ", " and _is_within_numbers(text, separator, decimal_mark):
        return ONE_COLUMN
    return separator


def is_caption(header: str, separator: str) -> bool:
    """Whether a header is one phrase, although the separator may cut it into several."""
    if separator == " ":
        is_phrase = re.search(r" (?:to|in|of|for)\b|^\S+ [(\[]\S+$|:$", header)
        return " " not in header or bool(is_phrase)
    name, _, unit = header.partition(separator + " ")
    is_time_and_unit = vocabulary.role(name) is Role.TIME and vocabulary.is_unit(unit)
    return separator not in header or (separator not in name and is_time_and_unit)


def is_list(rows: list[Row]) -> bool:
    """Whether rows with no column names are surely a run of times, wrapped over lines."""
    cells = [cell for row in rows for cell in row.filled]
    if any(vocabulary.is_failure(cell) is not None for cell in cells):
        return False
    if len(rows) == 1:
        return True
    narrowest = min(len(row.filled) for row in rows[:-1])
    values = [numerals.parse(cell.rstrip("+"), ".") for cell in cells]
    ascending = all(a <= b for a, b in pairwise(values))
    ragged = len({len(row.filled) for row in rows}) > 1
    marked = any(cell.endswith("+") or cell.startswith(("<", ">")) for cell in cells)
    continued = all(not row.cells[-1] for row in rows[:-1]) and bool(rows[-1].cells[-1])
    # The weaker the sign, the wider the lines must be: narrow ones may be time, status and count.
    signs = {3: ascending, 4: marked or continued, 5: ragged}
    return any(seen and narrowest >= width for width, seen in signs.items())


def _masked(quotation: re.Match[str]) -> str:
    """What is in quotes is one cell, whatever separators it holds."""
    return "0" if is_number(quotation[1]) else re.sub(r"[\t;|, ]", "_", quotation[1])


def _is_value(cell: str) -> bool:
    if re.search(r"\d", cell):
        return is_number(cell) or ("," not in cell and bool(labels.ends(cell)))
    return vocabulary.is_failure(cell) is not None or vocabulary.unseen_kind(cell) is not None


def _sense(lines: list[str], separator: str) -> int:
    """How many cells mean something when the lines are split at `separator`."""
    cells = (cell.strip() for line in lines for cell in line.split(separator, 50))
    return sum(_is_value(cell) or _is_bare_name(cell) for cell in cells)


def _is_bare_name(cell: str) -> bool:
    return not re.search(r"[\d\t;|,]", cell) and vocabulary.role(cell) is not None


def _is_spaced(lines: list[str], rival: str) -> bool:
    split = [line.split(maxsplit=50)[:50] for line in lines]
    rows = [cells for cells in split if any(map(is_number, cells))]
    if not rows or median_high(map(len, rows)) < 2:
        return False
    # Against commas, spaces win only if they leave plain values, as in "1,5 2,5".
    plain = sum(all(map(_is_value, cells)) for cells in rows)
    return rival == ONE_COLUMN or 2 * plain > sum(any(map(str.isdigit, line)) for line in lines)


def _is_within_numbers(text: str, separator: str, decimal_mark: str | None) -> bool:
    """Whether the separator belongs to the numbers of one column, as in 112,5 or 1 200."""
    lines = head_rows(text, ONE_COLUMN)
    whole = [row for row in lines if row.has_number]
    if not whole or 2 * len(whole) <= sum(row.cells[0][0].isdigit() for row in lines):
        return False
    heading = find_heading(lines)
    if 2 * len(whole) <= len(heading.body):
        return False
    if len(whole) == 1 and whole[0].cells[0].count(separator) > (separator == ","):
        return False
    return _reads_as_one_column(heading, separator, decimal_mark)


def _reads_as_one_column(heading: Heading, separator: str, decimal_mark: str | None) -> bool:
    header = heading.names[0] if heading.names else ""
    separators = {row.cells[0].count(separator) for row in heading.body}
    if not is_caption(header, separator) and not _is_prose(header):
        return False
    named = is_caption(header, separator) and vocabulary.role(header) is Role.TIME
    if len(separators) > 1 or separators == {0} or named or decimal_mark == ",":
        return True
    if decimal_mark is None and separator == ",":
        first = heading.body[0]
        raise CellError(
            first.line,
            f"{quoted(first.cells[0])} may be one number or two columns; add a header that names "
            "each column, or give --decimal comma (one number) or --decimal point (two columns)",
        )
    return False


def _is_prose(header: str) -> bool:
    parts = header.split(", ")
    return len(parts) > 1 and any(" " in part and vocabulary.role(part) is None for part in parts)
