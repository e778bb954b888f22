"""A file of claims, in TOML. All of it is read before any claim is judged."""

import re
import tomllib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ewd.derive.checking.questions import Question
from ewd.derive.families import catalogue
from ewd.derive.syntax.latex import macros
from ewd.derive.syntax.notation import Notation
from ewd.errors import AccuracyWarning, ConvergenceError, InputError
from ewd.families import algebra
from ewd.families.derived import Derived
from ewd.paper import toml_source
from ewd.paper.claims import Claim, ExpressionClaim, Paper
from ewd.paper.manuscript import read_text

FORMAT = 1
MOST_CLAIMS = 1000
KEYS: dict[str, type] = {
    "format": int,
    **dict.fromkeys(["title", *catalogue.GIVEN, "support", "macros"], str),
    **dict.fromkeys(["parameters", "at", "define"], dict),
    "claim": list,
}
CLAIM_KEYS: dict[str, type] = {
    **dict.fromkeys(["id", "quantity", "formula", "latex", "where", "corrected"], str),
    **dict.fromkeys(["place", "note", "left"], str),
    "define": dict,
}
_CLAIM = re.compile(r"(?m)^[ \t]*\[\[\s*claim\s*\]\]")
_KINDS = {int: "a number", str: "text in quotes", dict: "a table", list: "written as [[claim]]"}
_QUOTES = "put LaTeX in single quotes, as in latex = '\\frac{1}{s}'"


def load(path: Path, seconds: float | None) -> Paper:
    """`seconds` limits each proof and each search."""
    file = _File(path, read_text(path, errors="strict"))
    top = file.contents()
    file.check_escapes(preamble := _macros(top.get("macros", ""), path))
    notation = Notation(file.abbreviations(top), preamble)
    given = {kind: top.get(kind) for kind in catalogue.GIVEN}
    with file.at(next((kind for kind in given if kind in top), "format")):
        details = {"ranges": top.get("parameters", {}), "support": top.get("support")}
        limit = seconds and algebra.READING_SECONDS
        family = algebra.read(given, limit, notation=notation, **details)
        known = algebra.known_points(family, top.get("at"), seconds)
    base = Question(family, "", notation=notation, known=known)
    claims: dict[str, Claim] = {}
    for number, entry in enumerate(top.get("claim", []), 1):
        claim = _claim(replace(file, claim=number), entry, base, seconds)
        if claims.setdefault(claim.id, claim) is not claim:
            raise replace(file, claim=number).error("id", f"{claim.id!r} is taken; rename one")
    if not claims:
        raise InputError(f"{path} has no claim; add a [[claim]] with a quantity and a formula")
    about = {"given": family.given, "formula": family.text, "ranges": algebra.spans(family)}
    about["define"] = algebra.run(limit, base.abbreviations)
    _warn_of_redundancy(base, limit)
    return Paper(top.get("title", path.name), about, list(claims.values()))


def _claim(file: "_File", entry: Any, base: Question, seconds: float | None) -> ExpressionClaim:
    if not isinstance(entry, dict):
        raise file.error("claim", f"claim must be {_KINDS[list]}")
    file.check_keys(entry, CLAIM_KEYS)
    if "quantity" not in entry:
        raise file.error("", 'it has no quantity; add such as quantity = "pdf"')
    if ("formula" in entry) == ("latex" in entry):
        raise file.error("", "give it either formula or latex")
    key = "latex" if "latex" in entry else "formula"
    abbreviations = (*base.notation.definitions, *file.abbreviations(entry))
    question = replace(
        base,
        quantity=entry["quantity"],
        formula=entry[key],
        is_latex=key == "latex",
        where=entry.get("where", ""),
        notation=replace(base.notation, definitions=abbreviations),
    )
    for each in entry.keys() & {key, "corrected"}:
        with file.at(each):
            asked = replace(question, formula=entry[each])
            algebra.run(seconds and algebra.READING_SECONDS, asked.typed)
    more = {name: entry[name] for name in entry.keys() & {"left", "corrected", "note"}}
    name = entry.get("id", f"claim-{file.claim}")
    return ExpressionClaim(name, entry.get("place", ""), question, **more, seconds=seconds)


