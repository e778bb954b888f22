"""A routine that comes as a Program, as assignments. Nothing is searched for, so this is quick."""

from collections import Counter, defaultdict

from sympy import Expr, Symbol

from ..functions.primitives import Primitive
from .backends import Backend
from .evaluation import PARTS
from .routines import Routine
from .statements import LONGEST_EXPRESSION, Assignment, Body, Statement, Unpacking
from .tails import as_calls, entry

LONGEST_INLINED = LONGEST_EXPRESSION // 3  # so that a few fit on a line


def body(routine: Routine, backend: Backend) -> Body:
    """A sum or product that is used once is written where it is used, in the same order."""
    steps = routine.needed_steps
    values = dict(zip(steps, as_calls(list(steps.values())), strict=True))
    uses = Counter(s for each in [*values.values(), *routine.formulas] for s in each.free_symbols)
    parts: dict[Expr, dict[type, Symbol]] = defaultdict(dict)
    for name, value in values.items():
        if isinstance(value, Primitive):
            parts[value.args[0]][value.func] = name
    # Only arithmetic is printed here; whatever else uses a name needs it assigned.
    uses.update(s for v in values.values() if not _is_arithmetic(v) for s in v.free_symbols)
    inlined: dict[Symbol, str] = {}
    calls: dict[Expr, Symbol] = {}
    statements: list[Statement] = []

    def code(value: Expr) -> str:
        if value.is_Symbol:
            return inlined.get(value) or str(value.name)
        if not _is_arithmetic(value):
            return backend.code(value)
        if value.is_Add:
            return " + ".join(map(operand, value.args)).replace("+ -", "- ")
        return " * ".join(map(operand, value.args)).replace("-1 * ", "-", value.args[0] == -1)

    def operand(value: Expr) -> str:
        return f"({inlined[value]})" if value in inlined else code(value)

    for name, value in values.items():
        if isinstance(value, Primitive):
            if wanted := parts.pop(value.args[0], None):
                statements.append(Unpacking([wanted.get(part) for part in PARTS], value.args[0]))
        elif isinstance(value, entry):
            call, index = value.args
            if call not in calls:
                calls[call] = Symbol(f"{name}_call")
                statements.append(Assignment(calls[call], code(call)))
            statements.append(Assignment(name, code(entry(calls[call], index))))
        elif uses[name] == 1 and _is_arithmetic(value) and len(code(value)) < LONGEST_INLINED:
            inlined[name] = code(value)
        else:
            statements.append(Assignment(name, code(value)))
    operations = sum(len(v.args) - 1 if v.is_Add or v.is_Mul else 1 for v in values.values())
    return Body(statements, list(map(code, routine.formulas)), operations)


def _is_arithmetic(value: Expr) -> bool:
    """A sum or product of names and small whole numbers, which every backend spells alike."""
    if not (value.is_Add or value.is_Mul):
        return False
    return all(
        a.is_Symbol or (a.is_Integer and abs(a) < 2**31) or _is_arithmetic(a) for a in value.args
    )
