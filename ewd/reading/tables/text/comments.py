"""Blank the lines that are not part of the table, keeping the numbering of the rest."""

import re
from itertools import pairwise

from ewd.reading.cells.numerals import is_number
from ewd.reading.columns import vocabulary
from ewd.reading.tables.table import listed
from ewd.reading.tables.text.splitting import head_lines

# A spreadsheet's error value is a damaged cell, not a comment.
_SPREADSHEET_ERROR = r"#N/?[AVB]\b|#[A-ZÀ-Ý¡/0]+[!?]|#{3,}(?:[,;\t]|$)"
_SERIAL = r"#\w*\d"
_MARKDOWN = re.compile(r"^(?:```.*|\|[ :|-]*---[ :|-]*)$", re.MULTILINE)
_BRACKETED_LIST = re.compile(r"(\s*)(?:\[|c?\()([\d\s.,;eE+-]*)[\])]\s*")


def without_comments(text: str) -> tuple[str, list[str]]:
    """The text, and a note of what was left out."""
    if "`" in text or "|" in text:
        text = _MARKDOWN.sub("", text)
    if pasted := _BRACKETED_LIST.fullmatch(text):
        return pasted[1] + pasted[2], []
    if "#" not in text:
        return text, []
    pieces = _comment_pattern(text).split(_with_header_restored(text))
    kept, line, skipped = pieces[::2], 1, []
    for piece in kept[:-1]:
        line += piece.count("\n")
        skipped.append(line)
    return "".join(kept), [f"comments skipped: line {listed(skipped)}"] if skipped else []


def is_comment(cell: str) -> bool:
    """Whether a row of a workbook that starts with this cell is a comment."""
    return cell.startswith("# ") and vocabulary.role(cell) is None


def _comment_pattern(text: str) -> re.Pattern[str]:
    head = head_lines(text)
    serials = sum(bool(re.match(_SERIAL, line)) for line in head)
    others = sum(not line.startswith("#") and bool(re.search(r"\d", line)) for line in head)
    data = f"{_SPREADSHEET_ERROR}|{_SERIAL}" if serials > others else _SPREADSHEET_ERROR
    return re.compile(rf"^( *(?!{data})#.*)", re.MULTILINE)


def _with_header_restored(text: str) -> str:
    """NumPy writes its header as a comment, and a column may be called "#" or "# of units"."""
    for line, below in pairwise(head_lines(text)):
        if line.startswith("#") and not below.startswith("#") and _names_columns(line, below):
            return text.replace(line, line.removeprefix("#"), 1)
        if not line.startswith("#") and any(map(vocabulary.role, re.split(r"[\t;,]", line))):
            break
    return text


def _names_columns(comment: str, below: str) -> bool:
    separator = next((mark for mark in "\t;," if mark in below), None)
    names, cells = comment.removeprefix("#").split(separator), below.split(separator)
    return (
        len(names) == len(cells) > 1
        and any(is_number(cell.strip()) for cell in cells)
        and not any(is_number(name.strip()) for name in names)
        and any(map(vocabulary.role, names))
    )
