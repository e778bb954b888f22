"""What a user may say about a file, to settle what the file itself does not."""

import re
from dataclasses import dataclass
from typing import Self, TypedDict

from ewd import arguments
from ewd.errors import InputError

NO_COLUMN = "none"
EVERY_NUMBER = "all"
ONCE, REPEATEDLY, NEVER = "once", "repeatedly", "never"
DROP = "drop"
FOUND_FAILED = "=left"
_DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}


class Keywords(TypedDict, total=False):
    """The keywords of `read` that leave its return type alone."""

    time: str | int | None
    status: str | int | None
    count: str | int | None
    failure_code: str | float | None
    sheet: str | int | None
    decimal: str | None
    encoding: str | None
    entry: str | int | None
    id: str | int | None
    inspected: str | None
    zeros: str | float | None


@dataclass(frozen=True)
class Options:
    """The keywords of `read`, each as the text it would be on the command line."""

    time: str | None = None
    status: str | None = None
    count: str | None = None
    failure_code: str | None = None
    by: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    entry: str | None = None
    id: str | None = None
    inspected: str | None = None
    zeros: str | None = None

    def __post_init__(self) -> None:
        if self.inspected is not None:
            arguments.choice(self.inspected, [ONCE, REPEATEDLY, NEVER], "--inspected")
        limit = "1" if self.zeros in (None, DROP) else str(self.zeros)
        if not re.fullmatch(r"(\d+\.?|\.\d)\d*([eE][+-]?\d\d?)?", limit) or not float(limit):
            raise InputError(f"--zeros is {self.zeros!r}; give {DROP}, or a limit such as 0.05")

    @classmethod
    def of(cls, **keywords: object) -> Self:
        return cls(**{name: str(value) for name, value in keywords.items() if value is not None})

    @property
    def decimal_mark(self) -> str | None:
        if self.decimal is not None and self.decimal not in _DECIMAL_MARKS:
            raise InputError(f"--decimal is {self.decimal!r}; give point or comma")
        return _DECIMAL_MARKS.get(self.decimal or "")
