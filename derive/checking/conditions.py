"""The `where` of a claim: inequalities, and parameters that are held."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from sympy import Expr, S, Symbol

from ..families.symbolic import SymbolicFamily
from ..syntax.notation import Scope
from ..syntax.parsing import FormulaError, evaluated, inside
from ..syntax.ranges import interval_of
from .counterexamples import Identity

_RELATION = r"(<=|>=|!=|==|[<>=]|\\(?:le|leq|ge|geq|ne|neq)(?![A-Za-z]))"


def read(
    text: str, scope: Scope, family: SymbolicFamily
) -> tuple[tuple[Expr, ...], dict[Symbol, Expr]]:
    """What is positive, and what is held, from such as "k*c > 1 and s = 1"."""
    positive: list[Expr] = []
    held: dict[Symbol, Expr] = {}
    is_latex = bool(re.search(r"[\\$]", text))
    for clause in _clauses(text):
        parts = re.split(_RELATION, clause)
        with inside(f"the condition {clause.strip()!r}"):
            if len(parts) < 3:
                raise FormulaError("it compares nothing; write such as k*c > 1")
            sides = [evaluated(scope.read(scope.typed(part, is_latex))) for part in parts[::2]]
        for (left, right), relation in zip(pairwise(sides), parts[1::2], strict=True):
            if relation in ("=", "=="):
                held = _also_held(held, left, right, family)
            elif relation.startswith((">", r"\g")):
                positive.append(left - right)
            elif relation.startswith(("<", r"\l")):
                positive.append(right - left)
    for symbol, value in held.items():
        ends = {1: interval_of(symbol).start, -1: interval_of(symbol).end}
        if value.free_symbols:
            positive += [way * (value - end) for way, end in ends.items() if end.is_finite]
    return tuple(each.xreplace(held) for each in positive), held


def holding(comparison: Identity, held: Mapping[Symbol, Expr]) -> Identity:
    shown = {name: value.xreplace(held) for name, value in comparison.shown.items()}
    stated, derived = (side.xreplace(held) for side in (comparison.stated, comparison.derived))
    return replace(comparison, stated=stated, derived=derived, shown=shown)


def _clauses(text: str) -> list[str]:
    """A comma between a function's arguments parts nothing."""
    clauses = [""]
    for piece in re.split(r"(,|\band\b)", text):
        if piece in (",", "and") and clauses[-1].count("(") == clauses[-1].count(")"):
            clauses.append("")
        else:
            clauses[-1] += piece
    return [clause for clause in clauses if clause.strip()]


def _also_held(
    held: dict[Symbol, Expr], symbol: Expr, value: Expr, family: SymbolicFamily
) -> dict[Symbol, Expr]:
    value = value.xreplace(held)
    others = set(family.parameters) - {symbol}
    if symbol not in family.parameters or symbol in held or not value.free_symbols <= others:
        raise FormulaError(
            "an equation can only hold a parameter, once, at a number or a formula in the others; "
            "write such as k = 1"
        )
    if not (value.free_symbols or interval_of(symbol).contains(value) is S.true):
        raise FormulaError(f"{symbol} = {value} is outside its range; change either")
    return {s: each.xreplace({symbol: value}) for s, each in held.items()} | {symbol: value}
