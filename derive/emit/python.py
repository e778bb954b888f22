"""Print routines as a typed Python module that needs only its backend's library."""

from collections.abc import Iterator

from sympy import Expr, Symbol, count_ops, postorder_traversal

from .backends import Backend
from .evaluation import PARTS, careful, log_ratio, part_names
from .routines import Routine
from .schedule import Step, fresh, schedule

LONGEST_EXPRESSION = 80  # characters, so that a line with its name and indent fits in 100


def module(banner: str, routines: list[Routine], backend: Backend) -> str:
    functions = [_function(routine, backend) for routine in routines]
    for name, helper in [("_primitives(", _primitives), ("_log_ratio(", _log_ratio)]:
        if any(name in function for function in functions):
            functions.append(helper(backend))
    for name, source in backend.helpers.items():
        if any(f"{name}(" in function for function in functions):
            functions.append(source)
    return "\n\n\n".join([f'"""{banner}\n"""\n\n{backend.preamble}', *functions]) + "\n"


def _function(routine: Routine, backend: Backend) -> str:
    several = isinstance(routine.result, list)
    formulas: list[Expr] = routine.result if several else [routine.result]
    steps, results = schedule(formulas, set(routine.arguments))
    spare = fresh("part", set(routine.arguments))
    used = {s for value in [*results, *(step.value for step in steps)] for s in value.free_symbols}
    body = [line for step in steps for line in _statements(step, used, spare, backend)]
    returned = []
    for formula, result in zip(formulas, results, strict=True):
        lines, code = _shortened(result, spare, backend)
        body += lines
        # A formula that lacks an argument would not take that argument's shape.
        lacking = formula.free_symbols < set(routine.arguments)
        if backend.broadcasts and routine.broadcasts and lacking:
            code = f"{code} + _zero" if result else "_zero"
        returned.append(code)
    names = [argument.name for argument in routine.arguments]
    if any(code.endswith("_zero") for code in returned):
        body.append(f"_zero = np.zeros(np.broadcast({', '.join(names)}).shape)")
    operations = count_ops([*results, *(step.value for step in steps)])
    summary = f"{routine.summary} Operations: {operations}."
    return _definition(routine.name, names, summary, body, returned if several else returned[0])


def _statements(
    step: Step, used: set[Symbol], spare: Iterator[Symbol], backend: Backend
) -> list[str]:
    lines, code = _shortened(step.value, spare, backend)
    if step.value != step.name:
        lines.append(f"{step.name} = {code}")
    if step.parts:
        targets = ", ".join(part.name if part in used else "_" for part in step.parts)
        lines.append(f"{targets} = _primitives({step.name})")
    return lines


def _shortened(value: Expr, spare: Iterator[Symbol], backend: Backend) -> tuple[list[str], str]:
    """Code for `value`, after assignments that take over its longest pieces."""
    lines = []
    while len(code := backend.code(value)) > LONGEST_EXPRESSION:
        name = next(spare)
        piece = max(_pieces(value, backend), key=lambda each: len(backend.code(each)), default=name)
        if (shorter := value.subs(piece, name)) == value:
            break
        lines.append(f"{name} = {backend.code(piece)}")
        value = shorter
    return lines, code


def _pieces(value: Expr, backend: Backend) -> Iterator[Expr]:
    for node in postorder_traversal(value):
        whole = [node] if node.args else []
        if (node.is_Add or node.is_Mul) and len(node.args) > 2:
            whole += [node.func(*node.args[:end]) for end in range(2, len(node.args))]
        yield from (piece for piece in whole if len(backend.code(piece)) <= LONGEST_EXPRESSION)


def _definition(
    name: str, arguments: list[str], summary: str, body: list[str], returned: str | list[str]
) -> str:
    typed = [f"{argument}: Real" for argument in arguments]
    kind = "Real" if isinstance(returned, str) else "tuple[Real, ...]"
    head = f"def {name}({', '.join(typed)}) -> {kind}:"
    if len(head) > 100:
        head = "\n".join([f"def {name}(", *(f"    {each}," for each in typed), f") -> {kind}:"])
    if isinstance(returned, str):
        ending = [f"return {returned}"]
    elif len(returned) == 1:
        ending = [f"return ({returned[0]},)"]
    else:
        ending = ["return (", *(f"    {code}," for code in returned), ")"]
    return "\n    ".join([head, f'"""{summary}"""', *body, *ending])


def _primitives(backend: Backend) -> str:
    if backend.primitives:
        return backend.primitives
    w = Symbol("w")
    body = [f"{name} = {backend.code(value)}" for name, value in careful(w, backend.edge)]
    summary = f"{', '.join(PARTS.values())} at any w; flip(w) = ln(-ln(1 - exp(-exp(w))))."
    return _definition("_primitives", ["w"], summary, body, list(map(str, part_names(w))))


def _log_ratio(backend: Backend) -> str:
    return _definition("_log_ratio", ["a", "b"], str(log_ratio.__doc__), [], backend.log_ratio)
