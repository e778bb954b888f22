"""From a pandas, polars or pyarrow data frame to a Table."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ewd._types import Indices
from ewd.errors import InputError
from ewd.reading.cells.numerals import Stored
from ewd.reading.tables.table import Column, Table, as_cell


def frame_table(frame: Any) -> Table:
    kind = type(frame)  # a frame's own attributes include its columns
    if hasattr(kind, "column_names") and hasattr(kind, "to_pandas"):  # pyarrow
        return frame_table(frame.to_pandas())
    if not hasattr(kind, "iat") and not hasattr(kind, "height"):
        if hasattr(kind, "collect_schema"):
            raise InputError("it is lazy; call its collect() first")
        raise InputError("it is not from pandas, polars or pyarrow; convert it to one of them")
    if 0 in frame.shape:
        raise InputError("it has no rows of data; give one time in each row")
    cells = frame.iloc if hasattr(frame, "iloc") else frame  # pandas, or polars
    columns = [
        _column(name, index + 1, cells[:, index]) for index, name in enumerate(frame.columns)
    ]
    columns += _index_columns(frame, columns)
    return Table([column for column in columns if not column.is_void])


def _index_columns(frame: Any, columns: list[Column]) -> list[Column]:
    """The named levels of a pandas index, other than dates and copies of a column."""
    found: list[Column] = []
    for level, name in enumerate(getattr(getattr(frame, "index", None), "names", [])):
        values = frame.index.get_level_values(level)
        is_date = str(values.dtype).startswith(("datetime", "period"))
        if name is not None and name not in list(frame.columns) and not is_date:
            column = _column(name, len(columns) + len(found) + 1, values)
            found.append(replace(column, origin=column.origin or "index"))
    return found


def _column(label: object, position: int, series: Any) -> Column:
    name, size, dtype = str(label).strip(), len(series), str(series.dtype)

    def rows() -> Indices:
        return np.arange(1, size + 1)

    if dtype.casefold().startswith(("categor", "enum", "bool")):
        words = np.fromiter(map(cache(as_cell), series.to_list()), object, size)
        # pandas' Categorical and polars' Enum have an order; polars' Categorical has none.
        order = series.dtype.categories if dtype.startswith(("category", "Enum")) else []
        return Column(name, position, words, rows, "category", list(map(as_cell, order)))
    # NumPy has nothing for polars' 128-bit integers.
    if "Int128" not in dtype and (array := np.asarray(series)).dtype.kind in "iuf":
        return Column(name, position, array, rows)
    cells = np.fromiter(map(as_cell, series.to_list()), object, size)
    return Column(name, position, cells, rows, None if Stored in map(type, cells) else "string")
