"""Load a long, regular table with NumPy's parser, giving what the row-by-row route would."""

from dataclasses import replace
from functools import cache, partial
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ewd._types import Indices
from ewd.reading.cells import numerals
from ewd.reading.options import Options
from ewd.reading.tables.header import Heading
from ewd.reading.tables.table import Column, named_columns
from ewd.reading.tables.text import splitting

# Before 2.3, NumPy cuts 7.9 to 7 in a column of integers rather than refuse it.
_STRICTLY_WHOLE = np.int64 if np.lib.NumpyVersion(np.__version__) >= "2.3.0" else object


def load_columns(text: str, separator: str, heading: Heading, options: Options) -> list[Column]:
    """The columns, or none if anything is irregular: the slow route then reads it or says why."""
    first_line = heading.body[0].line
    samples = zip(*(row.cells for row in heading.body), strict=False)
    types = [_type_of(sample, separator, options) for sample in samples]
    body = _without_empty_tail(text, separator)
    arrays = _load(body, separator, first_line, types)
    width = len(heading.names)
    if len(arrays) < width or any(a.dtype != object or any(a) for a in arrays[width:]):
        return []

    @cache
    def lines() -> Indices:
        if text.count("\n", 0, -1) + 2 == first_line + len(arrays[0]):  # no line was passed over
            return first_line + np.arange(len(arrays[0]))
        return np.array([row.line for row in splitting.rows(text, separator, first_line)])

    def written(position: int) -> NDArray[Any]:
        return _trimmed(_parse(body, separator, first_line, dtype=object, usecols=position - 1))

    columns = named_columns(heading.names, arrays[:width], lines)
    return [c if c.is_text else replace(c, reload=partial(written, c.position)) for c in columns]


def _type_of(sample: tuple[str, ...], separator: str, options: Options) -> type:
    """A number type, if converting at once loses nothing that the text would have told."""
    if all(cell.isascii() and cell.isdigit() for cell in sample):
        return float if separator == "," and options.decimal_mark != "," else _STRICTLY_WHOLE
    if options.decimal_mark == "," or not all(map(_is_plain_number, sample)):
        return object
    proves_point = any(numerals.possible_marks(cell) == "." for cell in sample)
    return float if proves_point or separator == "," else object


def _is_plain_number(cell: str) -> bool:
    return not cell.strip("0123456789.eE+-") and numerals.is_number(cell) and cell[-1] != "+"


def _without_empty_tail(text: str, separator: str) -> str:
    tail = text[-10_000:]
    end = text.find("\n", len(text) - len(tail) + len(tail.rstrip(separator + " \n")))
    return text if end in (-1, len(text) - 1) else text[: end + 1]


def _parse(text: str, separator: str, first_line: int, **columns: Any) -> NDArray[Any]:
    lines = islice(splitting.lines(text), first_line - 1, None)
    delimiter = None if separator == " " else separator
    return np.loadtxt(lines, delimiter=delimiter, comments=None, quotechar='"', ndmin=1, **columns)


def _load(text: str, separator: str, first_line: int, types: list[type]) -> list[NDArray[Any]]:
    try:
        records = _parse(text, separator, first_line, dtype=[("", kind) for kind in types])
    except ValueError:
        return []
    if '"' in text and not _quotes_are_simple(text, separator, first_line + len(records) - 1):
        return []
    arrays = [_trimmed(records[field]) for field in records.dtype.names or ()]
    return arrays if _cells_are_regular(arrays) else []


def _quotes_are_simple(text: str, separator: str, last_line: int) -> bool:
    """Whether every row took one line, and no quote follows padding, where NumPy misses it."""
    return text.count("\n", 0, -1) + 1 == last_line and f'{separator} "' not in text


def _trimmed(array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype != object:
        return array.astype(float)
    return np.fromiter(map(str.strip, array.tolist()), object, len(array))


def _cells_are_regular(arrays: list[NDArray[Any]]) -> bool:
    """Whether no row is empty, and no word such as "nan" has passed for a number."""
    if numbers := [array for array in arrays if array.dtype != object]:
        return all(np.isfinite(array).all() for array in numbers)
    return bool(np.any([array != "" for array in arrays], axis=0).all())
