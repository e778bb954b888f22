"""Translate LaTeX into the typed syntax, which is then shown to the user and parsed.

What could be read in two ways is refused, with both readings.
"""

import re
from dataclasses import replace

from ..parsing import DEEPEST, FormulaError
from .names import OPERATORS, SPECIAL, Vocabulary, stem_of
from .pieces import POWER, PRODUCT, SUM, Piece, ask, quotient, raised, total
from .tokens import BRACKETS, CLOSERS, DIFFERENTIAL, Stream, right_side, tokens, unexpected

_ENDS = {"", *"+-*/,;)]}", r"\}", r"\over", DIFFERENTIAL}


def is_latex(text: str) -> bool:
    return bool(re.search(r"[\\{$]", text))


def translate(source: str, vocabulary: Vocabulary, macros: str = "") -> str:
    reader = _Reader(right_side(tokens(source, macros)), vocabulary)
    formula = reader.fraction()
    reader.expect("")
    return formula.text


class _Reader(Stream):
    """One method for each level of precedence, loosest first."""

    def __init__(self, found: list[str], vocabulary: Vocabulary) -> None:
        super().__init__(found)
        self.known, self.depth, self.closer = vocabulary, 0, ""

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

    def power(self) -> Piece:
        if self.depth >= DEEPEST:
            raise FormulaError(f"the formula is nested more than {DEEPEST} deep; flatten it")
        self.depth += 1
        result = self.atom()
        if self.take("!"):
            result = Piece(f"gamma({result.text} + 1)")
        if self.take("^"):
            is_digit, exponent = self.next.isdigit(), self.argument()
            if is_digit and self.next.isdigit():
                short = f"the power {exponent.text}"
                ask(short + self.next, f"{short} times {self.next}", "with braces")
            result = raised(result, exponent)
        self.depth -= 1
        return result

    def argument(self) -> Piece:
        """Of a command or a script: a group, or a single token."""
        if self.next == "{":
            return replace(self.group(), is_bare=False)
        if (token := self.pop()) == r"\infty" or re.fullmatch("[0-9]", token):
            return Piece("oo" if token == r"\infty" else token)
        return Piece(self.known.name(stem_of(token) or unexpected(token)))

    def group(self) -> Piece:
        is_braced = self.next == "{"
        (inner,) = self.bracketed(has_several=False)
        is_stacked = is_braced and inner.is_stacked
        return replace(inner, is_bare=is_braced and not is_stacked, is_stacked=is_stacked)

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
        if self.next in CLOSERS:
            return Piece(f"Abs({self.group().text})") if self.next == "|" else self.group()
        if digits := self.run(*"0123456789."):
            return Piece(digits)
        if operator := self.operator():
            return self.applied(*operator)
        if (token := self.pop()) == r"\frac":
            return quotient(self.argument(), self.argument())
        if token == r"\sqrt":
            if self.next != "[":
                return Piece(f"sqrt({self.argument().text})")
            exponent = quotient(Piece("1"), self.group())
            return raised(self.argument(), exponent)
        if token in (r"\int", r"\sum"):
            return self.integral() if token == r"\int" else self.over_sample()
        if token == r"\infty":
            return Piece("oo")
        if token == r"\bar" and self.spelling() == "F":
            return self.named("S")
        stem = stem_of(token) or unexpected(token)
        return self.special(stem) or self.named(stem)

    def operator(self) -> tuple[str, int] | None:
        """The function that starts here, perhaps without its backslash, and its tokens' count."""
        if self.next[1:] in OPERATORS:
            return OPERATORS[self.next[1:]], 1
        letters = "".join(reversed(self.ahead[-6:]))
        word = max((each for each in OPERATORS if letters.startswith(each)), key=len, default="")
        if word and all(letter in self.known.names for letter in word):
            ask(f"the function {word}", "*".join(word), r"with a backslash or \cdot")
        return (OPERATORS[word], len(word)) if word else None

    def applied(self, name: str, length: int) -> Piece:
        del self.ahead[-length:]
        base = f", {self.argument().text}" if name == "log" and self.take("_") else ""
        exponent = self.argument() if self.take("^") else None
        if exponent and exponent.text == "-1":
            ask(f"1/{name}", f"the inverse of {name}", r"with \frac or the inverse's name")
        if self.next in (*BRACKETS, "{"):
            inner = self.group()
            inner.as_operand(SUM + 1)
            if self.take("^"):
                power, whole = self.argument(), replace(inner, is_bare=False)
                outside = raised(Piece(f"({name}({inner.text}))"), power)
                ask(outside.text, f"{name}({raised(whole, power).text})")
        else:
            inner = self.power()
            if (sign := self.take("/")) or (self.at_factor() and not self.operator()):
                rest = f"{sign or '*'}{self.power().at(POWER)}"
                ask(f"{name}({inner.at(PRODUCT)}{rest})", f"{name}({inner.text}){rest}")
        call = Piece(f"{name}({inner.text}{base})")
        return raised(call, exponent) if exponent else call

    def special(self, stem: str) -> Piece | None:
        """A special function, if its letter has no other meaning or it has several arguments."""
        marks = {mark for letter, mark, _ in SPECIAL if letter == stem}
        if not marks or stem in (*self.known.functions, *self.known.of_time):
            return None
        before, last = list(self.ahead), []
        is_declared = self.known.declared(stem, self.spelling() if self.take("_") else "")
        self.ahead = list(before)
        mark = self.primes()
        if "_" in marks and not (mark or is_declared) and self.take("_", "^"):
            mark, last = "_", [self.argument()]
        # A superscript is an order only in brackets, as in psi^{(1)}.
        is_power = before[-1:] == ["^"] and before[-3:-1] != ["(", "{"]
        arguments = self.bracketed() if self.next in BRACKETS and not is_power else []
        form = SPECIAL.get((stem, mark, len(arguments)))
        if not form or (is_declared and len(arguments) == 1):
            self.ahead = before
            return None
        call = form.format(*(each.text for each in [*arguments, *last]))
        if self.known.is_open and stem.islower() and len(arguments) == 1 and not mark:
            ask(call, f"a parameter times ({arguments[0].text})", r"by writing it out or \cdot")
        return Piece(call)

    def named(self, stem: str) -> Piece:
        """A letter with its marks and any arguments. A prime's subscript is its variable."""
        primes = self.primes()
        subscript = self.spelling() if self.take("_") else ""
        call = name = self.known.name(stem, "" if primes else subscript)
        if name in self.known.functions and self.next in BRACKETS:
            call = f"{name}({', '.join(each.text for each in self.bracketed())})"
        elif name in self.known.of_time and self.next == "(":
            call = self.at_time(name)
        for _ in primes:
            if name not in self.known.of_time:
                raise FormulaError(f"{name} is no function of x, so it takes no prime; remove it")
            call = f"diff({call}, {self.known.name(subscript or 'x')})"
        return Piece(call)

    def at_time(self, name: str) -> str:
        """As in F(x; theta), where theta is all the parameters."""
        outer, self.known = self.known, replace(self.known, names=[*self.known.names, "theta"])
        (time, *rest), self.known = self.bracketed(), outer
        if any(each.text != "theta" and each.text not in outer.names for each in rest):
            raise FormulaError(f"{name} is taken at the family's own parameters; write it out")
        if time.text not in outer.times:
            ask(f"{name} at {time.text}", f"{name}*({time.text})", r"by writing it out or \cdot")
        return name if time.text == "x" else f"{name}({time.text})"

    def integral(self) -> Piece:
        limits = {}
        while script := self.take("_", "^"):
            limits[script] = self.argument().text
        if len(limits) < 2:
            raise FormulaError(r"an integral needs both limits, as in \int_0^\infty")
        variable, outer = self.mark_differential("d" in self.known.names), self.known
        self.known = outer.with_bound(variable)
        body, self.known = self.fraction(), outer
        self.expect(DIFFERENTIAL)
        return Piece(f"Integral({body.text}, ({variable}, {limits['_']}, {limits['^']}))")

    def over_sample(self) -> Piece:
        if not (self.take("_") and self.spelling() == "i=1" and self.take("^")):
            raise FormulaError(r"a sum must run over the sample; write \sum_{i=1}^n or ^r")
        last = self.argument()
        return Piece(f"Sum({self.product().text}, (i, 1, {last.text}))")
