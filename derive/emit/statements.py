"""A routine as short assignments, with their right-hand sides printed by a backend."""

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import Expr, Symbol, count_ops, postorder_traversal

from ..calculus.chain_rule import fresh
from .backends import Backend
from .evaluation import careful
from .routines import Routine
from .schedule import schedule

LONGEST_EXPRESSION = 80  # characters, so that a line with its name and indent fits in 100


@dataclass(frozen=True)
class Assignment:
    name: Symbol
    code: str


@dataclass(frozen=True)
class Unpacking:
    """The primitives at `argument`, in the order of PARTS. None is one that is not used."""

    names: list[Symbol | None]
    argument: Expr


Statement = Assignment | Unpacking


@dataclass(frozen=True)
class Body:
    statements: list[Statement]
    results: list[str]
    operations: int


def body(routine: Routine, backend: Backend) -> Body:
    steps, results = schedule(routine.formulas, set(routine.arguments))
    values = [*results, *(step.value for step in steps)]
    used = {symbol for value in values for symbol in value.free_symbols}
    spare = fresh("part", set(routine.arguments))
    statements: list[Statement] = []

    def shortened(value: Expr) -> str:
        """Code for `value`, after assignments that take over its longest pieces."""
        while len(code := backend.code(value)) > LONGEST_EXPRESSION:
            name = next(spare)
            piece = max(_pieces(value, backend), key=lambda p: len(backend.code(p)), default=name)
            if (shorter := value.subs(piece, name)) == value:
                break
            statements.append(Assignment(name, backend.code(piece)))
            value = shorter
        return code

    for step in steps:
        if step.value != step.name:
            statements.append(Assignment(step.name, shortened(step.value)))
        if step.parts:
            statements.append(Unpacking([p if p in used else None for p in step.parts], step.name))
    return Body(statements, list(map(shortened, results)), count_ops(values))


def primitives(w: Symbol, backend: Backend) -> list[Assignment]:
    return [Assignment(name, backend.code(value)) for name, value in careful(w, backend.edge)]


def _pieces(value: Expr, backend: Backend) -> Iterator[Expr]:
    for node in postorder_traversal(value):
        whole = [node] if node.args else []
        if (node.is_Add or node.is_Mul) and len(node.args) > 2:
            whole += [node.func(*node.args[:end]) for end in range(2, len(node.args))]
        yield from (piece for piece in whole if len(backend.code(piece)) <= LONGEST_EXPRESSION)
