"""Print a family as one file of base R: its formulas, runtime.R, and the functions users call."""

import re
from pathlib import Path
from textwrap import fill, indent

from sympy import Symbol

from ..families.symbolic import SymbolicFamily
from ..syntax.parsing import FormulaError
from ..syntax.ranges import interval_of
from . import statements, straight_line
from .evaluation import PARTS, part_names
from .r_backend import R
from .routines import Routine

RESERVED = re.compile(
    r"if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN"
    r"|NA(_(integer|real|complex|character)_)?"
)
# What the functions call their own arguments, constants and intermediate values.
IN_USE = re.compile(rf"{RESERVED.pattern}|p|q|n|v|log|pi|(exp|flip|rate|bend|q)_.*[^_]")

_TAILS = {"lower.tail": "TRUE", "log.p": "FALSE"}
# By prefix: the function of runtime.R, the first argument, and the options with their defaults.
STANDARD = {
    "d": ("density", "x", {"log": "FALSE"}),
    "p": ("probability", "q", _TAILS),
    "q": ("quantile", "p", _TAILS),
    "r": ("random", "n", {}),
    "h": ("hazard", "x", {"log": "FALSE"}),
    "H": ("cumulative_hazard", "x", {"log": "FALSE"}),
}
# By routine: the value before the support starts, and the order of the derivative.
DERIVATIVES = {
    "score_pdf": ("NaN", 1),
    "score_sf": ("0", 1),
    "hessian_pdf": ("NaN", 2),
    "hessian_sf": ("0", 2),
}


def checked_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_.]{0,59}", name):
        raise FormulaError(
            f"{name!r} cannot name R functions; use a letter, then up to 59 letters, digits, _ or ."
        )
    if words := [prefix + name for prefix in STANDARD if RESERVED.fullmatch(prefix + name)]:
        raise FormulaError(f"R reserves the word {words[0]}; choose another name than {name}")
    return name


def file(banner: str, name: str, family: SymbolicFamily, routines: list[Routine]) -> str:
    """The family's parameters must have no name that is IN_USE."""
    home = f".{checked_name(name)}_code"
    public = _public(name, home, list(map(str, family.parameters)))
    private = [_description(family, routines), *map(_function, routines)]
    for helper, source in {"primitives": _primitives(), **R.helpers}.items():
        if any(re.search(rf"\b{helper}\(", function) for function in private):
            private.append(source)
    has_areas = any("incomplete_tail(" in function for function in private)
    for shared in ["areas.R", "runtime.R"] if has_areas else ["runtime.R"]:
        private.append(Path(__file__).with_name(shared).read_text(encoding="utf-8").strip())
    standard = ", ".join(f'"{prefix}{name}"' for prefix in STANDARD)
    private.append(f"mention_masked(c({standard}))\nenvironment()")
    apart = "# Kept apart, so that these names and yours cannot hide one another."
    opening = f"{apart}\n{home} <- local(envir = new.env(parent = baseenv()), {{"
    hidden = indent("\n\n".join(private), "  ")
    return "\n\n".join([comment(banner), *public, f"{opening}\n{hidden}\n}})"]) + "\n"


def comment(words: str) -> str:
    return "\n".join(f"# {line}".rstrip() for line in words.splitlines())


def _public(name: str, home: str, parameters: list[str]) -> list[str]:
    def forwarding(own: str, to: str, first: str, passed: list[str], options: list[str]) -> str:
        call = f"{home}${to}({', '.join([first, *passed, *parameters])})"
        return _definition(own, [first, *parameters, *options], [call])

    functions = [
        forwarding(prefix + name, to, first, [*options], [" = ".join(o) for o in options.items()])
        for prefix, (to, first, options) in STANDARD.items()
    ]
    for routine, (before, order) in DERIVATIVES.items():
        passed = [f"{home}${routine}", before, str(order)]
        functions.append(forwarding(f"{name}_{routine}", "derivatives", "x", passed, []))
    return [*functions, forwarding(f"{name}_fisher_integrands", "integrands", "p", [], [])]


def _description(family: SymbolicFamily, routines: list[Routine]) -> str:
    names = list(map(str, family.parameters))
    has_inverse = any(routine.name == "ppf_of_log" for routine in routines)
    quoted = ", ".join(f'"{name}"' for name in names)
    return "\n".join(
        [
            f"parameters <- c({quoted})",
            f"support <- c({', '.join(map(R.code, family.support))})",
            f"has_inverse <- {str(has_inverse).upper()}\n",
            _definition("is_valid", names, [" &\n  ".join(map(_in_range, family.parameters))]),
        ]
    )


def _in_range(parameter: Symbol) -> str:
    span = interval_of(parameter)
    above, below = ("<" if is_open else "<=" for is_open in (span.left_open, span.right_open))
    return f"{R.code(span.start)} {above} {parameter} & {parameter} {below} {R.code(span.end)}"


def _function(routine: Routine) -> str:
    body = (straight_line if routine.program else statements).body(routine, R)
    lines = [line for statement in body.statements for line in _lines(statement)]
    entries = ",\n".join(f"  {result}" for result in body.results)
    lines.append(f"list(\n{entries}\n)" if isinstance(routine.result, list) else body.results[0])
    name = R.code(Symbol(routine.name))
    definition = _definition(name, list(map(str, routine.arguments)), lines)
    return f"{comment(fill(routine.summary, 96))}\n{definition}"


def _lines(statement: statements.Statement) -> list[str]:
    if isinstance(statement, statements.Assignment):
        return [f"{statement.name} <- {statement.code}"]
    parts = zip(statement.names, PARTS.values(), strict=True)
    taken = [f"{name} <- .parts${part}" for name, part in parts if name]
    return [f".parts <- primitives({statement.argument})", *taken]


def _primitives() -> str:
    w = Symbol("w")
    lines = [line for statement in statements.primitives(w, R) for line in _lines(statement)]
    parts = (f"{part} = {name}" for part, name in zip(PARTS.values(), part_names(w), strict=True))
    definition = _definition("primitives", ["w"], [*lines, f"list({', '.join(parts)})"])
    return f"# flip(w) = ln(-ln(1 - exp(-exp(w)))) and its companions, at any w.\n{definition}"


def _definition(name: str, arguments: list[str], lines: list[str]) -> str:
    body = indent("\n".join(lines), "  ")
    return f"{name} <- function({', '.join(arguments)}) {{\n{body}\n}}"
