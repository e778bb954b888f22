"""The catalogue's definitions, evaluated as written in long arithmetic, with none of ewd's code."""

import re
import tomllib
from functools import partial
from pathlib import Path

import mpmath as mp

TABLES = tomllib.loads((Path(__file__).parents[1] / "derive/families/catalogue.toml").read_text())
TABLES = {name: TABLES.get(t.get("generator"), {}) | t for name, t in TABLES.items()}
BASELINES = {
    "weibull": {"cdf": "1 - exp(-(x/sigma)^beta)"},
    "exponential": {"cdf": "1 - exp(-x/sigma)"},
    "lognormal": {"cdf": "erfc((mu - log(x))/(sigma*sqrt(2)))/2"},
    "frechet": {"cdf": "exp(-(x/sigma)^-k)"},
}
FUNCTIONS = {name: getattr(mp, name) for name in ("exp", "log", "sqrt", "erf", "erfc")} | {
    "lowergamma_regularized": lambda k, z: (
        mp.gammainc(k, 0, z, regularized=True) if z < k else 1 - mp.gammainc(k, z, regularized=True)
    ),
    "betainc_regularized": lambda a, b, _, z: (
        mp.betainc(a, b, 0, z, regularized=True)
        if z < 0.5
        else 1 - mp.betainc(b, a, 0, 1 - z, regularized=True)
    ),
}
DIGITS = 450


def arity(name):
    table = TABLES[name]
    formula = table.get("cdf", table.get("sf", ""))
    return 0 if "baseline" in table else len(set(re.findall(r"G\d?\(", formula)))


# Every family, and every generator on the Weibull.
NAMES = [f"{n}({', '.join(['weibull'] * arity(n))})" if arity(n) else n for n in TABLES]


def cdf(family, values, x):
    """Only the recipe, the typed text and the parameters' names are taken from `family`."""
    name = family.recipe and family.recipe.name
    table = (TABLES | BASELINES).get(name, {family.given: family.text})
    (given,) = table.keys() & {"cdf", "sf", "hazard"}
    known = FUNCTIONS | {key.replace("lambda", "rate"): value for key, value in values.items()}
    for index, part in enumerate(family.parts):
        inner = partial(cdf, part.family, {a: values[b] for a, b in part.names.items()})
        known |= {"G": inner, f"G{index + 1}": inner}
    source = table[given].replace("^", "**").replace("lambda", "rate")

    def formula(x):
        return eval(source, known | {"x": x})

    if given == "hazard":
        return -mp.expm1(-x * mp.quad(lambda u: formula(x * u), [0, 1], method="gauss-legendre"))
    return formula(x) if given == "cdf" else 1 - formula(x)


def functions(family, values, x):
    """pdf, cdf, sf and hazard; the density by a central difference."""
    with mp.workdps(DIGITS if family.given != "hazard" else 150):
        at, x = partial(cdf, family, {k: mp.mpf(v) for k, v in values.items()}), mp.mpf(x)
        step = x / 10**14
        middle, pdf = at(x), (at(x + step) - at(x - step)) / (2 * step)
        return {"pdf": pdf, "cdf": middle, "sf": 1 - middle, "hazard": pdf / (1 - middle)}
