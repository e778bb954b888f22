"""One chunk of a Monte Carlo study: draw samples, fit them, and see where their bounds fall."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.distributions.parameters import Parameter
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.errors import AccuracyWarning, ConvergenceError, NoEstimateError
from ewd.fitting.estimation import fits
from ewd.fitting.result import Fit
from ewd.inference import wald
from ewd.inference.bootstrap.resampling import type1, type2
from ewd.inference.profile import likelihood_ratio
from ewd.inference.results import Request
from ewd.inference.targets import Estimand, Quantile, Target
from ewd.models.model import Model
from ewd.search.many import Solved, solve_all


@dataclass(frozen=True)
class Setting:
    """Under type I censoring, `failures` are those expected."""

    life: ExponentiatedWeibull
    n: int
    failures: int
    quantiles: tuple[float, ...]
    model: Model
    scheme: str
    parameters: tuple[Parameter, ...]  # those that are studied

    @property
    def targets(self) -> dict[str, Target]:
        parameters = {each.name: Estimand(parameter=each) for each in self.parameters}
        return parameters | {f"B{100 * p:.10g}": Quantile(p) for p in self.quantiles}

    @property
    def truth(self) -> Floats:
        parameters = [getattr(self.life, each.name) for each in self.parameters]
        return np.array([*parameters, *self.life.ppf(self.quantiles)])

    def draw(self, rng: np.random.Generator) -> LifeData:
        if self.scheme == "type II":
            return type2(self.n, self.failures, self.life, rng)
        return type1(self.n, self.life.ppf(self.failures / self.n), self.life, rng)


@dataclass(frozen=True)
class Trials:
    """The last axis runs over samples. What a sample does not have is NaN."""

    at_limit: Floats
    estimates: Floats  # (targets, samples)
    ends: Floats  # (methods, targets, 2, samples)


@np.errstate(all="ignore")
def run_trials(
    setting: Setting, requests: list[Request], count: int, seed: np.random.SeedSequence
) -> Trials:
    rng, targets = np.random.default_rng(seed), list(setting.targets.values())
    datasets = [setting.draw(rng) for _ in range(count)]
    at_limit, estimates = np.zeros(count), np.full((len(targets), count), np.nan)
    ends = np.full((len(requests), len(targets), 2, count), np.nan)
    for solved in solve_all(datasets, setting.model)[0]:
        where, facts = solved.indices, solved.problem.batch.facts
        at_limit[where] = solved.has_answer & (solved.found.status > 0)
        for t, target in enumerate(targets):
            theta = likelihood_ratio.estimates(solved.found, target)
            estimates[t, where] = target.natural(theta, facts)
        for r, request in enumerate(requests):
            if request.method in ("profile", "wald"):
                ends[r][..., where] = _together(solved, targets, request)
                continue
            outcomes = fits(solved, [datasets[index] for index in where], setting.model)
            for index, fit in zip(where, outcomes, strict=True):
                seeded = replace(request, seed=rng.integers(2**53).item())
                if isinstance(fit, Fit):
                    ends[r][..., index] = _alone(fit, targets, seeded)
    return Trials(at_limit, estimates, ends)


def _together(solved: Solved, targets: list[Target], request: Request) -> Floats:
    """(targets, 2, samples). A limit has no Wald interval."""
    problem, found, z = solved.problem, solved.found, request.z
    ends = np.full((len(targets), 2, len(solved.indices)), np.nan)
    if request.method == "profile":
        found = problem.with_exact_limits(found, z**2 / 2)
        ends[:] = [likelihood_ratio.bounds(problem, found, [each], z)[0] for each in targets]
    else:
        interior = solved.has_answer & (found.status == 0)
        maxima = found.best[interior]
        covariance = problem.covariance(maxima)
        ends[..., interior] = [wald.bounds(problem, maxima, covariance, t, z) for t in targets]
    return np.array([t.natural(e, problem.batch.facts) for t, e in zip(targets, ends, strict=True)])


def _alone(fit: Fit, targets: list[Target], request: Request) -> Floats:
    with warnings.catch_warnings(), suppress(NoEstimateError, ConvergenceError):
        warnings.simplefilter("ignore", AccuracyWarning)  # the study measures what it is worth
        intervals = [fit._inner.interval(0.0, [target], request) for target in targets]
        return np.array([(each.low, each.high) for each in intervals])
    return np.full((len(targets), 2), np.nan)
