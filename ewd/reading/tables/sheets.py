"""The cells of an xlsx workbook's sheets, without the empty ones."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from ewd.errors import InputError
from ewd.reading.cells.numerals import Uncalculated
from ewd.reading.tables import limits
from ewd.reading.tables.table import as_cell


class Sheet(NamedTuple):
    title: str
    rows: dict[int, dict[int, str]]  # by line, then by column, both from 1
    merges: list[tuple[int, int, int, int]]  # left, top, right, bottom


class Book:
    def __init__(self, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                raise InputError(
                    f"it unpacks to over {limits.UNPACKED_BYTES // 10**6} MB; save the sheet as CSV"
                )
            # openpyxl's own attribute is True wherever the file does not say.
            parts = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            settings = b"".join(map(archive.read, parts))
        self._awaits_calculation = bool(re.search(rb"fullCalcOnLoad=.(?:1|true)", settings))
        self._book = load_workbook(io.BytesIO(content), read_only=True)
        self.titles: list[str] = [sheet.title for sheet in self._book.worksheets]
        self.visible = [t for t in self.titles if self._book[t].sheet_state == "visible"]

    def saved_rows(self, title: str) -> Iterator[list[str]]:
        """The rows that are not empty, lazily and just as they were saved."""
        for _, cells in self._parser(title).parse():
            if texts := [text for cell in cells if (text := as_cell(cell["value"]))]:
                yield texts

    def sheet(self, title: str) -> Sheet:
        parser, rows = self._parser(title), dict[int, dict[int, str]]()
        zeros, calculated = [], set()
        for line, cells in parser.parse():
            if line > limits.SHEET_ROWS:
                raise InputError("the sheet is too large; save its columns of data as CSV")
            texts = {cell["column"]: as_cell(cell["value"]) for cell in cells}
            for cell in filter(lambda cell: cell["formula"], cells):
                if not cell["has_result"]:
                    texts[cell["column"]] = cell["formula"]
                elif texts[cell["column"]] in ("0", ""):
                    zeros.append((line, cell["column"], cell["formula"]))
                else:
                    calculated.add(cell["column"])
            if any(texts.values()):
                rows[line] = {column: text for column, text in texts.items() if text}
        # Programs that cannot calculate save 0 or "" as every result, and ask for a calculation.
        for line, column, formula in zeros if self._awaits_calculation else ():
            if column not in calculated:
                rows.setdefault(line, {})[column] = formula
        merged = parser.merged_cells.mergeCell if parser.merged_cells else []
        return Sheet(title, dict(sorted(rows.items())), [cells.bounds for cells in merged])

    def _parser(self, title: str) -> Any:
        book, sheet = self._book, self._book[title]
        formats = book._date_formats, getattr(book, "_timedelta_formats", ())
        return _Parser(sheet._get_source(), sheet._shared_strings, True, book.epoch, *formats)


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """openpyxl's public rows hide merged cells, and are padded out to their last empty cell."""

    def parse_cell(self, element: Any) -> Any:
        formula = element.find(FORMULA_TAG)
        text = None if formula is None else Uncalculated(f"={formula.text or ''}")
        cell = super().parse_cell(element)
        if isinstance(cell["value"], str):  # Excel writes a carriage return as _x000D_
            cell["value"] = unescape(cell["value"])
        is_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
        return cell | {"formula": text, "has_result": cell["value"] is not None or is_empty_text}
