"""From the bytes of a text file to lines that end in a line feed."""

import codecs
import re
from contextlib import suppress

from ewd.errors import InputError
from ewd.reading.tables import limits
from ewd.reading.tables.table import CellError

_BYTE_ORDER_MARKS = {  # UTF-32's begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SNIFFED = 4096


def decode(content: bytes, encoding: str | None) -> str:
    encoding = encoding or _wide_encoding(content)
    if encoding is None:
        return _decode_narrow(content.removeprefix(codecs.BOM_UTF8))
    try:
        return content.decode(encoding)
    except LookupError:
        raise InputError(f"--encoding {encoding} is unknown; give a name like cp1251") from None
    except ValueError:
        raise InputError(f"it is not valid {encoding} text; save it again as UTF-8") from None


def tidy(text: str) -> str:
    """`text` with one kind of line end, once it is known to be text of a sane shape."""
    if "\0" in text or re.search(r"[\x01-\x08\x0e-\x19]", text[:_SNIFFED]):
        raise InputError("it is a binary file, not text; save the data as CSV or xlsx")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    _refuse_long_lines(text)
    return text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ends files with Ctrl-Z


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero byte beside each digit.
    even, odd = content[:_SNIFFED:2], content[1:_SNIFFED:2]
    for encoding, low, high in [("utf-16-le", even, odd), ("utf-16-be", odd, even)]:
        if 2 * high.count(0) > len(high) > 20 * low.count(0):
            return encoding
    return None


def _decode_narrow(content: bytes) -> str:
    # Digits and separators are the same in every code page, so a wrong guess garbles only names.
    for encoding in ("utf-8", "cp1252"):
        with suppress(UnicodeDecodeError):
            return content.decode(encoding)
    return content.decode("latin-1")


def _refuse_long_lines(text: str) -> None:
    start = 0
    while len(text) - start > limits.LINE_CHARACTERS:
        end = text.rfind("\n", start, start + limits.LINE_CHARACTERS + 1)
        if end < 0:
            raise CellError(
                text.count("\n", 0, start) + 1,
                f"it has over {limits.LINE_CHARACTERS:,} characters; put one time on each line",
            )
        start = end + 1
