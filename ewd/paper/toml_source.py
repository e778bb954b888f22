"""Faults that only the source of a TOML file shows, since its parser hides them or stumbles."""

import re
from collections.abc import Collection

MOST_DIGITS = 2000

# Each alternative may stay unclosed, so that a faulty file is still scanned in one pass.
_PART = re.compile(
    r"""
      \#[^\n]* | '''.*?(?:'{3,5}|\Z) | '[^'\n]*'?
    | (?P<escaped>\"{3}(?:\\.|[^\\])*?(?:\"{3,5}|\\?\Z) | "(?:\\.|[^"\\\n])*"?)
    | (?P<number>[0-9]\w*)
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(?:[bfnrt][A-Za-z]*|.)", re.DOTALL)
# No one wants a backspace, a form feed or a lone return. A new line or a tab may be meant.
_COMMAND = re.compile(
    r"\\([bf].*|r.+|n(u|eq?|onumber|ot(ag|in)?|olimits|abla|icefrac|ew(command|line))"
    r"|t(heta|au|imes|anh?|ext.*|frac|ilde|ag|o))"
)


def long_number(text: str) -> int | None:
    """Where the first one starts."""
    parts = _PART.finditer(text)
    return next((each.start() for each in parts if len(each["number"] or "") > MOST_DIGITS), None)


def lost_backslash(text: str, macros: Collection[str]) -> re.Match[str] | None:
    r"""The first command, such as \nu, whose start is taken as an escape in double quotes."""
    strings = (each.span() for each in _PART.finditer(text) if each["escaped"])
    escapes = (each for span in strings for each in _ESCAPE.finditer(text, *span))
    return next((e for e in escapes if _COMMAND.fullmatch(e[0]) or e[0] in macros), None)
