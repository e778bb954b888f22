"""Named and typed families, with their true values far into both tails."""

from functools import cache

import numpy as np

import ewd
from ewd.derive import driver
from ewd.families import algebra
from ewd.families.member import Code
from tests import catalogue_oracle as oracle

W = "(1 - exp(-(x/s)^c))"
TYPED = {
    "typed transmuted": (f"(1 + k)*{W} - k*{W}^2", {"k": "[-1, 1]"}),
    "typed transmuted, no range": (f"(1 + k/4)*{W} - k/4*{W}^2", {}),
    "typed alpha-power": (f"(a^{W} - 1)/(a - 1)", {}),
    "typed Marshall-Olkin": (f"{W}/(a + (1 - a)*{W})", {}),
    "typed mixture": (f"p*{W} + (1 - p)*(1 - exp(-(x/t)^d))", {"p": "(0, 1)"}),
    "typed mixture, no range": ("1 - p/4*exp(-(x/s)^c) - (1 - p/4)*exp(-(x/t)^d)", {}),
    "typed power of a sum": (f"((1 + k)*{W} - k*{W}^2)^a", {"k": "[-1, 1]"}),
    "typed Topp-Leone": (f"{W}^a*(2 - {W})^a", {}),
    "typed Harris": ("1 - (a*exp(-x/s)/(1 - (1 - a)*exp(-x/s)))^b", {}),
    "typed inverse Gaussian": (
        "(1 + erf(sqrt(k/(2*x))*(x/m - 1)))/2 + exp(2*k/m)*erfc(sqrt(k/(2*x))*(x/m + 1))/2",
        {},
    ),
}
NESTED = [
    "exponentiated(lognormal)",
    "kumaraswamy(gamma)",
    "kumaraswamy(transmuted(weibull))",
    "transmuted(alpha-power(lognormal))",
    "mixture(mixture(weibull, frechet), burr12)",
    "series(cure(weibull), marshall-olkin(frechet))",
]
SIZES = [
    (1.7, 2.3, 3.1, 1.3, 2.9, 1.9, 3.7, 2.1, 1.1),
    (2.6, 0.87, 1.4, 0.79, 3.4, 0.69, 2.2, 0.9, 1.2),
]
LOGS = {"pdf": "logpdf", "cdf": "logcdf", "sf": "logsf", "hazard": "log_hazard"}


@cache
def family(name):
    if name not in TYPED:
        return algebra.named(name)
    return ewd.Family(TYPED[name][0], ranges=TYPED[name][1])._inner.family


@cache
def distribution(name):
    return Code.load(driver.custom_distribution(family(name))).numpy


def times(name, values):
    """Where each tail holds 1e-100, 1e-8 and 0.3. A cure fraction has its baseline's."""
    if name == "cure(weibull)":
        return times("weibull", {key: values[key] for key in ("beta", "sigma")})
    code, low, high = distribution(name), np.full(6, -700.0), np.full(6, 700.0)
    targets, is_lower = np.log([1e-100, 1e-8, 0.3] * 2), np.arange(6) < 3
    for _ in range(50):
        x = np.exp(middle := (low + high) / 2)
        lower, upper = code.logcdf(x, *values.values()), code.logsf(x, *values.values())
        excess = np.where(is_lower, lower - targets, targets - upper)
        is_past = np.where(np.isnan(excess), middle > 0, excess > 0)
        low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
    return x


@cache
def cases(name):
    """The parameters, a time, and the four functions there."""
    found = []
    for sizes in SIZES:
        values = {s.name: float(v) for s, v in oracle.point(family(name), sizes).items()}
        true = [(x, oracle.functions(family(name), values, x)) for x in times(name, values)]
        assert 1e-102 < true[0][1]["cdf"] < 1e-99
        assert 1e-101 < true[3][1]["sf"] < 1e-99 or name == "cure(weibull)"
        found += [([*values.values()], x, {k: float(v) for k, v in at.items()}) for x, at in true]
    return found
