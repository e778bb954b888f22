"""The factors of a formula, such as log(volts). They are read, and never run as Python."""

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ewd._types import Floats
from ewd.errors import InputError
from ewd.regression.formulas.stand_ins import StandIns
from ewd.regression.formulas.temperatures import ASSUMED, SCALES, Temperature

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
RELATIONS = ("arrhenius", "eyring")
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
            return cls(text, "category", used, _option(tree, "reference", names, text))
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

    @np.errstate(all="ignore")
    def temperatures(self, columns: Columns) -> list[Temperature]:
        """What it hands to arrhenius or eyring."""
        if self.kind in ("column", "category"):
            return []
        tree, names = _parsed(self.text)
        calls = [n for n in ast.walk(tree) if isinstance(n, ast.Call) and _name(n) in RELATIONS]
        return [
            Temperature(
                _name(call),
                names.restored(ast.unparse(call.args[0])),
                _reader(call.args[0], names, self.text)(columns),
                _unit(call, names, self.text),
                is_column=isinstance(call.args[0], ast.Name),
            )
            for call in calls
        ]

    def known_part(self, values: Floats) -> Floats | float:
        """What it adds to ln(scale) with no coefficient: Eyring's life is Arrhenius's over T."""
        return np.log(values / INVERSE_BOLTZMANN) if self.kind == "eyring" else 0.0


def _parsed(text: str) -> tuple[ast.expr, StandIns]:
    names = StandIns(text)
    return ast.parse(names.plain.strip(), mode="eval").body, names


def _columns(node: ast.AST, names: StandIns) -> list[str]:
    if isinstance(node, ast.Name):
        return [names.meaning(node.id)]
    inner = node.args[:1] if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
    return [name for child in inner for name in _columns(child, names)]


def _reader(node: ast.expr, names: StandIns, text: str, is_outermost: bool = False) -> Reader:
    """What computes `node` from the columns, if it has one of the listed forms."""

    def applying(function: Callable[..., Any], *nodes: ast.expr) -> Reader:
        parts = [_reader(each, names, text) for each in nodes]
        return lambda columns: function(*(part(columns) for part in parts))

    match node:
        case ast.Name(id=name):
            return lambda columns: columns[names.meaning(name)]
        case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
            return lambda _: np.float64(number)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in OPERATORS:
            return applying(OPERATORS[type(op)], left, right)
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in OPERATORS:
            return applying(OPERATORS[type(sign)], operand)
        case ast.Call(args=[argument], keywords=[]) if _name(node) in FUNCTIONS:
            return applying(FUNCTIONS[_name(node)], argument)
        case ast.Call(args=[argument, *_]) if _name(node) in RELATIONS:
            if _name(node) == "eyring" and not is_outermost:
                raise _refusal(text, "eyring must be a factor of its own")
            zero, degree = SCALES[_unit(node, names, text) or ASSUMED]
            # Below absolute zero there is no value.
            return applying(
                lambda t: INVERSE_BOLTZMANN / np.maximum((t - zero) * degree, 0), argument
            )
    raise _refusal(text, f"a formula may use only {ALLOWED}")


def _name(call: ast.Call) -> str:
    return ast.unparse(call.func).removeprefix("np.")


def _option(call: ast.Call, keyword: str, names: StandIns, text: str) -> Any:
    """The one constant that may follow a function's column."""
    named = [each.value if each.arg == keyword else each for each in call.keywords]
    match [*call.args[1:], *named]:
        case []:
            return None
        case [ast.Constant(str() as label)]:
            return names.meaning(label)
        case [ast.Constant(int() | float() as number)] if number < 1e300:
            return number
        case [ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as number))] if number < 1e300:
            return -number
    raise _refusal(text, f'after the column it takes only {keyword}="..."')


def _unit(call: ast.Call, names: StandIns, text: str) -> str | None:
    if (unit := _option(call, "unit", names, text)) is None:
        return None
    for scale in SCALES:
        if str(unit).title() in (scale, scale[0]):
            return scale
    raise _refusal(text, 'the unit must be "C", "K" or "F"')


def _refusal(text: str, why: str) -> InputError:
    return InputError(f"cannot use {text!r}: {why}")
