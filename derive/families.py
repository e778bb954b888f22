"""The only mathematics that is typed in: three distribution functions."""

from dataclasses import dataclass

from sympy import Expr, Symbol, exp, symbols

x, alpha, beta, sigma, c, k = symbols("x alpha beta sigma c k", positive=True)


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    cdf: Expr
    parameters: tuple[Symbol, ...]
    variable: Symbol = x
    # Fisher information exists only if the support does not move with a parameter.
    regular: bool = True


EWD = Family(
    "ewd",
    "exponentiated Weibull distribution",
    cdf=(1 - exp(-((x / sigma) ** beta))) ** alpha,
    parameters=(alpha, beta, sigma),
)

POWER = Family(
    "power",
    "power-function distribution on (0, sigma]",
    cdf=(x / sigma) ** c,
    parameters=(c, sigma),
    regular=False,
)

FRECHET = Family(
    "frechet",
    "Frechet distribution",
    cdf=exp(-((x / sigma) ** -k)),
    parameters=(k, sigma),
)

FAMILIES = (EWD, POWER, FRECHET)
