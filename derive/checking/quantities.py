"""The quantities that a formula can be checked against, each derived from the cdf."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from itertools import product

from sympy import Add, Expr, Integral, Mul, Sum, Symbol, factor_terms, log, symbols

from ..calculus.paper_variables import EXP_T, WEIBULL_CDF, psi, s, z
from ..families.builtin import EWD
from ..families.symbolic import SymbolicFamily
from ..functions.areas import Area
from ..syntax.ranges import interval_of, symbol_in

n, r = symbols("n r", positive=True, integer=True)  # r of n units fail


@dataclass(frozen=True)
class Quantity:
    """Its formula is over the family's symbols and those that `where` defines."""

    meaning: str
    formula: Callable[[], Expr]
    where: Mapping[Symbol, Expr] = field(default_factory=dict)
    is_listed: bool = True  # False for a second name of the same thing

    def value(self) -> Expr:
        return self.formula().xreplace(self.where)


def quantities(
    family: SymbolicFamily, is_censored: bool = False, powers: Mapping[str, Expr] | None = None
) -> dict[str, Quantity]:
    """By name. Censoring is at x, and there is a moment for each of `powers`."""
    law, parameters = _law(family), family.parameters
    found = {
        "cdf": Quantity("F", lambda: law.cdf),
        "sf": Quantity("1 - F", lambda: 1 - law.cdf),
        "pdf": Quantity("f = dF/dx", lambda: law.pdf),
        "logpdf": Quantity("ln f", lambda: log(law.pdf)),
        "hazard": Quantity("h = f / (1 - F)", lambda: law.hazard),
        "cumulative_hazard": Quantity("-ln(1 - F)", lambda: -log(1 - law.cdf)),
        "hazard_derivative": Quantity("dh/dx", lambda: law.hazard * law.slope("h", law.x)),
        "ppf": Quantity("the x at which the cdf is F", lambda: law.x),
    }
    firsts = {"score": "f", "score_sf": "(1 - F)", "log_hazard": "h"}
    for (stem, of), a in product(firsts.items(), parameters):
        found[f"{stem}_{a}"] = Quantity(f"d ln {of} / d {a}", partial(law.slope, of, a))
    information = law.censored_information if is_censored else law.information
    seconds = {
        "hessian": ("d2 ln f / d {} d {}", partial(law.curvature, "f")),
        "hessian_sf": ("d2 ln(1 - F) / d {} d {}", partial(law.curvature, "(1 - F)")),
        "information": ("the Fisher information per unit, in {} and {}", information),
        "loglik": ("d2 loglik / d {} d {}", partial(law.over_sample, law.curvature)),
    }
    for (stem, (meaning, derive)), a, b in product(seconds.items(), parameters, parameters):
        is_first = parameters.index(a) <= parameters.index(b)
        formula = partial(derive, a, b)
        found[f"{stem}_{a}_{b}"] = Quantity(meaning.format(a, b), formula, is_listed=is_first)
    sample = "the log-likelihood of the first r failures of n, less its constant"
    found["loglik"] = Quantity(sample, partial(law.over_sample, lambda of: log(law.named(of))))
    for a in parameters:
        found[f"loglik_{a}"] = Quantity(f"d loglik / d {a}", partial(law.over_sample, law.slope, a))
    found["mean"] = Quantity("E X", partial(law.moment, 1))
    found["variance"] = Quantity("E X^2 - (E X)^2", lambda: law.moment(2) - law.moment(1) ** 2)
    for name, power in (powers or {"2": 2}).items():
        found[f"moment_{name}"] = Quantity(f"E X^{name}", partial(law.moment, power))
    if family == EWD:
        found["psi"] = Quantity("-(sigma/beta) d ln h / d sigma", psi, {z: WEIBULL_CDF})
        found["s"] = Quantity("the numerator of d ln h / dz", s, {z: EXP_T})
    return found


def sample_times(family: SymbolicFamily) -> tuple[Symbol, Symbol]:
    """Any failure's, and the last one's."""
    support = interval_of(family.variable)
    return symbol_in("x_i", support), symbol_in("x_r", support)


class _Law:
    def __init__(self, family: SymbolicFamily) -> None:
        self.family, self.x, self.cdf = family, family.variable, family.cdf

    @cached_property
    def pdf(self) -> Expr:
        return factor_terms(self.cdf.diff(self.x))

    @property
    def hazard(self) -> Expr:
        return self.pdf / (1 - self.cdf)

    def named(self, of: str) -> Expr:
        return {"f": self.pdf, "(1 - F)": 1 - self.cdf, "h": self.hazard}[of]

    @lru_cache(maxsize=256)  # noqa: B019, as laws are kept anyway
    def slope(self, of: str, a: Symbol) -> Expr:
        """Of a logarithm, factor by factor, which keeps it short."""
        factors = Mul.make_args(self.named(of))
        return _gathered(Add(*(factor_terms(each.diff(a) / each) for each in factors)))

    def curvature(self, of: str, a: Symbol, b: Symbol) -> Expr:
        return self.slope(of, a).diff(b)

    def moment(self, power: Expr) -> Expr:
        return Integral(self.x**power * self.pdf, (self.x, *self.family.support))

    def information(self, a: Symbol, b: Symbol) -> Expr:
        return self._product("f", a, b, self.family.support[1])

    def censored_information(self, a: Symbol, b: Symbol) -> Expr:
        if not self.cdf.has(Area):
            return self._product("h", a, b, self.x)
        # The hazard would put an integral inside the integral.
        survivors = self.cdf.diff(a) * self.cdf.diff(b) / (1 - self.cdf)
        return self._product("f", a, b, self.x) + survivors

    def over_sample(self, term: Callable[..., Expr], *by: Symbol) -> Expr:
        each, last = sample_times(self.family)
        failure, survivor = term("f", *by).subs(self.x, each), term("(1 - F)", *by)
        return Sum(failure, (Symbol("i"), 1, r)) + (n - r) * survivor.subs(self.x, last)

    def _product(self, of: str, a: Symbol, b: Symbol, end: Expr) -> Expr:
        integrand = self.slope(of, a) * self.slope(of, b) * self.pdf
        return Integral(integrand, (self.x, self.family.support[0], end))


_law = lru_cache(maxsize=16)(_Law)


def _gathered(total: Expr) -> Expr:
    """Terms over the same denominator as one."""
    tops = defaultdict(list)
    for term in Add.make_args(total):
        bottom = Mul(*(f for f in Mul.make_args(term) if f.is_Pow and f.exp == -1))
        tops[bottom].append(term / bottom)
    return Add(*(factor_terms(Add(*top)) * bottom for bottom, top in tops.items()))
