"""The two kinds of claim. Neither holds a verdict: that is computed each time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

from ewd.derive.checking import verdicts
from ewd.derive.checking.counterexamples import Counterexample
from ewd.derive.checking.questions import Question
from ewd.derive.checking.verdicts import Verdict, Word
from ewd.families import algebra


@dataclass(frozen=True)
class Finding:
    id: str
    place: str
    words: str  # the statement, or the expression as it was read
    verdict: Verdict
    correction: Finding | None
    latex: str | None = None
    note: str = ""
    where: str = ""
    derived: str | None = None  # of an expression that fails, in the author's abbreviations
    derived_latex: str | None = None
    is_translated: bool = False  # from LaTeX

    @property
    def is_decided(self) -> bool:
        is_correction_decided = self.correction is None or self.correction.is_decided
        return self.verdict.word != "undecided" and is_correction_decided

    def to_dict(self) -> dict[str, Any]:
        example = self.verdict.counterexample
        return {
            "id": self.id,
            "verdict": self.verdict.word,
            "place": self.place,
            "statement": self.words,
            "latex": self.latex,
            "where": self.where or None,
            "note": self.note or None,
            "reason": self.verdict.reason,
            "counterexample": example and asdict(example),
            "derived": self.derived,
            "correction": self.correction and self.correction.to_dict(),
        }


@dataclass(frozen=True)
class ExpressionClaim:
    """A claim of a claims file. `corrected` is judged too, if the claim is refuted."""

    id: str
    place: str
    question: Question
    left: str = ""  # LaTeX, for the page
    corrected: str = ""
    note: str = ""
    seconds: float | None = None

    def examine(self) -> Finding:
        question, limit = self.question, self.seconds and algebra.READING_SECONDS
        verdict, correction = verdicts.check(question, self.seconds), None
        if verdict.word == "refuted" and self.corrected:
            mended = replace(question, formula=self.corrected)
            correction = replace(self, question=mended, corrected="", note="").examine()
        words, latex = algebra.run(limit, _as_read, question, self.left)
        finding = Finding(self.id, self.place, words, verdict, correction, latex, self.note)
        finding = replace(finding, where=question.where, is_translated=words != question.formula)
        if verdict.word in ("proved", "checked"):
            return finding
        plain, typeset = algebra.run(limit, _as_derived, question)
        return replace(finding, derived=plain, derived_latex=typeset)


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


Claim = ExpressionClaim | Statement


@dataclass(frozen=True)
class Paper:
    """`remarks` are ours, so they are judged but not counted. `preface` is in Markdown."""

    title: str
    family: dict[str, Any]
    claims: list[Claim]
    remarks: tuple[Statement, ...] = ()
    preface: str = ""


def verdict_if(
    holds: object, word: Word, reason: str, example: Counterexample | None = None
) -> Verdict:
    """A test that fails leaves its claim undecided; it does not show the opposite."""
    if holds:
        return Verdict(word, reason, example)
    return Verdict("undecided", f"This could not be confirmed: {reason}")


def _as_derived(question: Question) -> list[str]:
    return [question.derived(as_latex)["derived"] for as_latex in (False, True)]


def _as_read(question: Question, left: str) -> tuple[str, str]:
    name = question.quantity.replace("_", r"\_").replace("^", "**")
    left = left or rf"\texttt{{{name}}}"
    return question.typed(), f"{left} = {question.as_latex()}"
