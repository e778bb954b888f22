"""The two kinds of claim. Neither holds a verdict: that is computed each time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from sympy import Expr, Symbol, latex

from ewd.derive.counterexamples import Counterexample
from ewd.derive.verdicts import Verdict, Word, decide
from ewd.paper import notation


@dataclass(frozen=True)
class Finding:
    id: str
    place: str
    words: str  # the statement, or the formula as plain text
    verdict: Verdict
    correction: Finding | None
    latex: str | None = None
    note: str = ""

    @property
    def is_decided(self) -> bool:
        return self.verdict.word != "undecided" and (
            self.correction is None or self.correction.verdict.word in ("proved", "checked")
        )

    def to_dict(self) -> dict[str, Any]:
        example = self.verdict.counterexample
        return {
            "id": self.id,
            "verdict": self.verdict.word,
            "place": self.place,
            "statement": self.words,
            "latex": self.latex,
            "note": self.note or None,
            "reason": self.verdict.reason,
            "counterexample": example and asdict(example),
            "correction": self.correction and self.correction.to_dict(),
        }


@dataclass(frozen=True)
class Formula:
    """The paper says `left` = `printed`, and from the cdf `left` = `derived`."""

    id: str
    place: str
    left: str  # LaTeX
    printed: Expr
    derived: Expr
    where: Mapping[Symbol, Expr] = field(default_factory=dict)
    corrected: Expr | None = None
    note: str = ""

    def examine(self) -> Finding:
        verdict = decide(notation.comparison(self.printed, self.derived, self.where))
        correction = None
        if verdict.word == "refuted" and self.corrected is not None:
            correction = replace(self, printed=self.corrected, corrected=None, note="").examine()
        words = notation.spelled(self.printed)
        equation = f"{self.left} = {latex(self.printed, ln_notation=True)}"
        return Finding(self.id, self.place, words, verdict, correction, equation, self.note)


@dataclass(frozen=True)
class Statement:
    """A claim in words, with its test; `corrected` is another such pair."""

    id: str
    place: str
    words: str
    test: Callable[[], Verdict]
    corrected: tuple[str, Callable[[], Verdict]] | None = None

    def examine(self) -> Finding:
        verdict, correction = self.test(), None
        if verdict.word == "refuted" and self.corrected:
            correction = Statement(self.id, self.place, *self.corrected).examine()
        return Finding(self.id, self.place, self.words, verdict, correction)


Claim = Formula | Statement


def verdict_if(
    holds: object, word: Word, reason: str, example: Counterexample | None = None
) -> Verdict:
    """A test that fails leaves its claim undecided; it does not show the opposite."""
    if holds:
        return Verdict(word, reason, example)
    return Verdict("undecided", f"This could not be confirmed: {reason}")
