"""The factors of a formula, such as log(volts). They are read, and never run as Python."""

import ast
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ewd._types import Floats
from ewd.errors import InputError

INVERSE_BOLTZMANN = 11604.518  # kelvins for each electronvolt
FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "I": np.positive,
    "log": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "exp": np.exp,
    "sqrt": np.sqrt,
}
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
# Each scale's absolute zero, and the kelvins in one of its degrees.
TEMPERATURES = {"celsius": (-273.15, 1.0), "kelvin": (0.0, 1.0), "fahrenheit": (-459.67, 5 / 9)}
ALLOWED = f"columns, numbers, + - * / **, {', '.join(FUNCTIONS)}, arrhenius, eyring and C"

Columns = Mapping[str, Any]
Reader = Callable[[Columns], Any]


@dataclass(frozen=True)
class Factor:
    """`kind` is "column", "number", "eyring", or "category" with perhaps a `reference` level."""

    text: str
    kind: str
    columns: tuple[str, ...]
    reference: str | float | None = None

    @classmethod
    def of_call(cls, text: str) -> Self:
        tree, names = _parsed(text)
        outer = _name(tree) if isinstance(tree, ast.Call) else None
        used = tuple(dict.fromkeys(_columns(tree, names)))
        if isinstance(tree, ast.Call) and outer == "C":
            if not (tree.args and isinstance(tree.args[0], ast.Name)):
                raise _refusal(text, "C takes a column, and perhaps its reference level")
            return cls(text, "category", used, _option(tree, "reference", text))
        _reader(tree, names, text, is_outermost=True)
        if not used:
            raise _refusal(text, "it names no column")
        return cls(text, "eyring" if outer == "eyring" else "number", used)

    @np.errstate(all="ignore")
    def values(self, columns: Columns) -> Any:
        if self.kind in ("column", "category"):
            return columns[self.columns[0]]
        if words := [name for name in self.columns if columns[name].dtype == object]:
            raise InputError(f"{self.text} needs numbers, but {words[0]!r} holds words")
        return _reader(*_parsed(self.text), self.text, is_outermost=True)(columns)

    def known_part(self, values: Floats) -> Floats | float:
        """What it adds to ln(scale) with no coefficient: Eyring's life is Arrhenius's over T."""
        return np.log(values / INVERSE_BOLTZMANN) if self.kind == "eyring" else 0.0


def _parsed(text: str) -> tuple[ast.expr, dict[str, str]]:
    """With a plain name in place of each that is in backticks."""
    quoted = dict.fromkeys(re.findall("`([^`]*)`", text))
    names = {f"_quoted_{index}_": name for index, name in enumerate(quoted)}
    plain = re.sub("`([^`]*)`", lambda m: f"_quoted_{list(quoted).index(m[1])}_", text)
    return ast.parse(plain.strip(), mode="eval").body, names


def _columns(node: ast.AST, names: dict[str, str]) -> list[str]:
    if isinstance(node, ast.Name):
        return [names.get(node.id, node.id)]
    inner = node.args[:1] if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
    return [name for child in inner for name in _columns(child, names)]


def _reader(node: ast.expr, names: dict[str, str], text: str, is_outermost: bool = False) -> Reader:
    """What computes `node` from the columns, if it has one of the listed forms."""

    def applying(function: Callable[..., Any], *nodes: ast.expr) -> Reader:
        parts = [_reader(each, names, text) for each in nodes]
        return lambda columns: function(*(part(columns) for part in parts))

    match node:
        case ast.Name(id=name):
            return lambda columns: columns[names.get(name, name)]
        case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
            return lambda _: np.float64(number)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in OPERATORS:
            return applying(OPERATORS[type(op)], left, right)
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in OPERATORS:
            return applying(OPERATORS[type(sign)], operand)
        case ast.Call(args=[argument], keywords=[]) if _name(node) in FUNCTIONS:
            return applying(FUNCTIONS[_name(node)], argument)
        case ast.Call(args=[argument, *_]) if _name(node) in ("arrhenius", "eyring"):
            if _name(node) == "eyring" and not is_outermost:
                raise _refusal(text, "eyring must be a factor of its own")
            zero, degree = _temperature(_option(node, "unit", text), text)
            # Below absolute zero there is no value.
            return applying(
                lambda t: INVERSE_BOLTZMANN / np.maximum((t - zero) * degree, 0), argument
            )
    raise _refusal(text, f"a formula may use only {ALLOWED}")


def _name(call: ast.Call) -> str:
    return ast.unparse(call.func).removeprefix("np.")


def _option(call: ast.Call, keyword: str, text: str) -> Any:
    """The one constant that may follow a function's column."""
    given = [
        *call.args[1:],
        *(each.value if each.arg == keyword else each for each in call.keywords),
    ]
    match given:
        case []:
            return None
        case [ast.Constant(value)]:
            return value
    raise _refusal(text, f'after the column it takes only {keyword}="..."')


def _temperature(unit: Any, text: str) -> tuple[float, float]:
    for name, scale in TEMPERATURES.items():
        if str(unit or "celsius").lower() in (name, name[0]):
            return scale
    raise _refusal(text, 'the unit must be "C", "K" or "F"')


def _refusal(text: str, why: str) -> InputError:
    return InputError(f"cannot use {text!r}: {why}")