def _warn_of_redundancy(base: Question, seconds: float | None) -> None:
    """Claims need no emitted code, so a family that has none is passed over."""
    with suppress(InputError, ConvergenceError):
        if names := algebra.run(seconds, Derived(base.family, None).redundant, base.known[0]):
            cause = "does not change the cdf" if len(names) == 1 else "act only in combination"
            warnings.warn(
                f"a parameter is redundant, so the information is singular: {' and '.join(names)} "
                f"{cause}; write the family without {names[-1]}",
                AccuracyWarning,
                stacklevel=2,
            )


def _macros(given: str, path: Path) -> str:
    """The macros themselves, or the name of a file beside the claims that holds them."""
    is_source = not given or re.search(rf"(?:{macros.DEFINER.pattern})\b", given)
    return given if is_source else read_text(path.parent / given)


@dataclass(frozen=True)
class _File:
    """Its errors say where they are. `claim` counts from 1, and is 0 at the top of the file."""

    path: Path
    text: str
    claim: int = 0

    def contents(self) -> dict[str, Any]:
        if (place := toml_source.long_number(self.text)) is not None:
            cause = f"a number has more than {toml_source.MOST_DIGITS} digits; shorten it"
            raise self._error_at(place, cause)
        try:
            top = tomllib.loads(self.text)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            remedy = _QUOTES if "\\" in str(error) or "hex" in str(error) else "correct it there"
            raise InputError(f"{self.path} is not TOML: {error}; {remedy}") from None
        if "format" not in top:
            raise self.error("", f"it has no format; start the file with format = {FORMAT}")
        if top["format"] != FORMAT or type(top["format"]) is not int:
            cause = f"format is {top['format']!r}, but this ewd reads format {FORMAT}"
            raise self.error("format", f"{cause}; upgrade ewd, or correct the number")
        self.check_keys(top, KEYS)
        if (count := len(top.get("claim", []))) > MOST_CLAIMS:
            cause = f"there are {count} claims; split them into files of at most {MOST_CLAIMS}"
            raise self.error("", cause)
        self.check_escapes()  # before the name of the macros' file is used
        return top

    def check_escapes(self, preamble: str = "") -> None:
        """Against LaTeX's own commands, and those that `preamble` defines."""
        if lost := toml_source.lost_backslash(self.text, macros.defined(preamble)):
            raise self._error_at(lost.start(), f"{lost[0]} has lost its backslash; {_QUOTES}")

    def check_keys(self, table: dict[str, Any], kinds: dict[str, type]) -> None:
        for key, value in table.items():
            if key not in kinds:
                guesses = get_close_matches(key, kinds, 1)
                remedy = f"did you mean {guesses[0]}?" if guesses else f"use {', '.join(kinds)}"
                if key in KEYS:
                    remedy = "move it above the first table"
                raise self.error(key, f"unknown key {key!r}; {remedy}")
            self._check_value(key, value, kinds[key])

    def abbreviations(self, table: dict[str, Any]) -> tuple[tuple[str, str], ...]:
        for head, expression in (found := table.get("define", {})).items():
            self._check_value(head, expression, str)
        return tuple(found.items())

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        try:
            yield
        except (InputError, ConvergenceError) as error:
            raise type(error)(str(self.error(key, str(error)))) from None

    def error(self, key: str, cause: str) -> InputError:
        starts = [0, *(each.start() for each in _CLAIM.finditer(self.text))]
        start = starts[self.claim] if self.claim < len(starts) else 0
        pattern = re.compile(rf"""(?m)^[ \t\[]*["']?{re.escape(key)}["']?\s*[=\].]""")
        found = pattern.search(self.text, start) if key else None
        return self._error_at(found.start() if found else start, cause)

    def _error_at(self, place: int, cause: str) -> InputError:
        line = 1 + self.text.count("\n", 0, place)
        claim = f", claim {self.claim}" if self.claim else ""
        return InputError(f"{self.path}, line {line}{claim}: {cause}")

    def _check_value(self, key: str, value: Any, kind: type) -> None:
        if not isinstance(value, kind):
            raise self.error(key, f"{key} must be {_KINDS[kind]}")
