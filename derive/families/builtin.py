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


def _model(family: SymbolicFamily, name: str = "", title: str = "", **held: int) -> SymbolicFamily:
    """As a user would have typed it, with some parameters held."""
    cdf = family.cdf.subs({s: held[s.name] for s in family.parameters if s.name in held})
    parameters = tuple(s for s in family.parameters if s.name not in held)
    title = f"{title} distribution" if title else family.title
    return SymbolicFamily(name or family.name, title, cdf, parameters, text=str(cdf))


# The models that ewd fits with generated code, for use by name and as baselines.
MODELS = {
    model.name: model
    for model in (
        *map(_model, (EWD, WEIBULL, LOGNORMAL, LOGLOGISTIC, FRECHET)),
        _model(EWD, "eed", "exponentiated exponential", beta=1),
        _model(EWD, "burr10", "Burr type X", beta=2),
        _model(EWD, "rayleigh", "Rayleigh", alpha=1, beta=2),
        _model(EWD, "exponential", "exponential", alpha=1, beta=1),
    )
}
