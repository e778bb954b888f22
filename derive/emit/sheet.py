"""The formula sheet: each derivation as display maths."""

from dataclasses import dataclass

from sympy import Expr, Function, Symbol, latex

from .. import paper_variables
from ..calculus import Derivation, pairs, v
from ..primitives import PRIMITIVES, Primitive
from .evaluation import PARTS


@dataclass(frozen=True)
class Section:
    title: str
    words: str
    equations: list[tuple[str, Expr]]


def markdown(title: str, banner: str, sections: list[Section]) -> str:
    blocks = [f"<!-- {banner} -->", f"# {title}"]
    for section in sections:
        blocks += [f"## {section.title}", section.words]
        blocks += [f"$$\n{equation(*each)}\n$$" for each in section.equations]
    return "\n\n".join(blocks) + "\n"


def equation(name: str, value: Expr) -> str:
    return f"{name} = {latex(value, ln_notation=True)}"


def primitives() -> Section:
    w = Symbol("w", real=True)
    words = "These four functions are closed under differentiation, and stable in both tails."
    definitions = [(latex(Function(PARTS[f])(w)), f.definition(w)) for f in PRIMITIVES]
    return Section("Primitives", words, definitions)


def family(law: Derivation) -> Section:
    equations = [
        (r"\ln f", law.log_pdf),
        (r"\ln (1 - F)", law.log_sf),
        (r"\ln h", law.log_hazard),
        (r"\frac{x}{h} \frac{dh}{dx}", law.hazard_elasticity),
    ]
    names = [rf"\partial_{{{latex(parameter)}}}" for parameter in law.parameters]
    for label, logarithm in equations[:3]:
        gradient = zip(names, law.gradient(logarithm), strict=True)
        equations += [(f"{name} {label}", entry) for name, entry in gradient]
    for label, logarithm in equations[:2]:
        hessian = zip(pairs(names), law.hessian(logarithm), strict=True)
        equations += [(f"{a} {b} {label}", entry) for (a, b), entry in hessian]
    words = "With $h = f / (1 - F)$."
    if law.family.regular:
        words += r" The information is $\int_0^p g g^\top \, dF$, where $g = \partial \ln h$."
    equations = [("F", law.family.cdf), *_abbreviated(equations, {v, *law.parameters})]
    return Section(f"The {law.family.title}", words, equations)


def paper() -> Section:
    words = (
        r"In $s$, $z = e^{(x/\sigma)^\beta}$, and $s$ has the sign of $dh/dx$. Elsewhere "
        r"$z = 1 - e^{-(x/\sigma)^\beta}$, and $I_{ij} = \int_0^{p^{1/\alpha}} J_{ij} \, dz$."
    )
    labels = [f"J_{{{a}{b}}}" for a, b in pairs("123")]
    equations = [("s(z)", paper_variables.s()), (r"\psi(z; \alpha)", paper_variables.psi())]
    equations += zip(labels, paper_variables.fisher_integrands(), strict=True)
    return Section("In the variables of Qian's paper", words, equations)


def _abbreviated(equations: list[tuple[str, Expr]], taken: set[Symbol]) -> list[tuple[str, Expr]]:
    """With the primitives' arguments named, innermost first."""
    arguments = {node.args[0] for _, value in equations for node in value.atoms(Primitive)}
    definitions: list[tuple[str, Expr]] = []
    names = (f"w_{index}" for index in range(1, 99) if f"w_{index}" not in map(str, taken))
    known: list[tuple[Expr, Symbol]] = []
    for argument in sorted(arguments, key=lambda each: (each.count(Primitive), str(each))):
        name = Symbol(next(names), real=True)
        definitions.append((latex(name), argument.subs(known)))
        known.append((argument.subs(known), name))
    return definitions + [(label, value.subs(known)) for label, value in equations]
