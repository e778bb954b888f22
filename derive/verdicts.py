"""Proved, refuted or undecided: compare a stated formula with the derived one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from .counterexamples import Comparison, Counterexample
from .deadline import within
from .proofs import is_zero
from .quantities import Quantity

Word = Literal["proved", "refuted", "checked", "undecided"]


@dataclass(frozen=True)
class Verdict:
    word: Word
    reason: str
    counterexample: Counterexample | None = None


Step = Callable[[Comparison], Verdict | None]

_NEITHER = "Neither a proof nor a counterexample was found"


def decide(comparison: Comparison) -> Verdict:
    """With no time limit, for formulas that are known to be tame."""
    return _prove(comparison) or _search(comparison) or Verdict("undecided", f"{_NEITHER}.")


def check(quantity: Quantity, text: str, seconds: float | None) -> Verdict:
    """The proof and the search each get `seconds`, in a process that is then ended."""
    quantity.compared_with(text)  # so that bad text is refused at once
    late = ""
    for step in (_prove, _search):
        try:
            if verdict := within(seconds, _take, step, quantity, text):
                return verdict
        except TimeoutError:
            late = f" within the time limit of {seconds:g} s"
    return Verdict("undecided", f"{_NEITHER}{late}.")


def _take(step: Step, quantity: Quantity, text: str) -> Verdict | None:
    # The text is what crosses to the process: unpickling a formula would simplify it.
    try:
        return step(quantity.compared_with(text))
    except MemoryError:
        raise
    except Exception:  # SymPy gives up in many ways, and none of them is a verdict
        return None


def _prove(comparison: Comparison) -> Verdict | None:
    if refuted := _refuted(comparison.glance()):
        return refuted
    if comparison.has_values() and is_zero(comparison.difference):
        return Verdict("proved", "The difference reduces to zero symbolically.")
    return None


def _search(comparison: Comparison) -> Verdict | None:
    return _refuted(comparison.search())


def _refuted(found: Counterexample | None) -> Verdict | None:
    return Verdict("refuted", str(found), found) if found else None
