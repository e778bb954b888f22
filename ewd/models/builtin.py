"""The built-in models. Each family is a cdf in derive/families/builtin.py, and an entry here."""

from dataclasses import dataclass, replace
from math import exp, inf
from typing import Any

from ewd.distributions.doubles import Values
from ewd.distributions.limits import Frechet, PowerFunction
from ewd.distributions.location_scale import LocationScale
from ewd.distributions.parameters import SCALE, Parameter
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.models.law import StandardLaw
from ewd.models.model import Limit, Model


@dataclass(frozen=True)
class Lognormal(LocationScale):
    """ln x is normal, with mean mu and standard deviation sigma."""

    mu: Values
    sigma: Values

    _family = "lognormal"
    _roles = (Parameter("mu", "scale", low=-inf), Parameter("sigma", "slope", falls=True))

    def _in_scipy(self, stats: Any) -> Any:
        return stats.lognorm(self.sigma, scale=exp(self.mu))


@dataclass(frozen=True)
class LogLogistic(LocationScale):
    """F(x) = 1 / (1 + (x/sigma)^-beta)."""

    beta: Values
    sigma: Values

    _family = "loglogistic"
    _roles = (Parameter("beta", "slope"), SCALE)

    def _in_scipy(self, stats: Any) -> Any:
        return stats.fisk(self.beta, scale=self.sigma)


WEIBULL = StandardLaw("weibull_likelihood", steep_tail=1)
FRECHET = StandardLaw("frechet_likelihood", steep_tail=-1)
POWER = StandardLaw(
    "power_likelihood",
    runs_to={"shape": -inf, "slope": inf},
    barrier=StandardLaw("power_barrier", is_barrier=True),
)
EWD = StandardLaw(
    "ewd_likelihood",
    has_shape=True,
    steep_tail=1,
    limits=(POWER, replace(FRECHET, runs_to={"shape": inf, "slope": -inf, "scale": -inf})),
    special_case=WEIBULL,
)
LIMITS = (
    Limit(
        "power_limit",
        "power-function limit",
        PowerFunction,
        path="alpha goes to 0 and beta to infinity",
        cdf="F(x) = (x / {sigma})^{c}, for x up to {sigma}",
        caution="It says that no unit outlives {sigma}, so do not extrapolate upwards from it.",
    ),
    Limit(
        "frechet_limit",
        "Frechet limit",
        Frechet,
        path="alpha goes to infinity and beta to 0",
        cdf="F(x) = exp(-(x / {sigma})^-{k})",
        caution="Its upper tail is very heavy, so do not trust its mean or late quantiles.",
    ),
)


def _case(name: str, title: str, **fixed: float) -> Model:
    return Model(name, title, EWD, ExponentiatedWeibull, fixed, LIMITS)


CASES = (
    _case("ewd", "exponentiated Weibull"),
    _case("weibull", "Weibull", alpha=1.0),
    _case("eed", "exponentiated exponential", beta=1.0),
    _case("burr10", "Burr type X", beta=2.0),
    _case("rayleigh", "Rayleigh", alpha=1.0, beta=2.0),
    _case("exponential", "exponential", alpha=1.0, beta=1.0),
)
OTHERS = (
    Model("lognormal", "lognormal", StandardLaw("lognormal_likelihood"), Lognormal),
    Model("loglogistic", "log-logistic", StandardLaw("loglogistic_likelihood"), LogLogistic),
    Model("frechet", "Frechet", FRECHET, Frechet),
)
MODELS = {model.name: model for model in CASES + OTHERS}
PARAMETERS = MODELS["ewd"].names
