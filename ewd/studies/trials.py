"""One chunk of a Monte Carlo study: draw samples, fit them, and see which intervals cover."""

from dataclasses import dataclass, replace

import numpy as np

from ewd._types import Floats, Mask
from ewd.data.life_data import LifeData
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.fitting.estimation import fits
from ewd.fitting.result import Fit
from ewd.inference import likelihood_ratio, wald
from ewd.inference.resampling import type2
from ewd.inference.results import Request
from ewd.inference.targets import Estimand, Quantile, Target
from ewd.models.builtin import MODELS
from ewd.search.many import Solved, solve_all


@dataclass(frozen=True)
class Setting:
    life: ExponentiatedWeibull
    n: int
    failures: int
    quantile: float

    @property
    def targets(self) -> list[Target]:
        return [*(Estimand(parameter=each) for each in self.life._roles), Quantile(self.quantile)]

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
    for solved in solve_all(datasets, MODELS["ewd"])[0]:
        where, facts = solved.indices, solved.problem.batch.facts
        at_limit[where] = solved.has_answer & (solved.found.status > 0)
        for t, target in enumerate(targets):
            theta = likelihood_ratio.estimates(solved.found, target)
            estimates[t, where] = target.natural(theta, facts)
        for r, request in enumerate(requests):
            ends[r][..., where] = _bounds(solved, datasets, targets, request, rng)
    truth = setting.truth[:, None]
    return Trials(at_limit, estimates, (ends[:, :, 0] <= truth) & (truth <= ends[:, :, 1]))


def _bounds(
    solved: Solved,
    datasets: list[LifeData],
    targets: list[Target],
    request: Request,
    rng: np.random.Generator,
) -> Floats:
    """(targets, 2, samples). A limit has no Wald interval."""
    problem, found = solved.problem, solved.found
    ends = np.full((len(targets), 2, len(solved.indices)), np.nan)
    if request.method == "profile":
        found = problem.with_exact_limits(found, request.z**2 / 2)
        ends[:] = [likelihood_ratio.bounds(problem, found, [t], request.z)[0] for t in targets]
    elif request.method == "wald":
        interior = solved.has_answer & (found.status == 0)
        maxima = found.best[interior]
        covariance = problem.covariance(maxima)
        ends[..., interior] = [
            wald.bounds(problem, maxima, covariance, t, request.z) for t in targets
        ]
    else:
        own = [datasets[index] for index in solved.indices]
        for index, fit in enumerate(fits(solved, own, MODELS["ewd"])):
            seeded = replace(request, seed=rng.integers(2**53).item())
            if isinstance(fit, Fit):
                ends[..., index] = [fit._inference.bounds([t], seeded)[0] for t in targets]
        return ends
    return np.array([t.natural(e, problem.batch.facts) for t, e in zip(targets, ends, strict=True)])
