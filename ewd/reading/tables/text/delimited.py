"""From text to a Table."""

import re
from collections.abc import Iterator
from itertools import islice

from ewd.errors import InputError
from ewd.reading.cells.numerals import is_number
from ewd.reading.columns import vocabulary
from ewd.reading.options import EVERY_NUMBER, Options
from ewd.reading.tables import limits
from ewd.reading.tables.header import Heading, find_heading
from ewd.reading.tables.table import CellError, Column, Row, Table, columns_from_rows, quoted
from ewd.reading.tables.text import alignment, bulk, dialect, splitting
from ewd.reading.tables.text.comments import without_comments


def text_table(text: str, options: Options) -> Table:
    top = "\n".join(splitting.head_lines(text))
    text, notes = without_comments(text)
    separator = dialect.find_separator(text, options.decimal_mark)
    aligned = separator == " "
    may_be_aligned = separator in ("\t", " ", splitting.ONE_COLUMN) and options.time != EVERY_NUMBER
    if may_be_aligned and (tabbed := alignment.with_single_tabs(text)):
        text, separator, aligned = tabbed, "\t", True
    heading = find_heading(splitting.head_rows(text, separator))
    caption = _caption(heading, separator)
    may_be_list = caption is not None and separator != splitting.ONE_COLUMN
    if options.time == EVERY_NUMBER or (may_be_list and dialect.is_list(heading.body)):
        times = _one_time_a_row(text, separator, heading.body[0].line)
        columns = columns_from_rows([caption or ""], times)
        return Table(columns, [*notes, *heading.notes, "a list of times"], separator)
    heading = heading._replace(names=_column_names(heading, caption, separator))
    if empty := text.count('\n""\n'):  # how pandas writes a missing value in a lone column
        notes.append(f"empty cells skipped: {empty}")
    columns = _columns(text, separator, heading, options, aligned)
    return Table(columns, notes + heading.notes, separator, top)


def _caption(heading: Heading, separator: str) -> str | None:
    """The header as one phrase, or None if it names several columns."""
    phrase = separator.join(heading.names).strip(separator)
    too_few_words = separator == " " and len(heading.names) < len(heading.body[0].filled) - 1
    return phrase if too_few_words or dialect.is_caption(phrase, separator) else None


def _one_time_a_row(text: str, separator: str, first_line: int) -> Iterator[Row]:
    if separator == ",":
        _refuse_commas_of_two_kinds(text, first_line)
    for row in splitting.rows(text, separator, first_line):
        yield from (Row(row.line, [cell]) for cell in row.filled)


def _refuse_commas_of_two_kinds(text: str, first_line: int) -> None:
    for line, (content,) in splitting.rows(text, splitting.ONE_COLUMN, first_line):
        pieces = re.split(r",\s+", content.rstrip(","))
        doubtful = [piece for piece in pieces if "," in piece and is_number(piece)]
        if doubtful and len(pieces) > 1:
            problem = f"{quoted(doubtful[0])} may be one number or two; put one time on each line"
            raise CellError(line, problem)


def _column_names(heading: Heading, caption: str | None, separator: str) -> list[str]:
    width = max(len(row.cells) for row in heading.body)
    if max(width, len(heading.names)) > limits.COLUMNS:
        raise InputError(f"it has over {limits.COLUMNS:,} columns; put one unit on each line")
    is_title = caption and width > len(heading.names) and vocabulary.role(caption) is None
    if is_title or not heading.names:
        return [""] * width
    return _names_of_spaced_columns(heading) if separator == " " else heading.names


def _names_of_spaced_columns(heading: Heading) -> list[str]:
    header = " ".join(name.replace(" ", "_") for name in heading.names)
    names = re.findall(r"\S+(?: (?:to|in|of) \S+)*(?: [(\[]\S+)?", header)  # Time to failure (h)
    # R prints and writes row numbers with no name above them.
    numbered = all(
        len(row.filled) == len(names) + 1 and row.cells[0] == str(number)
        for number, row in enumerate(heading.body, 1)
    )
    return ["row", *names] if numbered else names


def _columns(
    text: str, separator: str, heading: Heading, options: Options, aligned: bool
) -> list[Column]:
    """In `aligned` text a gap of any width is one separator, so no cell can be empty."""
    if text.count("\n") * len(heading.names) > limits.CELLS:
        lines = islice(splitting.lines(text), heading.body[0].line - 1, None)
        limits.refuse_cells(sum(1 for line in lines if line.strip()) * len(heading.names))
    is_long = text.count("\n") > limits.HEAD_ROWS
    if is_long and (columns := bulk.load_columns(text, separator, heading, options)):
        return columns
    rows = splitting.rows(text, separator, heading.body[0].line)
    if aligned:
        width = len(list(filter(None, heading.names))) or len(heading.names)
        rows = (_complete(row, width) for row in rows)
    return columns_from_rows(heading.names, rows)


def _complete(row: Row, width: int) -> Row:
    if len(row.filled) < width:
        raise CellError(
            row.line,
            f"it has {len(row.filled)} value(s) for {width} columns, and spaces do not show "
            "which is missing; separate the columns by commas or single tabs",
        )
    return row
