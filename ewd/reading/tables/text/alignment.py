"""Text lined up by eye, with runs of tabs or with tabs and spaces mixed."""

import re

from ewd.errors import InputError
from ewd.reading.columns import vocabulary
from ewd.reading.tables.header import find_heading
from ewd.reading.tables.text import dialect, splitting

_RUNS = re.compile(r"[ \t]{2,}")
# Single spaces too, except those within "1 200" and "Time to failure (h)".
_ANY_GAP = re.compile(
    r"[ \t]{2,}|(?<! to)(?<! in)(?<! of)(?!(?<=\d) \d{3}\b| [(\[]| (?:to|in|of) ) "
)


def with_single_tabs(text: str) -> str | None:
    """The text with one tab in each gap, if that alone turns it into a full table."""
    head = "\n".join(splitting.head_lines(text, strip=False))
    if "\t" not in head or '"' in head or not re.search(r"[ \u00a0]|\t\t", head):
        return None
    for gaps in [(_RUNS, _RUNS), (_RUNS, _ANY_GAP), (_ANY_GAP, _ANY_GAP)]:
        if _mends(head, _retabbed(head, *gaps)):
            return _retabbed(text, *gaps)
    return None


def _retabbed(text: str, beside_tabs: re.Pattern[str], elsewhere: re.Pattern[str]) -> str:
    lines = map(str.strip, splitting.lines(text.replace("\u00a0", " ")))
    return "".join(
        (beside_tabs if "\t" in line else elsewhere).sub("\t", line) + "\n" for line in lines
    )


def _mends(before: str, after: str) -> bool:
    try:
        names, body, above = find_heading(splitting.head_rows(after, "\t"))
    except InputError:
        return False
    width = len(list(filter(None, names)))
    if width < 2 or any(len(row.filled) != width for row in body):
        return False
    header, *rows = splitting.rows(before, "\t", above[-1].line)
    places = {tuple(i for i, cell in enumerate(row.cells) if cell) for row in [header, *rows]}
    known = sum(vocabulary.role(name) is not None for name in names)
    is_title = len(header.filled) == 1 and (known < 2 or dialect.is_list(body))
    # An empty name in front is that of the row numbers, and the gaps below it are real.
    return len(places) > 1 and bool(header.cells[0]) and not is_title
