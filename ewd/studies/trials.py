"""One chunk of a Monte Carlo study: draw samples, fit them, and see where their bounds fall."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ewd._types import Floats, Mask
from ewd.data.life_data import LifeData
from ewd.distributions.base import Distribution
from ewd.distributions.parameters import Parameter
from ewd.errors import AccuracyWarning, ConvergenceError, InputError, NoEstimateError
from ewd.families.choice import life_at
from ewd.fitting.estimation import fits
from ewd.fitting.local_maxima import confirmed
from ewd.fitting.result import Fit
from ewd.inference import wald
from ewd.inference.profile import likelihood_ratio
from ewd.inference.profile.bounds import confidence_region
from ewd.inference.results import Request
from ewd.inference.targets import Estimand, Quantile, Target
from ewd.models.model import Model
from ewd.output import text
from ewd.search.many import Solved, solve_all


@dataclass(frozen=True)
class Setting:
    """`values` are the true ones. Under type I censoring, `failures` are those expected."""

    values: dict[str, float]
    n: int
    failures: int
    quantiles: tuple[float, ...]
    model: Model
    scheme: str
    parameters: tuple[Parameter, ...]  # those that are studied

    def __post_init__(self) -> None:
        model, mass = self.model, self.model.ever_failing(self.values)
        cured = f"only {mass:.6g} of the units ever fail"
        if mass < 1 and (self.scheme == "type II" or self.failures / self.n >= mass):
            raise InputError(
                f"{cured}, so a test must stop at a set time; give --timed (in Python, "
                f"scheme='type I') and a censoring above {1 - mass:.6g}"
            )
        if max(self.quantiles, default=0) >= mass:
            raise InputError(f"{cured}; give a quantile below that")
        if model.has_twin_parts and not model.fixed and self.parameters:
            thetas = np.array([[each.theta(self.values[each.name])] for each in model.coordinates])
            if not model.in_order(thetas)[0]:
                pairs = zip(model.coordinates, model.swapped(thetas)[:, 0], strict=True)
                swapped = text.condition({each.name: each.value(theta) for each, theta in pairs})
                raise InputError(f"a fit has these two parts in the other order; give {swapped}")

    @cached_property
    def life(self) -> Distribution:
        return life_at(self.model, self.values)

    @property
    def targets(self) -> dict[str, Target]:
        parameters = {each.name: Estimand(parameter=each) for each in self.parameters}
        return parameters | {f"B{100 * p:.10g}": Quantile(p) for p in self.quantiles}

    @property
    def truth(self) -> Floats:
        parameters = [self.values[each.name] for each in self.parameters]
        return np.array([*parameters, *self.life.ppf(self.quantiles)])

    def draw(self, count: int, rng: np.random.Generator) -> list[LifeData]:
        """All at once, as a family's quantiles may need a numerical inversion."""
        n, r = self.n, self.failures
        lives = self.life.rvs((count, n), rng)
        end = self.life.ppf(r / n) if self.scheme == "type I" else np.inf
        if not 0 < lives.min() <= np.minimum(lives.max(), end) < np.inf:
            raise InputError(
                f"{self.life} gives lifetimes beyond the range of doubles; give milder values"
            )
        if self.scheme == "type I" or r == n:
            return [LifeData(np.minimum(times, end), times <= end) for times in lives]
        return [LifeData.type2(times[:r], n) for times in np.partition(lives, r - 1)]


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
    datasets = setting.draw(count, rng)
    at_limit, estimates = np.zeros(count), np.full((len(targets), count), np.nan)
    ends = np.full((len(requests), len(targets), 2, count), np.nan)
    for solved in solve_all(datasets, setting.model)[0]:
        where, own = solved.indices, [datasets[index] for index in solved.indices]
        is_answer = _is_confirmed(solved, own)
        at_limit[where] = is_answer & (solved.found.status > 0)
        estimates[:, where] = np.where(is_answer, _estimates(solved, own, targets), np.nan)
        for r, request in enumerate(requests):
            if request.method in ("profile", "wald"):
                together = _together(solved, targets, request)
                ends[r][..., where] = np.where(is_answer, together, np.nan)
                continue
            for index, fit in zip(where, fits(solved, own, setting.model), strict=True):
                seeded = replace(request, seed=rng.integers(2**53).item())
                if isinstance(fit, Fit):
                    ends[r][..., index] = _alone(fit, targets, seeded)
    return Trials(at_limit, estimates, ends)


def _is_confirmed(solved: Solved, datasets: list[LifeData]) -> Mask:
    """Whether each sample has an estimate that `fit` would accept.

    Checking a typed cdf is slow, so all are checked only if an outermost estimate fails.
    """
    model, found, is_answer = solved.problem.model, solved.found, solved.has_answer.copy()
    if model.is_built_in or not is_answer.any():
        return is_answer

    def passes(sample: int) -> bool:
        with suppress(ConvergenceError):
            kept = confirmed(found.of(sample), datasets[sample], model)
            return bool(kept.best.value[0] == found.best.value[sample])
        return False

    (answered,) = is_answer.nonzero()
    coordinates = found.best.coordinates[:, answered]
    outermost = answered[np.union1d(coordinates.argmin(axis=1), coordinates.argmax(axis=1))]
    if not all(map(passes, outermost)):
        is_answer[answered] = [passes(each) for each in answered.tolist()]
    return is_answer


def _estimates(solved: Solved, datasets: list[LifeData], targets: list[Target]) -> Floats:
    """(targets, samples). At a family's boundary they are the limiting values that a Fit gives."""
    problem, found, model = solved.problem, solved.found, solved.problem.model
    values = np.array(
        [t.natural(likelihood_ratio.estimates(found, t), problem.batch.facts) for t in targets]
    )
    at_boundary = solved.has_answer & (found.status > 0) & model.keeps_boundary
    for i in np.flatnonzero(at_boundary).tolist():
        (fit,) = fits(Solved([0], problem.take(np.array([i])), found.of(i)), [datasets[i]], model)
        if isinstance(fit, Fit):
            values[:, i] = [
                fit.params[t.parameter.name] if isinstance(t, Estimand) else fit._inner.estimate(t)
                for t in targets
            ]
    return values


def _together(solved: Solved, targets: list[Target], request: Request) -> Floats:
    """(targets, 2, samples). A limit has no Wald interval."""
    problem, found, z = solved.problem, solved.found, request.z
    ends = np.full((len(targets), 2, len(solved.indices)), np.nan)
    if request.method == "profile":
        region = confidence_region(problem, problem.with_exact_limits(found, z**2 / 2), z)
        ends[:] = [region.bounds([each])[0] for each in targets]
    elif (interior := solved.has_answer & (found.status == 0)).any():
        maxima = found.best[interior]
        covariance = problem.covariance(maxima)
        ends[..., interior] = [wald.bounds(problem, maxima, covariance, t, z) for t in targets]
    pairs = zip(targets, ends, strict=True)
    return np.array([t.natural(e[::-1] if t.falls else e, problem.batch.facts) for t, e in pairs])


def _alone(fit: Fit, targets: list[Target], request: Request) -> Floats:
    with warnings.catch_warnings(), suppress(NoEstimateError, ConvergenceError):
        warnings.simplefilter("ignore", AccuracyWarning)  # the study measures what it is worth
        intervals = [fit._inner.interval(0.0, [target], request) for target in targets]
        return np.array([(each.low, each.high) for each in intervals])
    return np.full((len(targets), 2), np.nan)
