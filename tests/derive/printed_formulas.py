"""Random formulas, with their values in mpmath and their LaTeX as various authors would write it.

Nothing here comes from the package.
"""

from dataclasses import dataclass
from random import Random

import mpmath as mp

POINT = {"x": "0.83", "a": "1.37", "b": "0.59", "s": "2.11", "lambda": "0.71", "beta_1": "1.93"}
SPELLINGS = {
    "lambda": [r"\lambda ", r"{\lambda}", r"\la "],
    "beta_1": [r"\beta_1", r"\beta_{1}", r"{\beta _1}", r"\bone "],
    "alphabar": [r"\bar{\alpha}", r"\bar\alpha ", r"\overline{\alpha}"],
    "rho": [r"\rho "],
}
MACROS = r"""
\newcommand{\la}{\lambda} \providecommand{\la}{s} \gdef\bone{\beta_1}
\iffalse \def\bone{b} \fi \newcommand{\br}[1]{\left(#1\right)} \let\quot\frac
"""
# The claims are about F = 1 - exp(-H), and use these abbreviations.
DEFINITIONS = (
    (r"\bar{\alpha}", "1 - a/2"),
    ("rho", "1/s^2"),
    ("H(x)", "a*x + b*(x/s)^beta_1 + lambda*x^2"),
)
FUNCTIONS = {"ln": mp.log, "tanh": mp.tanh, "sech": mp.sech, "erf": mp.erf, "Gamma": mp.gamma}
BRACKETS = [
    *["({})", r"\left({}\right)", r"\left( {{{}}} \right)", r"\bigl({}\bigr)", r"\br{{{}}}"],
    *["[{}]", r"\left[{}\right]", r"\{{{}\}}", r"\Big\{{{}\Big\}}"],
]
SPACES = [
    "",
    "",
    "",
    " ",
    " ",
    "\n",
    r"\,",
    r"\;",
    r"\!",
    r"\ ",
    "~",
    " % (2) b\n",
    r"\hspace{2pt}",
]
ROWS = [r"\\", r"\\[2pt]", r"\\*[1ex]", r"\\ [-0.5em]", r"\nonumber\\", r"\tag{2}\\", r"\\[\jot]"]
DISPLAYS = [
    "{}",
    "${}$",
    "$${}$$",
    r"\[{}\]",
    r"\begin{{equation}}\label{{eq:2a}}{}\end{{equation}}",
]
ALIGNMENTS = [
    ("aligned", "[b]"),
    ("alignedat", "{2}"),
    ("alignat*", "{3}"),
    ("array", "{l}"),
    ("array", "[t]{rcl}"),
    ("eqnarray", ""),
    ("split", ""),
]
LEFT_SIDES = ["", "", "f(x) =", r"g(x;\theta) &=", r"\frac{\partial \ell}{\partial a} =", "I_{12}="]
ENDINGS = [
    *["", "", ".", ",", r", \quad x > 0", r",\ s = 1,\ x \ge 0", r"; \; a, b > 0."],
    *[r"\qquad (3)", r"\quad (2.1)", r"\eqno(4)", r"\tag{7}", r"\text{ for } 0 < x < \infty"],
    *[r"\quad x > 0", r", \quad x>0, \qquad (12)", r"\quad (a > 0)", " (5)"],
]
SUM, PRODUCT, POWER, ATOM = range(4)


@dataclass(frozen=True)
class Node:
    kind: str
    value: mp.mpf
    parts: tuple["Node", ...] = ()


def leaves(in_a_claim: bool) -> list[Node]:
    values = {name: mp.mpf(value) for name, value in POINT.items()}
    x, a, b, s, rate, shape = values.values()
    values |= {number: mp.mpf(number) for number in ("1", "2", "3", "12", "0.5")}
    if in_a_claim:
        total = a * x + b * (x / s) ** shape + rate * x**2
        values |= {"alphabar": 1 - a / 2, "rho": 1 / s**2, "H": total, "F": 1 - mp.exp(-total)}
    return [Node(kind, value) for kind, value in values.items()]


def formula(random: Random, choices: list[Node], depth: int) -> Node:
    """Every part is positive and of a moderate size, so that a misreading shows in the value."""
    if depth == 0:
        return random.choice(choices)
    operations = {
        "+": lambda u, v: u + v,
        "-": lambda u, v: u - v,
        "*": lambda u, v: u * v,
        "/": lambda u, v: u / v,
        "^": lambda u, v: u**v,
    }
    functions = FUNCTIONS | {"sqrt": mp.sqrt, "exp": lambda u: mp.exp(-u)}
    while True:
        kind = random.choice([*"++--***//^^", *functions, "exp"])
        count = 2 if kind in operations else 1
        parts = tuple(formula(random, choices, random.randrange(depth)) for _ in range(count))
        value = (operations | functions)[kind](*(part.value for part in parts))
        if 0.01 < value < 50:
            return Node(kind, value, parts)


