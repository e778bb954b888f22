"""From an xlsx workbook to a Table."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from ewd.errors import InputError
from ewd.reading.tables import limits
from ewd.reading.tables.comments import is_comment
from ewd.reading.tables.header import find_heading
from ewd.reading.tables.table import Row, Table, as_cell, columns_from_rows, listed, quoted


def workbook_table(content: bytes, wanted: str | None) -> Table:
    title, rows = _read_sheet(content, wanted)
    top = "\n".join(" ".join(row.filled) for row in rows[: limits.HEAD_ROWS])
    comments = [row.line for row in rows if is_comment(row.cells[0])]
    rows = [row for row in rows if not is_comment(row.cells[0])]
    heading = find_heading(rows[: limits.HEAD_ROWS])
    body = [row for row in rows if row.line >= heading.body[0].line]
    names = heading.names + [""] * (max(len(row.cells) for row in body) - len(heading.names))
    notes = [f"sheet {quoted(title)}", *heading.notes]
    notes += [f"comments skipped: row {listed(comments)}"] if comments else []
    return Table(columns_from_rows(names, body), notes, top=top)


def _read_sheet(content: bytes, wanted: str | None) -> tuple[str, list[Row]]:
    try:
        _refuse_oversized(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = _Book(content)
            title = book.only_sheet_of_data() if wanted is None else book.sheet_called(wanted)
            return title, list(book.rows(title))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile, zlib or XML raise
        raise InputError(
            "it is a damaged workbook or another kind of zip file; save the data as xlsx or CSV"
        ) from error


def _refuse_oversized(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(
                f"it unpacks to over {limits.UNPACKED_BYTES // 10**6} MB; save the sheet as CSV"
            )


class _Book:
    def __init__(self, content: bytes) -> None:
        from openpyxl import load_workbook

        self._open = cache(
            lambda results: load_workbook(io.BytesIO(content), read_only=True, data_only=results)
        )
        self._sheets = self._open(False).worksheets

    def sheet_called(self, wanted: str) -> str:
        titles: list[str] = [sheet.title for sheet in self._sheets]
        by_number = {str(number): title for number, title in enumerate(titles, 1)}
        known = by_number | {title.strip().casefold(): title for title in titles}
        if wanted.strip().casefold() not in known:
            sheets = listed([quoted(title) for title in titles])
            raise InputError(f"it has no sheet {quoted(wanted)}; choose from {sheets}")
        return known[wanted.strip().casefold()]

    def only_sheet_of_data(self) -> str:
        visible = [sheet.title for sheet in self._sheets if sheet.sheet_state == "visible"]
        titles: list[str] = [title for title in visible if self._has_numbers(title)] or visible[:1]
        if len(titles) > 1:
            sheets = listed([quoted(title) for title in titles])
            raise InputError(f"several sheets hold numbers ({sheets}); choose one with --sheet")
        return titles[0]

    def rows(self, title: str) -> Iterator[Row]:
        results, seen = enumerate(self._cells(title, results=True), 1), 0
        for line, cells in enumerate(self._cells(title, results=False), 1):
            seen += len(cells)
            if line > limits.SHEET_ROWS or seen > limits.CELLS:
                raise InputError("the sheet is too large; save its columns of data as CSV")
            if any(cell.data_type == "f" for cell in cells):
                saved = next(row for number, row in results if number == line)
                cells = tuple(map(_result_or_formula, saved, cells))
            texts = [as_cell(cell.value) for cell in cells]
            if any(texts):
                yield Row(line, texts)

    def _has_numbers(self, title: str) -> bool:
        return any(row.has_number for row in islice(self.rows(title), limits.HEAD_ROWS))

    def _cells(self, title: str, results: bool) -> Iterator[tuple[Any, ...]]:
        sheet = self._open(results)[title]
        sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
        yield from sheet.iter_rows()


def _result_or_formula(saved: Any, formula: Any) -> Any:
    """A formula never calculated stays as text, to be refused rather than pass for empty."""
    return formula if saved.value is None and saved.data_type == "n" else saved
