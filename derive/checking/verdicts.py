"""Proved, refuted, checked or undecided: compare a stated formula with the derived one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from ..algebra.proofs import is_zero
from ..process.deadline import within
from . import integral_claims
from .counterexamples import Counterexample, Identity, spelled
from .integral_claims import DIGITS, FEWEST_POINTS, by_quadrature
from .questions import Question

Word = Literal["proved", "refuted", "checked", "undecided"]


@dataclass(frozen=True)
class Verdict:
    word: Word
    reason: str
    counterexample: Counterexample | None = None


Step = Callable[[Identity], Verdict | None]

QUADRATURE_TIME = 6  # as a multiple of the proof's

_NEITHER = "Neither a proof nor a counterexample was found"


def check(question: Question, seconds: float | None) -> Verdict:
    """Each step gets `seconds`, in a process that is then ended. The question must be readable."""
    late = ""
    for step, share in [(_prove, 1), (_measure, QUADRATURE_TIME), (_search, 1)]:
        try:
            if verdict := within(seconds and share * seconds, _take, step, question):
                return verdict
        except TimeoutError:
            late = f" within the time limit of {seconds:g} s"
    return Verdict("undecided", f"{_NEITHER}{late}.")


def _take(step: Step, question: Question) -> Verdict | None:
    try:
        return step(question.comparison())
    except MemoryError:
        raise
    except Exception:  # SymPy gives up in many ways, and none of them is a verdict
        return None


def _prove(comparison: Identity) -> Verdict | None:
    if refuted := _refuted(comparison.glance()):
        return refuted
    reason = comparison.is_general and _proof(comparison)
    return Verdict("proved", reason) if reason else None


def _proof(comparison: Identity) -> str | None:
    """It is empty unless both sides have values, which for an integral takes a quadrature."""
    reason = "The difference reduces to zero symbolically."
    difference, facts = comparison.difference, comparison.domain.facts
    if not comparison.has_integrals:
        return reason if comparison.has_values() and is_zero(difference, facts) else None
    if not is_zero(difference, facts):
        if not integral_claims.is_proved(comparison):
            return None
        reason = "Both sides start equal, and their derivatives are the same symbolically."
    return reason if by_quadrature(comparison, 1).agreed else None


def _measure(comparison: Identity) -> Verdict | None:
    if not comparison.has_integrals:
        return None
    trial = by_quadrature(comparison)
    if refuted := _refuted(trial.counterexample):
        return replace(refuted, reason=f"{refuted.reason} Integrals are by quadrature.")
    rates = integral_claims.slopes(comparison)
    if rates and (refuted := _refuted(rates.glance())):
        return replace(refuted, reason=f"The derivatives in x differ. {refuted.reason}")
    agreement = f"The two sides agree to {DIGITS} digits at {trial.agreed} points, by quadrature"
    if trial.divergent:
        finding = f"An integral does not converge at {spelled(trial.divergent[0])}"
        advice = "say where the claim is meant to hold"
        elsewhere = f" {agreement}." if trial.agreed else ""
        return Verdict("undecided", f"{finding}; {advice}.{elsewhere}")
    if trial.agreed < FEWEST_POINTS or not comparison.is_general:
        return Verdict("undecided", f"{_NEITHER}, and too few points could be evaluated.")
    others = f"; {trial.unresolved} more could not be evaluated" if trial.unresolved else ""
    return Verdict("checked", f"{agreement}{others}. This is not a proof.")


def _search(comparison: Identity) -> Verdict | None:
    if not any(map(comparison.domain.is_valid, comparison.points(6))):
        return Verdict(
            "undecided", "No point was found that meets the conditions in a valid family."
        )
    return _refuted(comparison.search())


def _refuted(found: Counterexample | None) -> Verdict | None:
    return Verdict("refuted", str(found), found) if found else None
