"""Find the header among titles and export details, without taking a damaged row for it."""

import re
from itertools import pairwise, takewhile, zip_longest
from statistics import median_high
from typing import NamedTuple

from ewd.errors import InputError
from ewd.reading.cells import labels
from ewd.reading.cells.numerals import is_number
from ewd.reading.columns import vocabulary
from ewd.reading.tables.table import Row

# Such as 54-12, l2.5 and "about 1.5", but not PM2.5 or "Stress at 0.2%".
_DAMAGED_NUMBER = re.compile(
    r"\W*\d|\W*(?:\w|[a-z]+\.? "
    r"|(?i:about|around|approx\w*|ca|circa|est\w*|[a-z]+ than))\W*\d+[.,]\d"
)


class Heading(NamedTuple):
    """The names of the columns (empty if there is no header), and the first rows under them."""

    names: list[str]
    body: list[Row]
    above: list[Row]

    @property
    def notes(self) -> list[str]:
        """Where the data start, if more than a header was passed over."""
        has_title = len(self.above) > any(self.names)
        return [f"data start on line {self.body[0].line}"] if has_title else []


def find_heading(rows: list[Row]) -> Heading:
    if not rows:
        raise InputError("it is empty; give one time on each line")
    index = _header_index(rows)
    if index is None:
        return Heading([], rows, [])
    names, body = rows[index].cells, rows[index + 1 :]
    if len(body) > 1 and _is_underline(body[0]):
        body = body[1:]
    elif len(body) > 1 and _holds_units(body[0]):
        pairs = zip_longest(names, body[0].cells, fillvalue="")
        names, body = [_with_unit(name, unit) for name, unit in pairs], body[1:]
    return Heading(names, body, rows[: -len(body)])


def _header_index(rows: list[Row]) -> int | None:
    """The row that best names the columns, above the first row that starts with a number."""
    widths = [len(row.filled) for row in rows if row.has_number]
    if not (widths := widths or [len(r.filled) for r in rows if any(map(labels.ends, r.cells))]):
        raise InputError(
            "it has no rows of data: no cell near its top is a number; give each life as a "
            "plain number, such as hours in service, not a date and with no unit after it"
        )
    enough = min(median_high(widths), 2)
    above_data = takewhile(lambda pair: not is_number(pair[0].filled[0]), pairwise(rows))
    merits = {
        index: (min(len(row.filled), enough), _known_names(row, below), below.has_number)
        for index, (row, below) in enumerate(above_data)
        if _may_be_header(row, rows[index + 1 :])
    }
    return max(merits, key=merits.__getitem__, default=None)


def _may_be_header(row: Row, below: list[Row]) -> bool:
    if row.has_number or labels.ends(row.filled[0]):
        return False
    return _known_names(row, below[0]) > 0 or not any(
        _is_like_data(cell) or _is_status_of_its_column(cell, place, below)
        for place, cell in enumerate(row.cells)
        if cell
    )


def _is_status_of_its_column(cell: str, place: int, below: list[Row]) -> bool:
    """The word "Event" is a name, and so is "Failure" over failures that are spelled "F"."""
    if not vocabulary.is_failure(cell) or cell.casefold() == "event":
        return False
    under = {row.cells[place].casefold() for row in below if len(row.cells) > place}
    return cell.casefold() in under or not any(map(vocabulary.is_failure, under))


def _known_names(row: Row, below: Row) -> int:
    """How many cells are known names; "Failed" above another status word may be just a value."""
    return sum(
        vocabulary.role(cell) is not None
        and not re.match(r"\W*\d", cell)
        and None in (vocabulary.is_failure(cell), vocabulary.is_failure(under))
        for cell, under in zip_longest(row.cells, below.cells, fillvalue="")
    )


def _is_like_data(cell: str) -> bool:
    return bool(_DAMAGED_NUMBER.match(cell) or vocabulary.is_missing(cell))


def _is_underline(row: Row) -> bool:
    return len(row.filled) > 1 and not "".join(row.cells).strip("-=")


def _holds_units(row: Row) -> bool:
    return (
        any(vocabulary.is_unit(cell) and cell != "S" for cell in row.cells)
        and not any(is_number(cell.strip("()[]")) for cell in row.cells)
        and all(vocabulary.is_failure(cell) is None or cell == "s" for cell in row.cells)
    )


def _with_unit(name: str, unit: str) -> str:
    bare = unit.strip("()[]- ")
    return f"{name} ({bare})" if bare else name
