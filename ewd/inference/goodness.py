"""Measures of how far exact or right-censored data are from a fitted law."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ewd.data.life_data import LifeData
from ewd.data.scheme import censoring_scheme
from ewd.inference.nonparametric import kaplan_meier, risk_sets
from ewd.inference.targets import Reliability
from ewd.models.law import Law
from ewd.search.rows.points import Points
from ewd.search.rows.sample import Facts


@dataclass(frozen=True)
class Measure:
    name: str
    of: Callable[[LifeData, Law, Points, Facts], float]


def measure_for(data: LifeData) -> Measure:
    """Where units come or go along the way, Kaplan-Meier's largest steps rest on a few of them."""
    is_watched_alike = censoring_scheme(data) in ("complete", "type I", "type II")
    return KOLMOGOROV_SMIRNOV if is_watched_alike and data.entry is None else EXCESS_FAILURES


@np.errstate(all="ignore")
def _largest_gap(data: LifeData, law: Law, point: Points, facts: Facts) -> float:
    """Between the Kaplan-Meier estimate and the fitted cdf, up to the last time."""
    steps = kaplan_meier(data)
    target = Reliability(np.append(steps.end, data.lower[data.counts > 0].max()), steps.given)
    cdf = 1 - target.natural(target.theta(law, point, facts)[0], facts)
    before, after = (np.append(side, steps.after[-1]) for side in (steps.before, steps.after))
    return float(np.maximum(after - cdf, cdf - before).max())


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


KOLMOGOROV_SMIRNOV = Measure("the Kolmogorov-Smirnov distance", _largest_gap)
EXCESS_FAILURES = Measure("observed less expected failures", _excess_failures)
