"""The quantities that a formula can be checked against, each derived from the cdf."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Add, Expr, Mul, Symbol, factor_terms, log

from .calculus import pairs
from .counterexamples import Comparison
from .families import EWD, Family
from .paper_variables import EXP_T, WEIBULL_CDF, psi, s, z
from .parsing import parse


@dataclass(frozen=True)
class Quantity:
    """`formula` is over the family's symbols and those that `where` defines."""

    family: Family
    meaning: str
    formula: Expr
    where: Mapping[Symbol, Expr] = field(default_factory=dict)

    @property
    def value(self) -> Expr:
        return self.formula.xreplace(self.where)

    def compared_with(self, text: str) -> Comparison:
        x, cdf = self.family.variable, self.family.cdf
        names = {symbol.name: symbol for symbol in (x, *self.family.parameters)}
        names |= {symbol.name: value for symbol, value in self.where.items()}
        return Comparison(parse(text, {"F": cdf, "f": cdf.diff(x)} | names), self.value, names)


def quantities(family: Family) -> dict[str, Quantity]:
    """By name. The EWD also has those of Qian's paper, and its z."""
    if family != EWD:
        return {name: Quantity(family, *entry) for name, entry in _general(family).items()}
    found = _general(EWD) | {"psi": ("-(sigma/beta) d ln h / d sigma", psi())}
    return {
        name: Quantity(EWD, meaning, formula.xreplace({WEIBULL_CDF: z}), {z: WEIBULL_CDF})
        for name, (meaning, formula) in found.items()
    } | {"s": Quantity(EWD, "the numerator of d ln h / dz", s(), {z: EXP_T})}


def _general(family: Family) -> dict[str, tuple[str, Expr]]:
    x, cdf, parameters = family.variable, family.cdf, family.parameters
    pdf = factor_terms(cdf.diff(x))
    hazard = pdf / (1 - cdf)
    found = {
        "cdf": ("F", cdf),
        "sf": ("1 - F", 1 - cdf),
        "pdf": ("f = dF/dx", pdf),
        "hazard": ("h = f / (1 - F)", hazard),
        "cumulative_hazard": ("-ln(1 - F)", -log(1 - cdf)),
        "hazard_derivative": ("dh/dx", hazard * _log_derivative(hazard, x)),
    }
    logarithms = [
        ("score", "f", pdf),
        ("score_sf", "(1 - F)", 1 - cdf),
        ("log_hazard", "h", hazard),
    ]
    for stem, label, function in logarithms:
        for a in parameters:
            found[f"{stem}_{a}"] = f"d ln {label} / d {a}", _log_derivative(function, a)
    for a, b in pairs(parameters):
        found[f"hessian_{a}_{b}"] = f"d2 ln f / d {a} d {b}", _log_derivative(pdf, a).diff(b)
    return found


def _log_derivative(product: Expr, symbol: Symbol) -> Expr:
    """Factor by factor, which keeps it short."""
    return Add(*(factor_terms(factor.diff(symbol) / factor) for factor in Mul.make_args(product)))