class Author:
    """Each choice of style is made afresh. A few are ambiguous, and should be refused."""

    def __init__(self, random: Random) -> None:
        self.random, self.has_rows = random, False

    def one_of(self, *choices: str) -> str:
        return self.random.choice(choices)

    def display(self, node: Node) -> str:
        self.has_rows = self.random.random() < 0.4
        body = self.one_of(*LEFT_SIDES) + self.at(node, SUM, True) + self.one_of(*ENDINGS)
        if self.has_rows:
            name, arguments = self.random.choice(ALIGNMENTS)
            body = rf"\begin{{{name}}}{arguments} {body}\end{{{name}}}"
        return self.one_of(*DISPLAYS).format(body)

    def at(self, node: Node, level: int, is_outermost: bool = False) -> str:
        text, own = self.written(node, is_outermost)
        is_idle = node.parts and own == SUM and self.random.random() < 0.1
        return self.bracketed(text) if own < level or is_idle else text

    def bracketed(self, text: str) -> str:
        return self.one_of(*BRACKETS).format(text)

    def written(self, node: Node, is_outermost: bool = False) -> tuple[str, int]:
        if not node.parts:
            return self.leaf(node.kind), ATOM
        if node.kind in "+-*":
            return self.chain(node, is_outermost)
        if node.kind == "/":
            return self.quotient(*node.parts)
        if node.kind == "^":
            return self.power(node.parts[0], self.script(self.at(node.parts[1], SUM))), POWER
        return self.call(node)

    def leaf(self, name: str, power: str = "") -> str:
        if name in ("F", "H"):
            time = self.one_of("(x)", r"\left(x\right)", r"{\left( x \right)}", "[x]")
            time = self.one_of(time, r"(x;\theta)", "") if name == "F" else time
            return self.one_of(name + power + time, name + time + power, f"{{{name}{power}}}{time}")
        if name == "beta_1" and power and self.random.random() < 0.3:
            return rf"\beta{power}_1"
        return self.one_of(*SPELLINGS.get(name, [name])) + power

    def script(self, text: str) -> str:
        return self.one_of(f"^{{{text}}}", f"^{text}" if len(text) == 1 else f"^{{ {text} }}")

    def chain(self, node: Node, is_outermost: bool) -> tuple[str, int]:
        level = PRODUCT if node.kind == "*" else SUM
        left = self.at(node.parts[0], level, is_outermost)
        right = self.at(node.parts[1], PRODUCT)
        gap, sign = self.one_of(*SPACES), node.kind
        if is_outermost and self.has_rows:
            gap = self.one_of(*ROWS) + self.one_of("", "&", r"&\quad ", "&&{}")
        if sign == "*":
            may_touch = not right[0].isdigit()
            sign = self.one_of(r"\cdot ", r"\times ", *[""] * 6 * may_touch)
        return f"{left}{gap}{sign}{self.one_of('', ' ')}{right}", level

    def quotient(self, top: Node, bottom: Node) -> tuple[str, int]:
        if self.random.random() < 0.3:
            is_careless = self.random.random() < 0.1 and bottom.kind == "*"
            if is_careless and not any(p.parts or p.kind[0].isdigit() for p in bottom.parts):
                below = " ".join(self.at(part, ATOM) for part in bottom.parts)
                return f"{self.at(top, PRODUCT)}/{below}", SUM
            return f"{self.at(top, PRODUCT)}/{self.at(bottom, POWER)}", PRODUCT
        above, below = self.at(top, SUM), self.at(bottom, SUM)
        command = self.one_of(r"\frac", r"\frac", r"\dfrac", r"\quot")
        return self.one_of(
            rf"{command}{{{above}}}{{{below}}}", rf"{{{above} \over {below}}}"
        ), POWER

    def power(self, base: Node, script: str) -> str:
        if not base.parts:
            return self.leaf(base.kind, script)
        if base.kind in FUNCTIONS and self.random.random() < 0.6:
            return self.name(base.kind) + script + self.bracketed(self.at(base.parts[0], SUM))
        text = self.bracketed(self.at(base, SUM))
        return self.one_of(text + script, f"{{{text}}}{script}", f"{{{text}{script}}}")

    def name(self, function: str) -> str:
        if function in ("sech", "erf"):
            font = self.one_of(r"\mathrm{%s}", r"\operatorname{%s}", r"{\rm %s}", r"\text{%s}")
            return font % function
        return self.one_of(r"\ln ", r"\log ") if function == "ln" else f"\\{function} "

    def call(self, node: Node) -> tuple[str, int]:
        (part,) = node.parts
        if node.kind == "sqrt":
            return self.one_of(r"\sqrt{%s}", r"\sqrt[2]{%s}") % self.at(part, SUM), POWER
        if node.kind == "exp":
            inner = f"-{self.at(part, PRODUCT)}"
            e = self.one_of("e", "e", r"\mathrm{e}", r"{\rm e}", r"\rm{e}", r"{{\rm{e}}}")
            forms = f"{e}^{{{inner}}}", f"{e}{{^{{{inner}}}}}", rf"\exp{self.bracketed(inner)}"
            return self.one_of(*forms), POWER
        if node.kind != "Gamma" and not part.parts and self.random.random() < 0.3:
            return self.name(node.kind) + self.at(part, ATOM), POWER
        return self.name(node.kind) + self.bracketed(self.at(part, SUM)), POWER
