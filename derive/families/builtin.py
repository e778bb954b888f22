"""The cdfs of the built-in families, from which everything in generated/ is derived."""

from sympy import Symbol, erfc, exp, log, sqrt, symbols

from .symbolic import SymbolicFamily, x

alpha, beta, sigma, c, k = symbols("alpha beta sigma c k", positive=True)
mu = Symbol("mu", real=True)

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
