"""How often each tool reaches the supremum, and its worst error in the tails."""

import itertools
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import mpmath as mp
import numpy as np
from surpyval import ExpoWeibull

import ewd
from benchmarks import common
from benchmarks.common import Sample, markdown
from ewd.numerics import working

FITTERS: dict[str, Callable[[Sample], float]] = {
    "ewd": lambda sample: sample.loglik_under(common.ewd_fit(sample).distribution),
    "SurPyval": lambda sample: common.surpyval_loglik(sample, common.surpyval_fit(sample)),
    "scipy": lambda sample: common.scipy_loglik(sample, common.scipy_fit(sample)),
}
SURPYVAL_NAMES = {"logpdf": "log_df", "logsf": "log_sf", "cdf": "ff", "ppf": "qf"}


def value(tool: str, name: str, x: float, alpha: float, beta: float, sigma: float) -> Any:
    if tool == "SurPyval":
        function = getattr(ExpoWeibull, SURPYVAL_NAMES.get(name, name))
        return function(np.array([x]), sigma, beta, alpha)[0]
    life = ewd.ExponentiatedWeibull(alpha, beta, sigma)
    return getattr(life if tool == "ewd" else life.to_scipy(), name)(x)


def suprema() -> dict[str, list[str]]:
    """The share of samples on which each tool comes within 1e-4 of the best that any finds."""
    grid = itertools.product([0.2, 1, 5, 1000], [0.5, 1.5, 5], [23, 100], [0, 0.2, 0.5], range(3))
    samples = [
        Sample.draw(n, seed, censored, ewd.ExponentiatedWeibull(alpha, beta, 3))
        for seed, (alpha, beta, n, censored, _) in enumerate(grid)
    ]
    interior = np.array([common.ewd_fit(sample).status == "interior" for sample in samples])
    logliks = np.array([[_tried(fit, sample) for sample in samples] for fit in FITTERS.values()])
    reached = logliks > np.nanmax(logliks, axis=0) - 1e-4
    return {
        tool: [f"{hits[kind].sum()} of {kind.sum()}" for kind in (interior, ~interior)]
        for tool, hits in zip(FITTERS, reached, strict=True)
    }


def tail_errors() -> dict[str, list[str]]:
    """The worst relative error, and how many values have none of their digits right."""
    cases, rows = list(_tail_cases()), {}
    for tool in FITTERS:
        errors = np.array([abs(_tried(value, tool, *case) / truth - 1) for *case, truth in cases])
        usable = errors < 0.1
        rows[tool] = [f"{errors[usable].max():.0e}", f"{np.sum(~usable)} of {len(cases)}"]
    return rows


def _tail_cases() -> Iterator[tuple[Any, ...]]:
    """(function, argument, alpha, beta, sigma, true value), where that is an ordinary double."""
    for alpha, beta, p in itertools.product(
        [0.01, 0.3, 3, 1e4], [0.5, 2, 10], [1e-10, 1e-60, 1e-300]
    ):
        with working.digits(700):
            for inverse, cdf in [("ppf", mp.mpf(p)), ("isf", 1 - mp.mpf(p))]:
                x = float(3 * (-mp.log1p(-(cdf ** (1 / mp.mpf(alpha))))) ** (1 / mp.mpf(beta)))
                if 1e-300 < x < 1e300:
                    yield inverse, p, alpha, beta, 3, x
                    for name, truth in _true_values(mp.mpf(x), alpha, beta).items():
                        if abs(truth) > 1e-305:
                            yield name, x, alpha, beta, 3, float(truth)


def _true_values(x: Any, alpha: float, beta: float) -> dict[str, Any]:
    t = (x / 3) ** beta
    cdf = (-mp.expm1(-t)) ** alpha
    logpdf = mp.log(cdf * alpha * beta * t / x / mp.expm1(t))
    return {"logpdf": logpdf, "cdf": cdf, "sf": 1 - cdf, "logsf": mp.log(1 - cdf)}


def _tried(function: Callable[..., Any], *arguments: Any) -> float:
    """A tool that raises has no answer."""
    try:
        return float(function(*arguments))
    except (ValueError, ArithmeticError, RuntimeError):
        return np.nan


def main() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        reached, errors = suprema(), tail_errors()
    heading = ["tool", "reaches an interior maximum", "reaches a limit's value"]
    heading += ["worst tail error", "tail values off by over 10%"]
    print(markdown([heading, *([tool, *reached[tool], *errors[tool]] for tool in FITTERS)]))
