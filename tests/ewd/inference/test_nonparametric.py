import numpy as np
import pytest
from scipy import optimize, stats

import ewd
from ewd.inference.nonparametric import kaplan_meier, turnbull
from tests.samples import sample


@pytest.mark.parametrize("estimator", [kaplan_meier, turnbull])
def test_right_censored_data_give_scipys_kaplan_meier(estimator):
    data = sample(6, "random", 60)
    tied = ewd.LifeData(np.ceil(20 * data.lower / data.lower.max()), data.failed)
    peer = stats.ecdf(stats.CensoredData.right_censored(tied.lower, ~tied.failed))
    steps = estimator(tied)
    known = steps.end < np.inf
    assert steps.after[known] == pytest.approx(peer.cdf.evaluate(steps.end[known]), abs=1e-4)


def test_single_inspections_give_the_isotonic_regression():
    data = sample(0, "current status", 50)
    visits = np.where(data.failed, data.upper, data.lower)
    expected = optimize.isotonic_regression(data.failed[np.argsort(visits)]).x
    steps = turnbull(data)
    cdf = np.append(0, steps.after)[np.searchsorted(steps.end, np.sort(visits), side="right")]
    assert cdf == pytest.approx(expected, abs=2e-3)
