"""Plain stand-ins for a user's names and labels, so that no parser can rewrite or reject them."""

import re

_PIECE = re.compile(
    r"""`[^`]*`
    | (?P<label> "[^"]*" | '[^']*' )
    | (?<![\w.]) (?P<bare> [^\W\d][\w.]*+ ) (?!\s*[(=])  # neither a function nor a keyword
    """,
    re.VERBOSE,
)


class StandIns:
    """`plain` is the text with such as _0_ for each column's name, and '_1_' for each label."""

    def __init__(self, text: str) -> None:
        self._meanings: dict[str, str] = {}
        self._spellings: dict[str, str] = {}
        self._given: dict[tuple[str, bool], str] = {}
        self.plain = _PIECE.sub(self._stand_in, text)

    def meaning(self, stand_in: str) -> str:
        """The name or the label itself."""
        return self._meanings.get(stand_in, stand_in)

    def restored(self, plain: str) -> str:
        """Any part of `plain`, in the user's words again."""
        return re.sub(r"'_\d+_'|\b_\d+_\b", lambda m: self._spellings.get(m[0], m[0]), plain)

    def _stand_in(self, found: re.Match[str]) -> str:
        is_label = found["label"] is not None
        meaning = found["bare"] or found[0][1:-1]
        name = self._given.setdefault((meaning, is_label), f"_{len(self._given)}_")
        written = repr(name) if is_label else name
        self._meanings[name] = meaning
        is_requoted = is_label and "'" not in meaning  # so that "K" and 'K' name one term
        self._spellings.setdefault(written, f"'{meaning}'" if is_requoted else found[0])
        return f" {written} "
