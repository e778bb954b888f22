"""Tables for other programs, in which every cell stays text or a number."""

import csv as _csv
import io
import re
from collections.abc import Sequence

from ewd.output import text

_NUMBER = re.compile(r"-?(\d+\.?\d*(e[-+]?\d+)?|inf)|-?")
_SPELLED = {"\\": "textbackslash", "^": "textasciicircum", "~": "textasciitilde"}
_SPELLED |= {"<": "textless", ">": "textgreater", "|": "textbar"}


def csv(rows: Sequence[Sequence[str]]) -> str:
    """A spreadsheet would run a cell that starts like a formula, so it gets an apostrophe."""

    def safe(cell: str) -> str:
        is_risky = cell.startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(cell)
        return "'" * is_risky + text.inert(cell)

    sheet = io.StringIO()
    _csv.writer(sheet, lineterminator="\n").writerows(map(safe, row) for row in rows)
    return sheet.getvalue()


def latex(rows: Sequence[Sequence[str]], left: int) -> str:
    """The first row is the heading, and the first `left` columns are flush left."""
    heading, *body = (" & ".join(map(_in_latex, row)) + r" \\" for row in rows)
    columns = "l" * left + "r" * (len(rows[0]) - left)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", heading, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}"]) + "\n"


def _in_latex(cell: str) -> str:
    if cell[1:] and _NUMBER.fullmatch(cell):
        return f"${cell}$"
    return re.sub(
        r"[\\^~<>|#$%&_{}]",
        lambda found: rf"\{_SPELLED[found[0]]}{{}}" if found[0] in _SPELLED else rf"\{found[0]}",
        text.inert(cell),
    )
