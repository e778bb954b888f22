"""Tell what kind of source this is, and get a Table from it."""

import os
from pathlib import Path
from typing import IO, Any

from ewd.errors import InputError
from ewd.output import text
from ewd.reading.options import Options
from ewd.reading.tables import limits
from ewd.reading.tables.frames import frame_table
from ewd.reading.tables.table import Table
from ewd.reading.tables.text import decoding
from ewd.reading.tables.text.delimited import text_table
from ewd.reading.tables.workbook import workbook_table

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BLOCK = 1 << 24


def is_frame(source: object) -> bool:
    return hasattr(type(source), "columns")


def name_of(source: Any) -> str:
    if is_frame(source):
        return "the data frame"
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if not isinstance(name, str | os.PathLike):
        return "the input"
    return "standard input" if name == "<stdin>" else text.inert(os.fsdecode(name))


def table_of(source: Any, options: Options) -> Table:
    if is_frame(source):
        return frame_table(source)
    content = _content(source)
    if isinstance(content, bytes) and content.startswith(_ZIP):
        return workbook_table(content, options.sheet)
    if isinstance(content, bytes) and content.startswith(_OLD_EXCEL):
        raise InputError("it is an xls or password-protected workbook; save it as xlsx or CSV")
    if options.sheet is not None:
        raise InputError("it is not a workbook, so it has no sheets; leave out --sheet")
    if isinstance(content, bytes):
        content = decoding.decode(content, options.encoding)
    return text_table(decoding.tidy(content), options)


def _content(source: Any) -> str | bytes:
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(
            f"it is a {type(source).__name__}; give a path, an open file or a data frame"
        )
    try:
        return _read_stream(source) if hasattr(source, "read") else _read_file(Path(source))
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read it ({reason}); check the path and the file") from None


def _read_file(path: Path) -> str | bytes:
    if path.is_dir():
        raise InputError("it is a folder; name a file in it")
    _refuse_oversized(path.stat().st_size)
    with path.open("rb") as stream:
        return _read_stream(stream)


def _read_stream(stream: IO[Any]) -> str | bytes:
    blocks, size = [], 0
    while block := stream.read(_BLOCK):
        blocks.append(block)
        size += len(block)
        _refuse_oversized(size)
    return "".join(blocks) if isinstance(block, str) else b"".join(blocks)


def _refuse_oversized(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(
            f"it is over {limits.FILE_BYTES // 10**6} MB; "
            "remove unrelated columns, or merge equal rows and add a count column"
        )
