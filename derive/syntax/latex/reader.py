"""Translate LaTeX into the typed syntax, which is then shown to the user and parsed.

Every token is used by a rule, or refused. What could be read in two ways is refused with both.
"""

import re
from dataclasses import replace
from itertools import accumulate

from ..parsing import DEEPEST, FormulaError
from .layout import SPACING, without_layout
from .letters import Letters
from .macros import expanded
from .names import OPERATORS, Vocabulary, is_standard, stem_of
from .pieces import ATOM, POWER, PRODUCT, SUM, Piece, ask, quotient, raised, total
from .statement import ask_of_label, sides
from .tokens import BRACKETS, CLOSERS, DEPTHS, is_word, outermost, spelled, unexpected, word

_ENDS = {"", *"+-*/,;)]}", r"\}", r"\over"}
_TOO_DEEP = f"the formula is nested more than {DEEPEST} deep; flatten it"


def is_latex(text: str) -> bool:
    return bool(re.search(r"[\\{$]", text))


def translate(source: str, known: Vocabulary, macros: str = "") -> str:
    found = without_layout(expanded(source, macros), known.names)
    if max(accumulate(DEPTHS.get(token, 0) for token in found), default=0) > DEEPEST:
        raise FormulaError(_TOO_DEEP)
    left, right = sides(found, known)
    formula = _LatexReader(right, known).whole().text
    if (known.is_own(formula) or re.fullmatch(r"[\d.]+", formula)) and _is_formula(left, known):
        ask("the left side", formula, "by giving that side alone")
    return formula


def head(source: str, macros: str = "") -> str:
    r"""What is being defined, such as \bar{\alpha} or H_0(x), in the typed syntax."""
    tokens = without_layout(expanded(source, macros), ())
    found = [token for token in tokens if token not in SPACING]
    reader, typed = _LatexReader(found, Vocabulary((), ("", ""))), ""
    while reader.next:
        reader.unbrace()
        typed += reader.take(*"(),;") or f" {reader.letter()[1]}_{reader.subscript()}".rstrip("_")
    return typed


def _is_formula(left: list[str], known: Vocabulary) -> bool:
    """As in "n/a - 1 = 0", where it is no mere name for what is on the right."""
    try:
        return _LatexReader(left, known).whole().level < ATOM
    except FormulaError:
        return any(index and token in ("+", "-") for index, token in outermost(left))


