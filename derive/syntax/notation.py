"""An author's abbreviations and macros, and what a formula written with them means."""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import TypeAlias

from sympy import Dummy, Expr, Integral, Interval, Sum, Symbol, latex
from sympy.core.function import AppliedUndef

from .latex import reader
from .latex.names import TIMES, Vocabulary
from .parsing import CALLED, FormulaError, diff, evaluated, in_range, inside, names_in, parse
from .ranges import interval_of

MOST_NODES = 20_000  # of a formula, with its abbreviations written out

Meaning: TypeAlias = Expr | Callable[[], Expr]  # a function of x is derived only if it is used
Bound = Mapping[str, Expr]

_NAME = r"[A-Za-z][A-Za-z_0-9]*"
_HEAD = rf"\s*{_NAME}\s*(\(\s*{_NAME}\s*([,;]\s*{_NAME}\s*)*\)\s*)?"
# What an escape leaves of \alpha, \beta, \frac, \varphi, \rho or \theta.
_MANGLED = r"[\a\b\f\v]|\r(ho|ight|m\b)|\t(heta|au|imes|ext|frac|ilde|anh?\b)"


@dataclass(frozen=True)
class Notation:
    """Each definition is a head, such as "z" or "psi(z, alpha)", and a formula. The last counts."""

    definitions: tuple[tuple[str, str], ...] = ()
    macros: str = ""

    @cached_property
    def abbreviations(self) -> dict[str, tuple[list[str], str]]:
        """The arguments and the formula of each name."""
        found = {}
        for head, formula in self.definitions:
            _check_backslashes(head)
            typed = reader.head(head, self.macros) if reader.is_latex(head) else head
            if not re.fullmatch(_HEAD, typed):
                raise FormulaError(f"cannot define {head!r}; write a name, as in z or psi(z, a)")
            name, *arguments = re.findall(_NAME, typed)
            found[name] = arguments, formula
        return found

    def typed(self, text: str, vocabulary: Vocabulary, is_latex: bool = False) -> str:
        _check_backslashes(text, vocabulary.names)
        if is_latex or reader.is_latex(text):
            return reader.translate(text, vocabulary, self.macros)
        return text

    def vocabulary(
        self,
        symbols: Collection[str],
        support: Interval,
        of_time: Collection[str] = (),
        is_open: bool = False,
    ) -> Vocabulary:
        functions = [name for name, (arguments, _) in self.abbreviations.items() if arguments]
        of_time = [name for name in [*of_time, *self.abbreviations] if name not in functions]
        names = list(dict.fromkeys([*symbols, *of_time, *functions]))
        ends = latex(support.start), latex(support.end)
        known = Vocabulary(names, ends, of_time, functions, self.abbreviations, is_open)
        return replace(known, is_constant=cache(partial(self._is_constant, known)))

    def reached(self, typed: str, vocabulary: Vocabulary) -> set[str]:
        """The names in a formula, and in the definitions that it leads to."""
        callables = _callables(vocabulary)
        names, pending = set(), names_in(typed, callables)
        while pending:
            names.add(name := pending.pop())
            if name in self.abbreviations:
                arguments, body = self.abbreviations[name]
                with inside(f"the definition of {name}"):
                    body = self.typed(body, vocabulary.with_bound(*arguments))
                pending |= names_in(body, callables) - names - {*arguments}
        return names

    def _is_constant(self, known: Vocabulary, name: str) -> bool:
        # Whether z(1 + a) is taken as a call or as a product, the same names are reached.
        lenient = replace(known, is_constant=lambda each: each in self.abbreviations)
        with suppress(FormulaError):
            names = self.reached(name, lenient) - self.abbreviations.keys()
            return not names & {*TIMES, *known.of_time}
        return False


