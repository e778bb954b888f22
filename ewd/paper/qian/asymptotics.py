"""Lemma 4.1 by quadrature and Theorem 4.2 by simulation."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate, stats

import ewd
from ewd._types import Floats
from ewd.derive.checking.verdicts import Verdict
from ewd.generated.ewd_numpy import log_hazard_gradient, ppf, score_pdf, score_sf
from ewd.paper.claims import Statement, verdict_if

Theta = tuple[float, float, float]

QUADRATURES = [((2.0, 1.5, 3.0), 0.8), ((0.4, 5.5, 3.4), 0.9), ((8.0, 0.8, 22.0), 0.3)]
THETA, UNITS, FAILURES, TESTS = (0.7, 2.0, 3.0), 10_000, 8_000, 300
LEVEL = 0.01  # of each Kolmogorov-Smirnov test


def claims() -> list[Statement]:
    lemma = "The information is the integral of g g' f up to the p-quantile, g being d ln h."
    normal = "sqrt(n) (estimate - theta) tends to a normal law with mean 0 and covariance I_p^-1."
    return [
        Statement("lemma-4.1", "Lemma 4.1", lemma, _is_the_scores_covariance),
        Statement("theorem-4.2", "Theorem 4.2", normal, _is_normal),
    ]


def _is_the_scores_covariance() -> Verdict:
    holds = all(
        np.allclose(_by_hazard(theta, p), _by_score(theta, p), rtol=1e-10, atol=0)
        for theta, p in QUADRATURES
    )
    reason = (
        "It equals the covariance of the score of a unit censored at the p-quantile, to 10 digits "
        f"in every entry, at {len(QUADRATURES)} choices of theta and p."
    )
    return verdict_if(holds, "checked", reason)


def _by_hazard(theta: Theta, p: float) -> Floats:
    return _outer_integral(log_hazard_gradient, theta, p)


def _by_score(theta: Theta, p: float) -> Floats:
    survivor = score_sf(ppf(p, *theta), *theta)
    return np.asarray(_outer_integral(score_pdf, theta, p) + (1 - p) * np.outer(survivor, survivor))


def _outer_integral(gradient: Callable[..., Any], theta: Theta, p: float) -> Floats:
    """Over ln u, where u = F(x); below u = e^-60 there is nothing left to add."""

    def integrand(log_u: float) -> Floats:
        g = gradient(ppf(np.exp(log_u), *theta), *theta)
        return np.asarray(np.outer(g, g) * np.exp(log_u))

    return np.asarray(integrate.quad_vec(integrand, -60, np.log(p), epsrel=1e-13)[0])


def _is_normal() -> Verdict:
    p_values = normality(simulated_errors(), ewd.information(*THETA, p=FAILURES / UNITS))
    reason = (
        f"In {TESTS} seeded tests of {UNITS} units stopped at failure {FAILURES}, with theta = "
        f"{THETA}, Kolmogorov-Smirnov tests of the three standardised errors and of their "
        f"Mahalanobis distance give p = {', '.join(f'{p:.2f}' for p in p_values)}."
    )
    return verdict_if(min(p_values) > LEVEL, "checked", reason)


def simulated_errors() -> Floats:
    """sqrt(n) (estimate - theta), a row for each test."""
    lives = np.sort(ewd.ExponentiatedWeibull(*THETA).rvs((TESTS, UNITS), rng=0))
    fits = ewd.fit_many(ewd.LifeData.type2(row[:FAILURES], UNITS) for row in lives)
    return np.asarray(np.sqrt(UNITS) * (np.array([list(f.params.values()) for f in fits]) - THETA))


def normality(errors: Floats, information: Floats) -> list[float]:
    """p-values for the errors' being normal, with the inverse of `information` as covariance."""
    standardised = errors / np.sqrt(np.linalg.inv(information).diagonal())
    distances = np.vecdot(errors @ information, errors)
    tests = [stats.kstest(column, stats.norm.cdf) for column in standardised.T]
    return [float(test.pvalue) for test in [*tests, stats.kstest(distances, stats.chi2(3).cdf)]]
