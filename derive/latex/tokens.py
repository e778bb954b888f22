"""TeX source as tokens, with its macros expanded and its layout left out. TeX is never run."""

import re
from collections.abc import Iterator
from itertools import accumulate
from typing import NoReturn

from ..parsing import LONGEST, FormulaError

Macro = tuple[int, list[str]]  # how many arguments, and the body

MOST_TOKENS = 10 * LONGEST  # read, with those that macros bring
WORD = "@"  # starts the token of a word in upright type, as from \operatorname{erf}
DIFFERENTIAL = "the differential"
CLOSERS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}", "|": "|"}
BRACKETS = ("(", "[", r"\{")

_DEPTHS = dict.fromkeys([*BRACKETS, "{"], 1) | dict.fromkeys([")", "]", r"\}", "}"], -1)
_RELATIONS = {"<", ">", "<=", ">=", "!=", r"\in"}
_DEFINERS = [r"\def", r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareMathOperator"]
_SIZES = r"\\(left|right|middle|[bB]igg?[lrm]?)"
_LAYOUT = re.compile(
    rf"{_SIZES}|[$&~]|\\([\s,;:!>\\\[\]()]|q?quad|nonumber|notag|(no)?limits|(display|text)style)"
)
_WITH_ARGUMENT = [r"\begin", r"\end", r"\label", r"\tag", r"\hspace", r"\phantom", r"\vphantom"]
_FONTS = [r"\mathrm", r"\operatorname", r"\text", r"\textrm", r"\mbox", r"\mathit", r"\mathop"]
_SYNONYMS = {
    **dict.fromkeys([r"\dfrac", r"\tfrac", r"\cfrac"], r"\frac"),
    **dict.fromkeys([r"\cdot", r"\times", r"\ast"], "*"),
    **dict.fromkeys([r"\vert", r"\lvert", r"\rvert"], "|"),
    **{r"\lbrace": r"\{", r"\rbrace": r"\}", r"\lbrack": "[", r"\rbrack": "]"},
    **{r"\overline": r"\bar", r"\equiv": "=", r"\le": "<=", r"\leq": "<=", r"\ne": "!="},
    **{r"\ge": ">=", r"\geq": ">=", r"\neq": "!="},
}


def tokens(source: str, preamble: str = "") -> list[str]:
    """Macros may be defined in `source` itself, or anywhere in `preamble`."""
    macros: dict[str, Macro] = {}
    _without_definitions(_split(preamble), macros)
    formula = _without_definitions(_split(source), macros)
    return list(_without_layout(list(_expanded(formula[::-1], macros))[::-1]))


def right_side(found: list[str]) -> list[str]:
    """Without "f(x) =" before the formula, or ", x > 0." after it."""
    depths = list(accumulate(_DEPTHS.get(token, 0) for token in found))
    outside = [(index, token) for index, token in enumerate(found) if depths[index] == 0]
    equals = [index for index, token in outside if token == "="]
    start = equals[0] + 1 if equals else 0
    breaks = (i for i, token in outside if i >= start and token in (",", ";", f"{WORD}for"))
    end = next(breaks, len(found))
    formula, rest = found[start:end], set(found[end:]) - {",", ";", "."}
    if len(equals) > 1 or (rest and not rest & _RELATIONS):
        raise FormulaError("this LaTeX holds several formulas; give them one at a time")
    return formula[:-1] if formula[-1:] == ["."] else formula


class Stream:
    """Tokens, taken from the front."""

    def __init__(self, found: list[str]) -> None:
        self.ahead = found[::-1]

    @property
    def next(self) -> str:
        return self.ahead[-1] if self.ahead else ""

    def pop(self) -> str:
        return self.ahead.pop() if self.ahead else ""

    def take(self, *wanted: str) -> str | None:
        return self.pop() if self.next in wanted else None

    def run(self, *wanted: str) -> str:
        return "".join(iter(lambda: self.take(*wanted) or "", ""))

    def expect(self, wanted: str) -> None:
        if self.take(wanted) is None:
            found = _quoted(self.next)
            raise FormulaError(f"expected {_quoted(wanted)} but found {found}; check the brackets")

    def spelling(self) -> str:
        """An argument's letters, as of a subscript."""
        return "".join(token.lstrip(f"\\{WORD}") for token in _argument(self.ahead))

    def primes(self) -> str:
        if self.ahead[-2:] == [r"\prime", "^"] or self.ahead[-3:] == [r"\prime", "{", "^"]:
            self.pop()
            return self.spelling().replace("prime", "'")
        return self.run("'")

    def mark_differential(self, d_is_a_name: bool) -> str:
        """Find the "dx" that ends an integral, put DIFFERENTIAL there, and return the x."""
        found: list[int] = []
        depth = 0
        for index in range(len(self.ahead) - 1, 0, -1):
            token, after = self.ahead[index], self.ahead[index - 1]
            if (depth := depth + _DEPTHS.get(token, 0)) < 0 or (found and token == r"\int"):
                break
            if depth == 0 and token in ("d", f"{WORD}d") and re.fullmatch(r"\\?[A-Za-z]+", after):
                found.append(index)
        found = [index for index in found if self.ahead[index] != "d"] or found
        if not found or (d_is_a_name and len(found) > 1):
            raise FormulaError(r"cannot tell where an integral ends; end it with \mathrm{d}x")
        index = found[0]
        variable = self.ahead[index - 1].lstrip("\\")
        if index > 1 and self.ahead[index - 2] == "(":
            raise FormulaError(f"cannot integrate over d{variable}(...); write f(x) dx")
        self.ahead[index - 1 : index + 1] = [DIFFERENTIAL]
        return variable


def unexpected(token: str) -> NoReturn:
    if token.startswith("\\") and token[1:].isalpha():
        raise FormulaError(
            f"{token} is not known here; give the macro's definition, or write it out"
        )
    raise FormulaError(f"expected a number, a name or a bracket but found {_quoted(token)}")


def _quoted(token: str) -> str:
    return f"'{token}'" if token else "the end of the formula"


def _split(source: str) -> list[str]:
    # The space that \\[2pt] asks for is no factor.
    found = re.findall(r"%.*|\\\\\[-?[\d.]+[a-z]{2}\]|\\[A-Za-z]+|\\[\s\S]|\S", source)
    return [token[:2] if token.startswith("\\\\") else token for token in found if token[0] != "%"]


def _without_definitions(source: list[str], macros: dict[str, Macro]) -> list[str]:
    rest, ahead = [], source[::-1]
    while ahead:
        if (token := ahead.pop()) not in _DEFINERS:
            rest.append(token)
            continue
        _skip(ahead, "*")
        name, signature = "".join(_argument(ahead)), ""
        while ahead and ahead[-1] != "{":
            signature += ahead.pop()
        body = _argument(ahead)
        if token == r"\DeclareMathOperator":
            body = [r"\operatorname", "{", *body, "}"]
        macros.pop(name, None)
        # With optional or delimited arguments a macro stays unknown, and its use is refused.
        if re.fullmatch(r"(#\d)*|\[\d\]", signature):
            macros[name] = int(signature.rstrip("]")[-1:] or 0), body
    return rest


def _expanded(ahead: list[str], macros: dict[str, Macro]) -> Iterator[str]:
    budget = MOST_TOKENS - len(ahead)
    while ahead:
        if budget < 0:
            raise FormulaError("the LaTeX is too long, or a macro expands without end; shorten it")
        if (token := ahead.pop()) not in macros:
            yield token
            continue
        count, body = macros[token]
        arguments = {str(number + 1): _argument(ahead) for number in range(count)}
        filled, parts = [], iter(body)
        for part in parts:
            filled += arguments.get(next(parts, ""), ["#"]) if part == "#" else [part]
            if len(filled) > budget:
                break
        ahead += filled[::-1]
        budget -= len(filled) + 1


def _without_layout(ahead: list[str]) -> Iterator[str]:
    while ahead:
        token = ahead.pop()
        if re.fullmatch(_SIZES, token):
            _skip(ahead, ".")
        elif token in _WITH_ARGUMENT:
            _skip(ahead, "*")
            _argument(ahead)
        elif token in _FONTS or ahead[-1:] == [r"\rm"]:
            ahead += [] if token in _FONTS else [token]
            letters = [each for each in _argument(ahead) if each != r"\rm"]
            word = "".join(each for each in letters if not _LAYOUT.fullmatch(each))
            yield from [WORD + word] if word else []
        elif not _LAYOUT.fullmatch(token):
            yield _SYNONYMS.get(token, token)


def _argument(ahead: list[str]) -> list[str]:
    """One token, or the contents of a pair of braces."""
    if not _skip(ahead, "{"):
        return [ahead.pop()] if ahead else []
    inside, depth = [], 1
    while ahead and (depth := depth + {"{": 1, "}": -1}.get(ahead[-1], 0)):
        inside.append(ahead.pop())
    _skip(ahead, "}")
    return inside


def _skip(ahead: list[str], token: str) -> bool:
    return ahead[-1:] == [token] and bool(ahead.pop())
