"""Section 3 of Qian's paper: fit alpha and sigma at each beta, and search over beta."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from ewd._types import Floats
from ewd.combinations import BACKFIT
from ewd.data.life_data import LifeData
from ewd.errors import InputError
from ewd.fitting.backfit_result import BackFit, Iteration, NotConvergedError
from ewd.generated import ewd_numpy
from ewd.models.model import Model
from ewd.search import existence
from ewd.search.rows.sample import Sample, prepare

STRIDE = 0.25  # in ln beta
MOST_STRIDES = 16
TOLERANCE = 1e-12  # on the relative change that the undamped fixed-point map would make
MOST_STEPS = 5000  # of that map
NOISE = 1e-8  # in d loglik / d ln beta, per unit; near a limit, rounding could fake a peak


@np.errstate(all="ignore")
def backfit(data: LifeData, model: Model, threshold: bool) -> BackFit:
    BACKFIT.check(replace(model, has_threshold=threshold), data)
    if others := " or ".join(sorted(model.fixed.keys() - {"beta"})):
        raise InputError(f"back-fitting cannot hold {others} fixed; {BACKFIT.remedy}")
    sample = prepare(data)
    existence.check(sample, model)
    profile = _Profile(sample)
    profile.fit(model.fixed["beta"] if "beta" in model.fixed else _climb(profile))
    return BackFit.at_end_of(profile.iterations, data, model)


class _Profile:
    """The paper's L1(beta). Times are in units of the last failure, so that y cannot overflow."""

    def __init__(self, sample: Sample) -> None:
        log_times, self.counts, *_ = sample.kinds["exact"]
        self.x, self.facts = np.exp(log_times), sample.facts
        self.survivors = float(self.facts.units - self.counts.sum())
        self.point: Floats = np.ones(2)  # (alpha, lambda), where the next fit starts
        self.iterations: list[Iteration] = []

    def fit(self, beta: float) -> float:
        """Record the best alpha and sigma at `beta`, and return the profile's slope there."""
        steps = self._settle(beta)
        alpha, sigma = float(self.point[0]), float(self.point[1] ** (1 / beta))
        theta, origin = (alpha, beta, sigma), float(self.facts.origin)
        loglik = ewd_numpy.logpdf(self.x, *theta) @ self.counts - self.counts.sum() * np.log(origin)
        slope = ewd_numpy.score_pdf(self.x, *theta)[1] @ self.counts
        if self.survivors:
            loglik += self.survivors * ewd_numpy.logsf(1.0, *theta)
            slope += self.survivors * ewd_numpy.score_sf(1.0, *theta)[1]
        if not np.isfinite(loglik + slope):
            cause = f"sigma is out of range at beta = {beta:.5g}"
            raise NotConvergedError.after(self.iterations, cause)
        self.iterations.append(Iteration(alpha, beta, sigma * origin, float(loglik), steps))
        return float(slope)

    def weibull_guess(self) -> float:
        """The beta whose Weibull has the failures' variance in ln x."""
        variance = np.cov(np.log(self.x), aweights=self.counts, bias=True)
        return math.pi / math.sqrt(6 * variance)

    def _settle(self, beta: float) -> int:
        """Move `point` to the exponentiated exponential fit of y = x^beta, and count the steps.

        The fixed point repels the plain iteration, so only a share of each step is taken, and
        the share is halved whenever a step turns back. Steps in logarithms keep both positive.
        """
        y, share, previous = self.x**beta, 0.25, np.zeros(2)
        for steps in range(MOST_STEPS):
            change = np.clip(self._fixed_point_map(y) / self.point - 1, -1, 1)
            if not np.isfinite(change).all():
                break
            if abs(change).max() < TOLERANCE:
                return steps
            share = share / 2 if change @ previous < 0 else min(1.0, 1.2 * share)
            self.point, previous = self.point * np.exp(share * change), change
        cause = f"the fixed-point map did not settle at beta = {beta:.5g}"
        raise NotConvergedError.after(self.iterations, cause)

    def _fixed_point_map(self, y: Floats) -> Floats:
        """(alpha, lambda) -> (r/g1, r g2), for failures at `y` and survivors at the last one."""
        r = self.counts.sum()
        sums = np.array(ewd_numpy.g_failure(y, *self.point)) @ self.counts
        if self.survivors:
            sums += self.survivors * np.array(ewd_numpy.g_survivor(y.max(), *self.point))
        g1, g2 = sums[0], sums[1] / r**2
        return np.array([r / g1, r * g2])


def _climb(profile: _Profile) -> float:
    """Walk uphill until the slope changes sign, then close in on that peak."""
    last = beta = profile.weibull_guess()
    slopes = {beta: profile.fit(beta)}
    uphill = math.copysign(STRIDE, slopes[beta])
    for _ in range(MOST_STRIDES):
        beta *= math.exp(uphill)
        slopes[beta] = profile.fit(beta)
        if slopes[beta] * uphill > 0:
            last = beta
        elif abs(slopes[beta]) * beta > NOISE * profile.facts.units:
            peak = brentq(lambda b: slopes.get(b) or profile.fit(b), last, beta, xtol=1e-9 * beta)
            return float(peak)
    cause = f"the likelihood has not turned down by beta = {beta:.5g}"
    raise NotConvergedError.after(profile.iterations, cause)
