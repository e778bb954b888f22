"""Read a formula in SymPy's syntax. The text is never run as Python."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal

import mpmath as mp
import sympy
from sympy import Add, E, Expr, Mul, Pow, Rational, pi
from sympy.codegen.cfunctions import expm1, log1p

from .enclosures import enclose, ends

LONGEST = 2000  # characters
DEEPEST = 40  # brackets, signs and powers inside one another
DECADES = 1000  # a number other than 0 lies between 10^-DECADES and 10^DECADES

_SAME_NAME = "exp log sqrt Abs sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
FUNCTIONS = {name: getattr(sympy, name) for name in f"{_SAME_NAME} erf erfc gamma".split()}
FUNCTIONS |= {"ln": sympy.log, "abs": sympy.Abs, "expm1": expm1, "log1p": log1p}
CONSTANTS = {"pi": pi, "E": E}

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NAME = r"[A-Za-z_][A-Za-z_0-9]*"
_SIZE = f"keep each number, and each constant part, between 1e-{DECADES} and 1e{DECADES}"


class FormulaError(ValueError):
    """The text is not a formula, or is past a limit."""


def parse(text: str, names: Mapping[str, Expr]) -> Expr:
    """The formula as written, over `names`, with its decimals exact.

    Nothing is simplified, since SymPy would work out a huge power in full; `.doit()` does that.
    """
    if len(text) > LONGEST:
        raise FormulaError(f"the formula has {len(text)} characters; shorten it to {LONGEST}")
    reader = _Reader(_tokens(text), {**CONSTANTS, **names})
    formula = reader.sum()
    reader.expect("")
    return formula


def names_in(text: str) -> set[str]:
    """Those that are not called as functions."""
    tokens = _tokens(text)
    followed = zip(tokens, [*tokens[1:], ""], strict=False)
    return {token for token, after in followed if re.fullmatch(_NAME, token) and after != "("}


def _tokens(text: str) -> list[str]:
    return re.findall(rf"{_NUMBER}|{_NAME}|\*\*|\S", text)


class _Reader:
    """One method for each level of precedence, loosest first."""

    def __init__(self, tokens: list[str], names: Mapping[str, Expr]) -> None:
        self.tokens, self.names, self.depth = ["", *reversed(tokens)], names, 0

    def sum(self) -> Expr:
        return self._chain(Add, self.product, {"+": lambda term: term, "-": _negative})

    def product(self) -> Expr:
        return self._chain(Mul, self.power, {"*": lambda factor: factor, "/": _reciprocal})

    def power(self) -> Expr:
        self.depth += 1
        if self.depth > DEEPEST:
            raise FormulaError(f"the formula is nested more than {DEEPEST} deep; flatten it")
        if sign := self.take("+", "-"):
            result = self.power() if sign == "+" else _negative(self.power())
        else:
            result = self.atom()
            if self.take("**", "^"):
                result = _in_range(Pow(result, self.power(), evaluate=False))
        self.depth -= 1
        return result

    def atom(self) -> Expr:
        if self.take("("):
            inner = self.sum()
            self.expect(")")
            return inner
        token = self.tokens.pop()
        if re.fullmatch(_NUMBER, token):
            return _number(token)
        if not re.fullmatch(_NAME, token):
            raise FormulaError(f"expected a number, a name or '(' but found {_quoted(token)}")
        if token in self.names and not (token in FUNCTIONS and self.tokens[-1] == "("):
            return self.names[token]
        return self.call(token)

    def call(self, name: str) -> Expr:
        if name not in {*FUNCTIONS, "Rational"}:
            known = FUNCTIONS if self.take("(") else self.names
            raise FormulaError(f"unknown name {name!r}; use one of {', '.join(known)}")
        self.expect("(")
        arguments = [self.sum()]
        if name == "Rational" or (name == "log" and self.tokens[-1] == ","):
            self.expect(",")
            arguments.append(self.sum())
        self.expect(")")
        if name != "Rational":
            arguments = [_in_range(FUNCTIONS[name](each, evaluate=False)) for each in arguments]
        return _in_range(Mul(arguments[0], *map(_reciprocal, arguments[1:]), evaluate=False))

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def expect(self, wanted: str) -> None:
        if self.take(wanted) is None:
            found = self.tokens[-1]
            hint = "; write products with *" if re.match(r"[\w(]", found) and wanted != "(" else ""
            raise FormulaError(f"expected {_quoted(wanted)} but found {_quoted(found)}{hint}")

    def _chain(
        self, join: type, read: Callable[[], Expr], operators: Mapping[str, Callable[[Expr], Expr]]
    ) -> Expr:
        parts = [read()]
        while operator := self.take(*operators):
            parts.append(operators[operator](read()))
        return parts[0] if len(parts) == 1 else _in_range(join(*parts, evaluate=False))


def _negative(term: Expr) -> Expr:
    return -term if term.is_Rational else Mul(-1, term, evaluate=False)


def _reciprocal(factor: Expr) -> Expr:
    return _in_range(Pow(factor, -1, evaluate=False))


def _number(token: str) -> Expr:
    if len(token.lower().partition("e")[2].lstrip("+-0")) > len(str(DECADES)):
        raise FormulaError(f"{token} is out of range; {_SIZE}")
    return _in_range(Rational(*Decimal(token).as_integer_ratio()))


def _in_range(node: Expr) -> Expr:
    if node.free_symbols:
        return node
    for digits in (30, DECADES + 100):
        if (value := enclose(node, {}, digits)) is not None:
            low, high = ends(abs(value))
            if high and not (mp.log10(high) > -DECADES - 1e-9 and mp.log10(low) < DECADES + 1e-9):
                raise FormulaError(f"a number is out of range; {_SIZE}")
            return node
    raise FormulaError("a constant part has no value, as with 1/0 or log(0); correct it")


def _quoted(token: str) -> str:
    return repr(token) if token else "the end of the formula"
