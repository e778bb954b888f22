"""From an xlsx workbook to a Table."""

from __future__ import annotations

import warnings
from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from ewd.errors import InputError
from ewd.reading.cells import numerals
from ewd.reading.tables import limits
from ewd.reading.tables.header import find_heading
from ewd.reading.tables.table import UNCALCULATED, Row, Table, columns_from_rows, listed, quoted
from ewd.reading.tables.text.comments import is_comment

if TYPE_CHECKING:
    from ewd.reading.tables.sheets import Book, Sheet


def workbook_table(content: bytes, wanted: str | None) -> Table:
    sheet = _read_sheet(content, wanted)
    top = "\n".join(" ".join(row.values()) for row in islice(sheet.rows.values(), limits.HEAD_ROWS))
    comments = [line for line, row in sheet.rows.items() if is_comment(row.get(1, ""))]
    used = sorted(set().union(*sheet.rows.values()))
    limits.refuse_cells(len(sheet.rows) * len(used))
    rows = [Row(line, [row.get(place, "") for place in used]) for line, row in sheet.rows.items()]
    rows = [row for row in rows if not (used[0] == 1 and is_comment(row.cells[0]))]
    _refuse_formulas_alone(rows[: limits.HEAD_ROWS])
    heading = find_heading(rows[: limits.HEAD_ROWS])
    body = [row for row in rows if row.line >= heading.body[0].line]
    merged = _fill_merged(body, used, sheet)
    columns = [
        replace(c, position=used[c.position - 1], origin="merged" if c.position in merged else None)
        for c in columns_from_rows(heading.names or [""] * len(used), body)
    ]
    notes = [f"sheet {quoted(sheet.title)}", *heading.notes]
    notes += [f"comments skipped: row {listed(comments)}"] if comments else []
    notes += ["a merged cell holds for all that it covers"] if merged else []
    return Table(columns, notes, top=top, is_workbook=True)


def _refuse_formulas_alone(rows: list[Row]) -> None:
    formulas = (cell for row in rows for cell in row.cells if type(cell) is numerals.Uncalculated)
    if not any(row.has_number for row in rows) and (formula := next(formulas, None)):
        raise InputError(f"{quoted(formula)} {UNCALCULATED}")


def _fill_merged(body: list[Row], used: list[int], sheet: Sheet) -> set[int]:
    """Copy each merged cell of the body to the cells it covers; return their columns, from 1."""
    lines, filled, cells = [row.line for row in body], set[int](), 0
    for left, top, right, bottom in sheet.merges:
        if top >= lines[0] and (value := sheet.rows.get(top, {}).get(left)):
            first, last = bisect_left(used, left), bisect_right(used, right)
            covered = body[bisect_left(lines, top) : bisect_right(lines, bottom)]
            limits.refuse_cells(cells := cells + len(covered) * (last - first))
            if len(covered) * (last - first) > 1:
                filled.update(range(first + 1, last + 1))
                for row in covered:
                    row.cells[first:last] = [value] * (last - first)
    return filled


def _read_sheet(content: bytes, wanted: str | None) -> Sheet:
    from ewd.reading.tables.sheets import Book

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = Book(content)
            return book.sheet(_only_data(book) if wanted is None else _called(wanted, book.titles))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile, zlib or XML raise
        raise InputError(
            "it is a damaged workbook or another kind of zip file; save the data as xlsx or CSV"
        ) from error


def _called(wanted: str, titles: list[str]) -> str:
    by_number = {str(number): title for number, title in enumerate(titles, 1)}
    known = by_number | {title.strip().casefold(): title for title in titles}
    if wanted.strip().casefold() not in known:
        sheets = listed([quoted(title) for title in titles])
        raise InputError(f"it has no sheet {quoted(wanted)}; choose from {sheets}")
    return known[wanted.strip().casefold()]


def _only_data(book: Book) -> str:
    def has_numbers(title: str) -> bool:
        head = islice(book.saved_rows(title), limits.HEAD_ROWS)
        return any(numerals.is_number(cell) for row in head for cell in row)

    titles = list(filter(has_numbers, book.visible)) or book.visible[:1]
    if len(titles) > 1:
        sheets = listed([quoted(title) for title in titles])
        raise InputError(f"several sheets hold numbers ({sheets}); choose one with --sheet")
    return titles[0]