class Scope:
    """The names that a formula may use. An abbreviation hides a known name.

    Inside an integral over x, and in a call such as F(x_i), all but the `steady` names follow x.
    """

    def __init__(
        self, notation: Notation, known: Mapping[str, Meaning], steady: Collection[str] = ()
    ) -> None:
        self.notation, self.known, self.steady = notation, known, steady
        self.abbreviations = notation.abbreviations
        self.symbols = {name: each for name, each in known.items() if isinstance(each, Symbol)}
        if taken := sorted(self.symbols.keys() & self.abbreviations):
            raise FormulaError(f"{taken[0]} is a variable, so it cannot be defined; rename one")
        plain = [*self.symbols, *(name for name in steady if name not in self.abbreviations)]
        of_time = [name for name in known if name not in plain]
        self.vocabulary = notation.vocabulary(plain, interval_of(self.symbols["x"]), of_time)
        self.used: set[str] = set()  # the known names that were read at the outer x
        self._bodies: dict[str, Expr] = {}
        self._nodes = 0

    def typed(self, text: str, is_latex: bool = False, arguments: Collection[str] = ()) -> str:
        return self.notation.typed(text, self.vocabulary.with_bound(*arguments), is_latex)

    def typed_definitions(self) -> dict[str, str]:
        """By head. One that only some claims can read is left as it is."""
        found = {}
        for name, (arguments, text) in self.abbreviations.items():
            head = f"{name}({', '.join(arguments)})" if arguments else name
            found[head] = text
            with suppress(FormulaError):
                found[head] = self.typed(text, arguments=arguments)
        return found

    def written(self, typed: str, arguments: Collection[str] = ()) -> Expr:
        """Over the bare names."""
        known = self.vocabulary.with_bound(*arguments)
        return parse(typed, {name: Symbol(name) for name in known.names}, _callables(known))

    def read(self, typed: str) -> Expr:
        """Over the family's symbols, and not yet simplified."""
        self._nodes = 0
        return self._meaning(self.written(typed), {}, ())

    def _meaning(self, node: Expr, bound: Bound, within: tuple[str, ...]) -> Expr:
        self._nodes += 1
        if self._nodes > MOST_NODES:
            raise FormulaError("the formula is too long with its abbreviations written out")
        if node.is_Atom:
            return self._name(node.name, bound, within) if node.is_Symbol else node
        if isinstance(node, Integral | Sum):
            return self._over_limits(node, bound, within)
        if node.func != diff and isinstance(node, AppliedUndef):
            return self._call(node, bound, within)
        arguments = [self._meaning(argument, bound, within) for argument in node.args]
        if node.func != diff:
            return in_range(node.func(*arguments, evaluate=False))
        if not arguments[1].is_Symbol:
            raise FormulaError(f"cannot differentiate in {node.args[1]}; name x or a parameter")
        return evaluated(arguments[0]).diff(arguments[1])

    def _name(
        self, name: str, bound: Bound, within: tuple[str, ...], is_call: bool = False
    ) -> Expr:
        if name in bound and not is_call:
            return bound[name]
        if name in self.abbreviations:
            return self._abbreviation(name, bound, within)
        if name not in self.known:
            raise FormulaError(f"{name} has a meaning only inside its integral or sum; rename it")
        if "x" not in bound or name in self.steady:
            self.used.add(name)
        meaning = self.known[name]
        value = meaning if isinstance(meaning, Expr) else meaning()
        moved = {symbol: bound[each] for each, symbol in self.symbols.items() if each in bound}
        return value if name in self.steady else value.subs(moved, simultaneous=True)

    def _abbreviation(self, name: str, bound: Bound, within: tuple[str, ...]) -> Expr:
        if name in within or len(within) > 20:
            chain = " -> ".join([*within, name])
            raise FormulaError(f"the definitions run in a circle, or too deep: {chain}")
        if name not in self._bodies:
            arguments, text = self.abbreviations[name]
            with inside(f"the definition of {name}"):
                self._bodies[name] = self.written(self.typed(text, arguments=arguments), arguments)
        return self._meaning(self._bodies[name], bound, (*within, name))

    def _call(self, node: Expr, bound: Bound, within: tuple[str, ...]) -> Expr:
        name = node.name
        heads = self.abbreviations.get(name, ([], ""))[0]
        if len(node.args) != len(heads or ["x"]):
            raise FormulaError(
                f"{name} has {len(node.args)} arguments; write {name}({', '.join(heads or ['x'])})"
            )
        if not (heads or self._is_time(node.args[0], name, bound)):
            raise FormulaError(f"{name}(...) would be {name} at that time; write products with *")
        values = [self._meaning(argument, bound, within) for argument in node.args]
        given = dict(zip(heads or ["x"], values, strict=True))
        if given.get("x") == self.symbols["x"] and "x" not in bound:
            del given["x"]
        return self._name(name, {**bound, **given}, within, is_call=True)

    def _is_time(self, argument: Expr, of: str, bound: Bound) -> bool:
        """F(sigma*x) is a call, but F(1 - F) and z(1 + x) more likely lack a *."""
        names = {symbol.name for symbol in argument.free_symbols}
        if names & self._of_time(bound) or (of in self.abbreviations and argument.args):
            return False
        return bool(names & {*TIMES, *bound})

    def _of_time(self, bound: Bound) -> set[str]:
        return set(self.vocabulary.of_time) - set(bound)

    def _over_limits(self, node: Expr, bound: Bound, within: tuple[str, ...]) -> Expr:
        *inner, (variable, *ends) = node.limits
        body = node.func(node.function, *inner) if inner else node.function
        low, high = (evaluated(self._meaning(end, bound, within)) for end in ends)
        if isinstance(node, Sum):
            has_sample = {*TIMES, "n"} <= self.symbols.keys()
            if not (has_sample and (variable.name, low) == ("i", 1) and high.is_Symbol):
                raise FormulaError(
                    "a sum must run over the sample, as in Sum(log(x_i), (i, 1, n)), and belongs "
                    "in a claim about loglik; a series cannot be checked"
                )
            return Sum(evaluated(self._meaning(body, bound, within)), (variable, 1, high))
        is_positive = low.is_nonnegative and not high.is_negative
        t = Dummy(variable.name, **{"positive" if is_positive else "real": True})
        before, self.used = self.used, set()
        integrand = self._meaning(body, {**bound, variable.name: t}, within)
        timed, self.used = self.used & {"x", *self._of_time(bound)}, self.used | before
        if timed and variable.name in self._of_time(bound):
            raise FormulaError(
                f"in an integral over {variable}, is {min(timed)} held still, or does it move with "
                f"{variable}? Write the integrand in {variable} alone, or integrate over x"
            )
        return Integral(integrand, (t, low, high))


def _callables(known: Vocabulary) -> set[str]:
    """A constant called gamma or beta leaves the function of that name in view."""
    names = [*known.of_time, *known.functions]
    return {name for name in names if name not in CALLED or known.is_function(name)}


def _check_backslashes(text: str, names: Collection[str] = ()) -> None:
    """As in a Python string without its r. A new line may start with u, if u has a meaning."""
    if re.search(_MANGLED if "u" in names else rf"{_MANGLED}|\nu(?![A-Za-z0-9])", text):
        raise FormulaError(
            f"{text!r} has lost a backslash; put LaTeX in a raw string, as in r'...'"
        )
