"""Print routines as a typed Python module that needs only its backend's library."""

import re
from collections.abc import Mapping

from sympy import Symbol

from . import statements, straight_line, tails
from .backends import Backend
from .evaluation import PARTS, log_ratio, part_names
from .routines import Routine

LINE_LENGTH = 100  # ruff's, so that generated code needs no formatting


def module(banner: str, routines: list[Routine], backend: Backend) -> str:
    functions = [_function(routine, backend) for routine in routines]
    named = [each for each in tails.kernels(routines) if _mentions(functions, each.name)]
    functions += [_function(routine, backend) for routine in named]
    helpers = {"_primitives": _primitives, "_log_ratio": _log_ratio}
    for name, helper in helpers.items():
        if name not in backend.helpers and _mentions(functions, name):
            functions.append(helper(backend))
    copied = _needed(functions, backend.helpers)
    imports = [source for source in copied if source.startswith("from ")]
    functions += [source for source in copied if source not in imports]
    head = "\n".join([f'"""{banner}\n"""\n', *imports, backend.preamble])
    return "\n\n\n".join([head, *functions]) + "\n"


def _needed(functions: list[str], helpers: Mapping[str, str]) -> list[str]:
    """The helpers that `functions` use, directly or through one another, in their own order."""
    used: list[str] = []
    while (
        found := [s for name, s in helpers.items() if _mentions(functions + used, name)]
    ) != used:
        used = found
    return used


def _mentions(functions: list[str], name: str) -> bool:
    return any(re.search(rf"\b{name}\b", function) for function in functions)


def _function(routine: Routine, backend: Backend) -> str:
    body = (straight_line if routine.program else statements).body(routine, backend)
    lines, returned = list(map(_line, body.statements)), body.results
    names = [argument.name for argument in routine.arguments]
    if backend.broadcasts and routine.broadcasts:
        lines, returned = _broadcast(routine, lines, returned)
    summary = f"{routine.summary} Operations: {body.operations}."
    several = isinstance(routine.result, list)
    return _definition(routine.name, names, summary, lines, returned if several else returned[0])


def _broadcast(routine: Routine, lines: list[str], codes: list[str]) -> tuple[list[str], list[str]]:
    """A formula that lacks an argument would not take that argument's shape."""
    zero = f"_zero = np.zeros(np.broadcast({', '.join(map(str, routine.arguments))}).shape)"
    if program := routine.program:  # where the time is widened once, for all that depend on it
        lacking = [program.time not in program.sources(each) for each in routine.formulas]
        lines = [zero, f"{program.time} = {program.time} + _zero", *lines]
    else:
        lacking = [each.free_symbols < set(routine.arguments) for each in routine.formulas]
        lines = [*lines, zero] if any(lacking) else lines
    widened = ["_zero" if code == "0" else f"{code} + _zero" for code in codes]
    return lines, [widened[i] if lacks else codes[i] for i, lacks in enumerate(lacking)]


def _line(statement: statements.Statement) -> str:
    if isinstance(statement, statements.Assignment):
        return f"{statement.name} = {statement.code}"
    targets = ", ".join(str(name or "_") for name in statement.names)
    return f"{targets} = _primitives({statement.argument})"


def _definition(
    name: str, arguments: list[str], summary: str, body: list[str], returned: str | list[str]
) -> str:
    typed = [f"{argument}: Real" for argument in arguments]
    kind = "Real" if isinstance(returned, str) else "tuple[Real, ...]"
    head = f"def {name}({', '.join(typed)}) -> {kind}:"
    if len(head) > LINE_LENGTH:
        head = "\n".join([f"def {name}(", *(f"    {each}," for each in typed), f") -> {kind}:"])
    if isinstance(returned, str):
        ending = [f"return {returned}"]
    elif len(returned) == 1:
        ending = [f"return ({returned[0]},)"]
    else:
        ending = ["return (", *(f"    {code}," for code in returned), ")"]
    return "\n    ".join([head, f'"""{summary}"""', *body, *ending])


def _primitives(backend: Backend) -> str:
    w = Symbol("w")
    body = list(map(_line, statements.primitives(w, backend)))
    summary = f"{', '.join(PARTS.values())} at any w; flip(w) = ln(-ln(1 - exp(-exp(w))))."
    return _definition("_primitives", ["w"], summary, body, list(map(str, part_names(w))))


def _log_ratio(backend: Backend) -> str:
    return _definition("_log_ratio", ["a", "b"], str(log_ratio.__doc__), [], backend.log_ratio)
