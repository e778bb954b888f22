"""The distribution functions, from which everything else is derived."""

from dataclasses import dataclass

from sympy import Expr, S, Symbol, erfc, exp, log, oo, sqrt, symbols

x, alpha, beta, sigma, c, k = symbols("x alpha beta sigma c k", positive=True)
mu = Symbol("mu", real=True)

Range = tuple[Expr, Expr]  # open at both ends


@dataclass(frozen=True)
class SymbolicFamily:
    name: str
    title: str
    cdf: Expr
    parameters: tuple[Symbol, ...]
    variable: Symbol = x
    # Fisher information exists only if the support does not move with a parameter.
    regular: bool = True
    support: Range = (S.Zero, oo)
    ranges: tuple[tuple[Symbol, Range], ...] = ()
    # The slope and the scale, if x enters only as slope ln(x / scale).
    line: tuple[Expr, Expr] | None = None
    # How a user gave it: as its cdf, pdf, sf or hazard, and that formula as it was read.
    given: str = "cdf"
    text: str = ""

    def range_of(self, parameter: Symbol) -> Range:
        return dict(self.ranges).get(parameter, (S.Zero if parameter.is_positive else -oo, oo))


EWD = SymbolicFamily(
    "ewd",
    "exponentiated Weibull distribution",
    cdf=(1 - exp(-((x / sigma) ** beta))) ** alpha,
    parameters=(alpha, beta, sigma),
    line=(beta, sigma),
)

POWER = SymbolicFamily(
    "power",
    "power-function distribution on (0, sigma]",
    cdf=(x / sigma) ** c,
    parameters=(c, sigma),
    regular=False,
    line=(c, sigma),
)

FRECHET = SymbolicFamily(
    "frechet",
    "Frechet distribution",
    cdf=exp(-((x / sigma) ** -k)),
    parameters=(k, sigma),
    line=(k, sigma),
)

LOGNORMAL = SymbolicFamily(
    "lognormal",
    "lognormal distribution",
    cdf=erfc((mu - log(x)) / (sigma * sqrt(2))) / 2,
    parameters=(mu, sigma),
    line=(1 / sigma, exp(mu)),
)

LOGLOGISTIC = SymbolicFamily(
    "loglogistic",
    "log-logistic distribution",
    cdf=1 / (1 + (x / sigma) ** -beta),
    parameters=(beta, sigma),
    line=(beta, sigma),
)

FAMILIES = (EWD, POWER, FRECHET, LOGNORMAL, LOGLOGISTIC)

# A case of the EWD, fitted so often that it has a likelihood of its own.
WEIBULL = SymbolicFamily(
    "weibull", "Weibull distribution", EWD.cdf.subs(alpha, 1), (beta, sigma), line=EWD.line
)
