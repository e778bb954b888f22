"""Measures of how far exact or right-censored data are from a fitted law."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.data.scheme import censoring_scheme
from ewd.distributions.base import Distribution
from ewd.inference.nonparametric import kaplan_meier, risk_sets
from ewd.inference.targets import Reliability
from ewd.models.law import Law
from ewd.search.rows.points import Points
from ewd.search.rows.sample import Facts

JUST_OUTSIDE = 1e-3  # of the failures' range in ln x
PLUNGE = 50  # in the logarithm of a tail, over that step: the support ends there


@dataclass(frozen=True)
class Measure:
    name: str
    of: Callable[[LifeData, Law, Points, Facts], float]


@dataclass(frozen=True)
class Distances:
    """Between the data's own cdf and a fitted one. Each is None where the data do not define it.

    `a_star` and `w_star` are Chen and Balakrishnan's forms of A2 and W2.
    """

    kolmogorov_smirnov: float | None = None
    anderson_darling: float | None = None
    cramer_von_mises: float | None = None
    a_star: float | None = None
    w_star: float | None = None


@np.errstate(all="ignore")
def distances(data: LifeData, life: Distribution) -> Distances:
    if (scheme := censoring_scheme(data)) == "interval":
        return Distances()
    gap = _largest_gap(data, lambda x, given: -np.expm1(life.logsf(x) - life.logsf(given)))
    if not is_watched_alike(data):
        return Distances(gap)
    times = np.unique(data.lower)
    failing = risk_sets(data, times)[0]
    times, failing = times[failing > 0], failing[failing > 0]
    tails = _log_tails(life, times)
    if scheme != "complete":
        stop = data.lower[data.counts > 0].max()
        return Distances(gap, *_quadratic(tails, failing, data.n, float(life.logsf(stop))))
    return Distances(gap, *_quadratic(tails, failing, data.n), *_chen_balakrishnan(tails, failing))


def is_watched_alike(data: LifeData) -> bool:
    """Whether every unit was watched from new, until it failed or the whole test stopped."""
    return censoring_scheme(data) in ("complete", "type I", "type II") and data.entry is None


def measure_for(data: LifeData) -> Measure:
    """Where units come or go along the way, Kaplan-Meier's largest steps rest on a few of them."""
    return KOLMOGOROV_SMIRNOV if is_watched_alike(data) else EXCESS_FAILURES


def _log_tails(life: Distribution, times: Floats) -> Floats:
    """ln F and ln(1 - F), with -inf for a time on the edge of the support.

    A fit at a boundary stops just short of its limit, so an edge shows only as a plunge beyond it.
    """
    tails = np.array([life.logcdf(times), life.logsf(times)])
    step = (times[-1] / times[0]) ** JUST_OUTSIDE
    outside = life.logcdf(times[0] / step), life.logsf(times[-1] * step)
    for end, beyond in zip([(0, 0), (1, -1)], outside, strict=True):
        if beyond < 2 * tails[end] - PLUNGE:
            tails[end] = -np.inf
    return tails


def _quadratic(
    tails: Floats, failing: Floats, n: float, log_surviving: float | None = None
) -> tuple[float, float]:
    """A2 and W2, integrated exactly over each step of the empirical cdf, so that ties are no case.

    With `log_surviving` the integrals end where the test stopped (Pettitt and Stephens 1976).
    """
    after = np.cumsum(failing) / n
    before, cdf, reached = after - failing / n, np.exp(tails[0]), after[-1]
    a2 = -failing @ ((before + after) * tails[0] + (2 - before - after) * tails[1])
    w2 = failing @ ((cdf - (before + after) / 2) ** 2 + (failing / n) ** 2 / 12)
    if log_surviving is None:
        return float(a2 - n), float(w2)
    p = -np.expm1(log_surviving)
    a2 += n * (reached**2 * np.log(p) - (1 - reached) ** 2 * log_surviving - p)
    return float(a2), float(w2 + n * (p - reached) ** 3 / 3)


def _chen_balakrishnan(tails: Floats, failing: Floats) -> tuple[float | None, float | None]:
    """A2 and W2 of the standardised normal scores, with Stephens's factors for the sample size."""
    from scipy.special import log_ndtr, ndtri_exp

    if len(failing) < 2 or not np.isfinite(tails).all():
        return None, None
    n, scores = failing.sum(), np.sign(tails[1] - tails[0]) * ndtri_exp(tails.min(axis=0))
    scores -= failing @ scores / n
    scores /= np.sqrt(failing @ scores**2 / (n - 1))
    a2, w2 = _quadratic(log_ndtr([scores, -scores]), failing, n)
    return float(a2 * (1 + 0.75 / n + 2.25 / n**2)), float(w2 * (1 + 0.5 / n))


def _largest_gap(data: LifeData, cdf_given: Callable[[Floats, float], Floats]) -> float:
    """Between the Kaplan-Meier estimate and the fitted cdf, up to the last time."""
    steps = kaplan_meier(data)
    cdf = cdf_given(np.append(steps.end, data.lower[data.counts > 0].max()), steps.given)
    before, after = (np.append(side, steps.after[-1]) for side in (steps.before, steps.after))
    return float(np.maximum(after - cdf, cdf - before).max())


@np.errstate(all="ignore")
def _kolmogorov_smirnov(data: LifeData, law: Law, point: Points, facts: Facts) -> float:
    def cdf_given(times: Floats, given: float) -> Floats:
        target = Reliability(times, given)
        return 1 - target.natural(target.theta(law, point, facts)[0], facts)

    return _largest_gap(data, cdf_given)


@np.errstate(all="ignore")
def _excess_failures(data: LifeData, law: Law, point: Points, facts: Facts) -> float:
    """The mean square of the failures so far, less those expected of the units at risk.

    This is the Cramer-von Mises statistic of the martingale residual process.
    """
    times = np.union1d(data.lower, [] if data.entry is None else data.entry)
    failing, at_risk = risk_sets(data, times)
    hazards = np.exp(Reliability(times).theta(law, point, facts)[0])
    # As a chance of failing in each step, which stays finite at the end of the power limit.
    chances = np.nan_to_num(-np.expm1(-np.diff(hazards, prepend=0)), nan=1)
    excess = np.cumsum(failing - (expected := at_risk * chances)) - (failing - expected) / 2
    return float(excess**2 @ expected / failing.sum() ** 2)


KOLMOGOROV_SMIRNOV = Measure("the Kolmogorov-Smirnov distance", _kolmogorov_smirnov)
EXCESS_FAILURES = Measure("observed less expected failures", _excess_failures)