class _LatexReader(Letters):
    """One method for each level of precedence, loosest first."""

    depth, closer = 0, ""

    def whole(self) -> Piece:
        formula = self.fraction()
        if self.next and self.next not in DEPTHS:
            unexpected(self.next)
        self.expect("")
        return formula

    def fraction(self) -> Piece:
        top = self.sum()
        return quotient(top, self.sum()) if self.take(r"\over") else top

    def sum(self) -> Piece:
        terms = [(self.take("+", "-") or "+", self.product())]
        while sign := self.take("+", "-"):
            terms.append((sign, self.product()))
        return total(terms)

    def product(self) -> Piece:
        result = self.power()
        while (sign := self.take("*", "/")) or self.at_factor():
            if not sign:
                self.check_adjacent()
            left, factor = result.as_operand(PRODUCT), self.power()
            right = factor.as_operand(PRODUCT)
            if sign == "/":
                right = factor.at(POWER)
                if self.at_factor():
                    more = self.power().at(PRODUCT)
                    ask(f"{left}/({right}*{more})", f"({left}/{right})*{more}")
            elif not sign and factor.is_stacked and re.fullmatch(r"\d+ \d+/\d+", f"{left} {right}"):
                ask(f"{left} + {right}", f"{left}*{right}", r"with + or \cdot")
            result = Piece(f"{left}{sign or '*'}{right}", PRODUCT)
        return result

    def at_factor(self) -> bool:
        return self.next not in _ENDS and self.next != self.closer

    def check_adjacent(self) -> None:
        """A factor with no sign before it must not look like something else."""
        if label := self.matching(r"\{?\([\d.]+\)\}?$"):
            ask_of_label(label)
        if decimals := self.matching(r"\.\d+"):
            ask(f"a factor 0{decimals}", f"a product with {decimals[1:]}", r"with 0. or \cdot")

    def power(self) -> Piece:
        if self.depth >= DEEPEST:
            raise FormulaError(_TOO_DEEP)
        self.depth += 1
        result = self.atom()
        if self.take("!"):
            result = Piece(f"gamma({result.text} + 1)")
        if self.take("^"):
            self.check_script("power")
            result = raised(result, self.argument())
        self.depth -= 1
        return result

    def argument(self) -> Piece:
        """Of a command or a script: a group, or a single token."""
        if self.next == "{":
            return replace(self.group(), is_bare=False)
        if digit := self.take(*"0123456789", r"\infty"):
            return Piece(digit.replace(r"\infty", "oo"))
        if self.next in ("-", "(") or (is_standard(self.next) and not stem_of(self.next)):
            raise FormulaError(
                f"a script or a root cannot start with {self.next}; put it in braces"
            )
        return self.value(*self.letter())

    def group(self) -> Piece:
        is_braced = self.next == "{"
        (inner,) = self.bracketed(has_several=False)
        is_stacked = is_braced and inner.is_stacked
        return replace(inner, is_bare=is_braced and not is_stacked, is_stacked=is_stacked)

    def operand(self) -> Piece:
        """A group whose braces, which do not print, may hide that it ends in a function."""
        inner = self.group()
        if inner.is_bare and (after := self.bracket()) and after.first in self.known.times:
            raise FormulaError(f"braces part {inner.text} from its ({after.first}); remove them")
        return inner

    def bracketed(self, has_several: bool = True) -> list[Piece]:
        """What lies between the next bracket and its partner."""
        outer, self.closer = self.closer, CLOSERS[self.pop()]
        found = [self.fraction()]
        while has_several and self.take(",", ";"):
            found.append(self.fraction())
        self.expect(self.closer)
        self.closer = outer
        return found

    def atom(self) -> Piece:
        self.unbrace()
        if self.next in CLOSERS:
            return Piece(f"Abs({self.group().text})") if self.next == "|" else self.operand()
        if digits := self.run(*"0123456789."):
            return Piece(digits)
        if operator := self.operator():
            return self.applied(*operator)
        if self.take(r"\frac"):
            return self.stacked()
        if self.take(r"\sqrt"):
            if self.next != "[":
                return Piece(f"sqrt({self.argument().text})")
            exponent = quotient(Piece("1"), self.group())
            return raised(self.argument(), exponent)
        if token := self.take(r"\int", r"\sum"):
            return self.integral() if token == r"\int" else self.over_sample()
        return Piece("oo") if self.take(r"\infty") else self.lettered()

    def stacked(self) -> Piece:
        top, bottom = self.argument(), self.argument()
        if re.match(r"d\b(?! )", top.text) and re.fullmatch(r"d\*\w+(\^\d)?", bottom.text):
            raise FormulaError("a derivative is not read as a fraction; write such as F'(x)")
        return quotient(top, bottom)

    def operator(self) -> tuple[str, int] | None:
        """The function that starts here, perhaps without its backslash, and its tokens' count."""
        if (name := spelled(self.next)) in OPERATORS:
            is_a_value = name in self.known.names and name not in self.known.functions
            return None if is_a_value and is_word(self.next) else (OPERATORS[name], 1)
        letters = "".join(each if len(each) == 1 else " " for each in map(spelled, self.peek(8)))
        name = max((each for each in OPERATORS if letters.startswith(each)), key=len, default="")
        if name and all(letter in self.known.names for letter in name):
            ask(f"the function {name}", "*".join(name), r"with a backslash or \cdot")
        return (OPERATORS[name], len(name)) if name else None

    def applied(self, name: str, length: int) -> Piece:
        del self.ahead[-length:]
        base = f", {self.argument().text}" if name == "log" and self.take("_") else ""
        power = self.superscript()
        self.check_power_of_function(name, power)
        self.push(power)
        exponent = self.argument() if self.take("^") else None
        if name == "exp" and exponent and not exponent.text.isdigit():
            raise FormulaError(r"exp takes its argument in brackets; write \exp(u) or e^{u}")
        if self.next in (*BRACKETS, "{"):
            inner = self.operand()
            inner.as_operand(SUM + 1)
            if self.take("^"):
                last, whole = self.argument(), replace(inner, is_bare=False)
                outside = raised(Piece(f"({name}({inner.text}))"), last)
                ask(outside.text, f"{name}({raised(whole, last).text})")
        else:
            inner = self.power()
            if (sign := self.take("/")) or (self.at_factor() and not self.operator()):
                rest = f"{sign or '*'}{self.power().at(POWER)}"
                ask(f"{name}({inner.at(PRODUCT)}{rest})", f"{name}({inner.text}){rest}")
        call = Piece(f"{name}({inner.text}{base})")
        return raised(call, exponent) if exponent else call

    def integral(self) -> Piece:
        limits = {}
        while script := self.take("_", "^"):
            limits[script] = self.argument().text
        if len(limits) < 2:
            raise FormulaError(r"an integral needs both limits, as in \int_0^\infty")
        variable, outer = self.join_differential(), (self.known, self.closer)
        self.known, self.closer = self.known.with_bound(variable), f"d{variable}"
        body = self.fraction()
        self.expect(self.closer)
        self.known, self.closer = outer
        return Piece(f"Integral({body.text}, ({variable}, {limits['_']}, {limits['^']}))")

    def join_differential(self) -> str:
        """Make one token of the "dx" that ends an integral, and return the x."""
        rest, found, inner = self.ahead[::-1], list[int](), 0
        for index, token in outermost(rest[:-1]):
            if DEPTHS.get(token) == -1 or (found and token == r"\int"):
                break
            inner += token == r"\int"
            if token in ("d", word("d")) and stem_of(rest[index + 1]):
                found.append(index)
        # The integrals inside this one take the first differentials.
        found = ([index for index in found if rest[index] != "d"] or found)[inner:]
        if not found or ("d" in self.known.names and len(found) > 1):
            raise FormulaError(r"cannot tell where an integral ends; end it with \mathrm{d}x")
        index, variable = found[0], spelled(rest[found[0] + 1])
        if rest[index + 2 : index + 3] == ["("]:
            raise FormulaError(f"cannot integrate over d{variable}(...); write f(x) dx")
        self.ahead = [*rest[:index], f"d{variable}", *rest[index + 2 :]][::-1]
        return variable

    def over_sample(self) -> Piece:
        if not (self.take("_") and self.spelling() == "i=1" and self.take("^")):
            raise FormulaError(r"a sum must run over the sample; write \sum_{i=1}^n or ^r")
        last = self.argument()
        return Piece(f"Sum({self.product().text}, (i, 1, {last.text}))")
