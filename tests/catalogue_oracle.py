"""The catalogue's definitions, evaluated as written in long arithmetic, and not by SymPy."""

import re
import tomllib
from functools import partial
from itertools import combinations_with_replacement
from pathlib import Path

import mpmath as mp
from sympy import Rational

from ewd.derive.syntax.ranges import point_in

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


def point(family, sizes):
    """Exact values, which stand in their ranges where `sizes` do among the positive numbers."""
    sizes = (Rational(f"{size:.3g}") for size in sizes)
    return {s: point_in(s, size) for s, size in zip(family.parameters, sizes, strict=False)}


def row(family, kind, y, coordinates):
    """A row's term with its gradient and Hessian triangle, by central differences."""

    def term(*steps):
        values = {}
        for index, (symbol, u) in enumerate(zip(family.parameters, coordinates, strict=True)):
            u = mp.mpf(u) + step * sum(way for at, way in steps if at == index)
            u += step**2  # off alpha = 1, where the plain alpha-power cdf is 0/0
            low, high = (mp.mpf(float(end)) for end in family.range_of(symbol))
            inside = mp.exp(u) if high == mp.inf else (high - low) / (1 + mp.exp(-u))
            values[symbol.name] = u if low == -mp.inf else low + inside
        if kind == "exact":
            ends = (cdf(family, values, mp.exp(y + way * step)) for way in (1, -1))
            return mp.log((next(ends) - next(ends)) / (2 * step))
        probability = cdf(family, values, mp.exp(y))
        return mp.log(probability if kind == "left" else 1 - probability)

    with mp.workdps(150):
        step, places, ways = mp.mpf("1e-15"), range(len(coordinates)), (1, -1)
        gradient = [(term((i, 1)) - term((i, -1))) / (2 * step) for i in places]
        hessian = [
            sum(a * b * term((i, a), (j, b)) for a in ways for b in ways) / (2 * step) ** 2
            for i, j in combinations_with_replacement(places, 2)
        ]
        return [float(each) for each in (term(), *gradient, *hessian)]
