import pickle

import joblib
import mpmath as mp
import numpy as np
import pytest

import ewd


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


def is_a_ninth(value):
    with mp.workdps(60):
        return abs(9 * value - 1) < 1e-39


def test_results_keep_every_digit():
    matrix = copied(ewd.information(sigma=3, model="exponential", digits=40))
    assert isinstance(matrix, mp.matrix)
    assert is_a_ninth(matrix[0, 0])
    assert is_a_ninth(copied(ewd.PowerFunction(2, 3).cdf([1, 3], digits=40))[0])
    polished = copied(ewd.fit([0.1] * 8 + [0.2], "exponential").polish(40))
    assert is_a_ninth(polished.params["sigma"])


@pytest.mark.slow
def test_a_used_family_still_works():
    family = ewd.Family("1-exp(-x/s)")
    family.information({"s": 2})
    fit = family.fit([1, 2, 6], {"s": 1})
    np.testing.assert_allclose(copied(family).information({"s": 3}), [[1 / 9]], rtol=1e-14)
    assert copied(fit).params["s"] == pytest.approx(3)


@pytest.mark.slow
def test_through_joblib_in_both_directions():
    family = ewd.Family("1-exp(-x/s)")
    family.information({"s": 2})
    calls = [
        joblib.delayed(family.information)({"s": 3}, digits=40),
        joblib.delayed(ewd.information)(sigma=3, model="exponential", digits=40),
    ]
    for matrix in joblib.Parallel(2)(calls):
        assert is_a_ninth(matrix[0, 0])
