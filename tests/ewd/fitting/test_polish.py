import mpmath as mp
import numpy as np
import pytest

import ewd
from tests import oracle

MIXED = ewd.LifeData.intervals(
    [0, 1.1, 1.7, 2.3, 2.9, 3.3, 4.1, 5.3, 8.7, 0, 9],
    [0.9, 1.1, 2.2, 2.3, 2.9, np.inf, 4.1, 6.1, 8.7, np.inf, 9],
    [1, 2, 4, 3, 2, 2, 2, 2, 1, 1, 0],
)


def loglik(data, *parameters):
    """From the plain cdf, at the decimals written."""

    def cdf(x):
        return oracle.cdf(str(x), *parameters) if x < np.inf else 1

    def row(lower, upper):
        if lower < upper:
            return mp.log(cdf(upper) - cdf(lower))
        return oracle.functions(str(lower), *parameters)["logpdf"]

    return sum(
        int(n) * row(*ends) for *ends, n in zip(data.lower, data.upper, data.counts, strict=True)
    )


@pytest.mark.parametrize("fixed", [{}, {"alpha": 1.3}, {"beta": 1.1}, {"sigma": 2.7}], ids=str)
def test_every_digit_is_that_of_the_maximum(fixed):
    polished = ewd.fit(MIXED, fixed=fixed).polish(30)
    with mp.workdps(100):
        point, h = np.array(list(polished.params.values())), mp.mpf("1e-30")
        best = loglik(MIXED, *point)
        assert abs(polished.loglik / best - 1) < 1e-30
        for name, axis in zip(polished.params, np.eye(3, dtype=int), strict=True):
            if name in fixed:
                assert abs(polished.params[name] - mp.mpf(str(fixed[name]))) < 1e-30
            else:
                assert all(loglik(MIXED, *point * (1 + s * axis)) < best for s in (h, -h))


def test_the_score_is_that_at_the_printed_estimates():
    shown = ewd.fit(MIXED).polish(12).to_dict()
    with mp.workdps(60):
        point, h = np.array([mp.mpf(x) for x in shown["params"].values()]), mp.mpf("1e-20")
        slopes = [
            (loglik(MIXED, *point * (1 + step)) - loglik(MIXED, *point * (1 - step))) / (2 * h)
            for step in np.eye(3, dtype=int) * h
        ]
    assert shown["score"] == mp.nstr(max(map(abs, slopes)), 2)


def test_the_exponential_mean_to_1000_digits():
    shown = ewd.fit([0.1, 0.2, 0.7], "exponential").polish(1000).to_dict()
    assert shown["params"]["sigma"] == "0." + "3" * 1000


def test_nothing_free():
    fit = ewd.fit(MIXED, "exponential", {"sigma": 3})
    assert fit.polish(20).loglik == pytest.approx(fit.loglik, rel=1e-12)


def test_a_limit_has_nothing_to_polish(run):
    outcome = run("fit", "--example", "carbon-fibres", "--stop-after", 80, "--digits", 20)
    assert outcome.code == 2
    assert "no maximum" in outcome.err
