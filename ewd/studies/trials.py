"""One chunk of a Monte Carlo study: draw samples, fit them, and see which intervals cover."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats, Mask
from ewd.data.life_data import LifeData
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.fitting.estimation import attempt
from ewd.fitting.result import Fit
from ewd.inference import likelihood_ratio, wald
from ewd.inference.resampling import type2
from ewd.inference.results import Request
from ewd.inference.targets import PARAMETER_TARGETS, Quantile, Target
from ewd.search.many import Solved, solve_all


@dataclass(frozen=True)
class Setting:
    life: ExponentiatedWeibull
    n: int
    failures: int
    quantile: float

    @property
    def targets(self) -> list[Target]:
        return [*PARAMETER_TARGETS.values(), Quantile(self.quantile)]

    @property
    def truth(self) -> Floats:
        life = self.life
        return np.array([life.alpha, life.beta, life.sigma, life.ppf(self.quantile)])


@dataclass(frozen=True)
class Trials:
    """The last axis runs over samples. A sample with no estimate has NaN and covers nothing."""

    at_limit: Floats
    estimates: Floats  # (targets, samples)
    covered: Mask  # (methods, targets, samples)


@np.errstate(all="ignore")
def run_trials(
    setting: Setting, requests: list[Request], count: int, seed: np.random.SeedSequence
) -> Trials:
    rng, targets = np.random.default_rng(seed), setting.targets
    datasets = [type2(setting.n, setting.failures, setting.life, rng) for _ in range(count)]
    at_limit, estimates = np.zeros(count), np.full((len(targets), count), np.nan)
    ends = np.full((len(requests), len(targets), 2, count), np.nan)
    for solved in solve_all(datasets, {})[0]:
        where, origin = solved.indices, solved.problem.batch.facts.origin
        at_limit[where] = solved.has_answer & (solved.found.status > 0)
        for t, target in enumerate(targets):
            theta = likelihood_ratio.estimates(solved.found, target)
            estimates[t, where] = target.natural(theta, origin)
            for r, request in enumerate(requests):
                if request.method != "bootstrap":
                    ends[r, t][:, where] = target.natural(_theta(solved, target, request), origin)
    for r, request in enumerate(requests):
        if request.method == "bootstrap":
            _bootstrap_each(datasets, targets, request, rng, ends[r])
    truth = setting.truth[:, None]
    return Trials(at_limit, estimates, (ends[:, :, 0] <= truth) & (truth <= ends[:, :, 1]))


def _theta(solved: Solved, target: Target, request: Request) -> Floats:
    """(2, samples). A limit has no Wald interval."""
    problem, found = solved.problem, solved.found
    if request.method == "profile":
        return np.asarray(likelihood_ratio.bounds(problem, [target], request.z)[0])
    interior = solved.has_answer & (found.status == 0)
    theta = np.full((2, len(interior)), np.nan)
    theta[:, interior] = wald.bounds(problem, found.best[interior], [target], request.z)[0]
    return theta


def _bootstrap_each(
    datasets: list[LifeData],
    targets: list[Target],
    request: Request,
    rng: np.random.Generator,
    ends: Floats,
) -> None:
    for index, fit in enumerate(attempt(datasets)):
        own = Request(
            request.level, "bootstrap", "both", request.resamples, rng.integers(2**53).item()
        )
        for t, target in enumerate(targets) if isinstance(fit, Fit) else []:
            ends[t, :, index] = fit._inference.bounds([target], own)[0]  # type: ignore[union-attr]
