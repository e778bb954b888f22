"""Lemma 4.1 by quadrature and Theorem 4.2 by simulation."""

import numpy as np
from scipy import stats

import ewd
from ewd._types import Floats
from ewd.derive.checking.verdicts import Verdict
from ewd.fisher import laws, routes, schemes
from ewd.models.builtin import PARAMETERS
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
        np.allclose(ewd.information(*theta, p), _by_score(theta, p), rtol=1e-10, atol=0)
        for theta, p in QUADRATURES
    )
    reason = (
        "It equals the covariance of the score of a unit censored at the p-quantile, to 10 digits "
        f"in every entry, at {len(QUADRATURES)} choices of theta and p."
    )
    return verdict_if(holds, "checked", reason)


def _by_score(theta: Theta, p: float) -> Floats:
    law = laws.built_in(dict(zip(PARAMETERS, theta, strict=True)), "ewd")
    return np.array(routes.by_other_formula(law, schemes.per_unit(p), 12).tolist(), float)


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
