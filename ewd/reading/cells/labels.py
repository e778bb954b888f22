"""Cells that bound a time rather than give it: <10, over 50, 0-2 and (0, 2]."""

import re

_NUMBER = r"(?:\d[\d.,]*|\.\d+)(?:e[+-]?\d+)?"
_POINTED = r"[\d.]+(?:e[+-]?\d+)?"
_FORMS = [  # each has two groups: the lower end and the upper, of which one may be empty
    rf"()(?:<=?|≤|under|below|less than|up to) ?({_NUMBER})",
    rf"()({_NUMBER}) (?:or|and) (?:less|under|below)",
    rf"(?:>=?|≥|over|above|more than) ?({_NUMBER})()",
    rf"({_NUMBER}) (?:or|and) (?:more|over|above)()",
    rf"({_NUMBER}) ?(?:[-\u2013\u2014]|to) ?<?({_NUMBER})",
    rf"[(\[]({_POINTED})[,;] ?(?:({_POINTED})|(?:inf|∞)())[)\]]",
]
_LABEL = re.compile(rf"^(?:{'|'.join(_FORMS)})$", re.IGNORECASE | re.MULTILINE)


def ends(cell: str) -> list[str]:
    """The two ends as written, with "" for an open one; nothing if `cell` is not a label."""
    found = _LABEL.fullmatch(cell)
    return _ends(found) if found else []


def is_dashed(cell: str) -> bool:
    """Whether a label is of the one form that a date or a slip of the finger may also have."""
    return bool(re.search(r"\d ?[-\u2013\u2014] ?\d", cell))


def as_numbers(lines: str) -> str:
    """Cells, one on each line, with each label replaced by its ends."""
    if not re.search(r"[^\d.,+ \nNAE*]", lines):  # many times faster than finding no label
        return lines
    return _LABEL.sub(lambda found: "\n".join(_ends(found)), lines)


def _ends(found: re.Match[str]) -> list[str]:
    return [end for end in found.groups() if end is not None]
