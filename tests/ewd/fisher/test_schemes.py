from fractions import Fraction
from itertools import combinations_with_replacement

import mpmath as mp
import numpy as np
import pytest

import ewd
from ewd.fisher import doubles, laws, precise, routes, schemes

POINT = np.array([2, 1.5, 3])
LAW = laws.built_in({"alpha": 2, "beta": 1.5, "sigma": 3}, "ewd")
SCHEMES = [{"n": 10, "r": 6}, {"n": 10, "time": 3.5}, {"removals": [3, 0, 2, 1]}]


def test_type_ii_diagonal():
    diagonal = ewd.exact_information(*POINT, n=10, r=6).diagonal()
    assert diagonal == pytest.approx([2.459979, 4.056917, 3.189236], abs=5e-7)


def simulated(rng, tests, n=10, r=None, time=None, removals=None):
    """Each test's times, and which are failures. Units are withdrawn one by one, at random."""
    lives = ewd.ExponentiatedWeibull(*POINT).rvs((tests, n), rng)
    if removals is None:
        end = time or np.sort(lives)[:, [r - 1]]
        return np.minimum(lives, end), lives <= end
    times, running, each = lives.copy(), np.ones((tests, n), bool), np.arange(tests)
    for removed in removals:
        first = np.where(running, lives, np.inf).argmin(axis=1)
        running[each, first] = False
        for _ in range(removed):
            leaver = (rng.random((tests, n)) * running).argmax(axis=1)
            running[each, leaver], times[each, leaver] = False, lives[each, first]
    return times, times == lives


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
def test_simulated_score_covariance(scheme):
    times, failed = simulated(np.random.default_rng(4), 40_000, **scheme)

    def loglik(alpha, beta, sigma):
        t = (times / sigma) ** beta
        base = -np.expm1(-t)
        density = alpha * beta * t / times * np.exp(-t) * base ** (alpha - 1)
        return np.log(np.where(failed, density, 1 - base**alpha)).sum(axis=1)

    score = [(loglik(*POINT + h) - loglik(*POINT - h)) / 2e-5 for h in 1e-5 * np.eye(3)]
    matrix = ewd.exact_information(*POINT, **scheme)
    for i, j in combinations_with_replacement(range(3), 2):
        products = score[i] * score[j]
        assert abs(products.mean() - matrix[i, j]) < 4 * products.std() / len(products) ** 0.5


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
def test_all_routes_agree(scheme):
    matrix = ewd.exact_information(*POINT, **scheme, digits=20).tolist()
    law = LAW
    test = schemes.whole_test(*map(scheme.get, ["n", "r", "time", "removals"]))
    agreement = routes.agreement(matrix, law, test, 20)
    assert agreement["score"] == 20
    assert agreement["scipy"] >= 13
    assert routes.shared_digits(matrix, ewd.exact_information(*POINT, **scheme).tolist(), 20) >= 14


def test_the_check_sees_a_wrong_digit():
    matrix = ewd.information(*POINT, digits=15)
    matrix[0, 1] += 1e-8
    law = LAW
    assert routes.agreement(matrix.tolist(), law, schemes.per_unit(1), 15) == {
        "score": 8,
        "scipy": 8,
    }


def test_per_unit_it_tends_to_the_limit():
    limit = ewd.information(*POINT, 0.6)
    gaps = [
        n * abs(ewd.exact_information(*POINT, n=n, r=n * 6 // 10) / n - limit).max()
        for n in (100, 10_000, 1_000_000)
    ]
    assert gaps == pytest.approx([gaps[-1]] * 3, rel=0.05)


@pytest.mark.parametrize(
    "scheme", [{"n": 10**6, "r": 1}, {"n": 10**6, "r": 999_999}, {"removals": [4, 0, 0, 1] * 111}]
)
def test_each_exponential_failure_adds_one(scheme):
    matrix = ewd.exact_information(sigma=1, model="exponential", **scheme)
    assert matrix[0, 0] == pytest.approx(scheme.get("r", 444), rel=1e-13)


def test_chances_by_hand():
    # Of three units, the one left after the first failure is either of the other two.
    half = Fraction(1, 2)
    assert schemes.whole_test(None, None, None, [1, 0]).chances(2 * half) == [1, half, half]


def test_a_test_that_outlasts_every_unit_is_complete():
    late = ewd.exact_information(*POINT, n=5, time="1e900", digits=10)
    assert np.array(late.tolist(), float) == pytest.approx(5 * ewd.information(*POINT), rel=1e-10)


def test_the_quadrature_takes_any_number_of_parameters():
    def powers(exp):
        return lambda v: [exp((i + j) * v) for i, j in combinations_with_replacement(range(4), 2)]

    factorials = np.array([[float(mp.factorial(i + j)) for j in range(4)] for i in range(4)])
    assert doubles.integrate(powers(np.exp), 0) == pytest.approx(factorials, rel=1e-14)
    assert precise.integrate(powers(mp.exp), 0, 0, 15) == pytest.approx(factorials, rel=1e-14)


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        ({"n": 5, "r": 6}, "r is 6"),
        ({"n": 5, "r": 0}, "r is 0"),
        ({"n": 2.5}, "n is 2.5"),
        ({"r": 3}, "n is missing"),
        ({"n": 10**7, "r": 3}, "n is"),
        ({"n": 1001, "r": 3, "digits": 20}, "n is 1001"),
        ({"n": 5, "time": 0}, "time is 0"),
        ({"n": 5, "r": 2, "time": 1}, "give one"),
        ({"n": 5, "removals": [1, 0]}, "n is 5"),
        ({"removals": [1, -1]}, "removals is -1"),
        ({"removals": []}, "removals is"),
        ({"removals": 3}, "removals is"),
        ({"removals": [1000]}, "n 1001"),
    ],
)
def test_impossible_schemes_are_named(scheme, message):
    with pytest.raises(ewd.InputError, match=message):
        ewd.exact_information(*POINT, **scheme)
