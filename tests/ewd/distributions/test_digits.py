from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest

import ewd
from tests import oracle


@pytest.mark.parametrize(
    "case", [("0.7", 2, "1.5", 3), ("1e-40", "0.3", 9, "0.1"), (5000, "1e6", "1.1", "0.3")]
)
def test_functions_against_the_plain_formulas(case):
    x, *parameters = case
    law = ewd.ExponentiatedWeibull(*map(float, parameters))
    for name, expected in oracle.functions(*case).items():
        value = getattr(law, name)(x, digits=80)
        with mp.workdps(120):
            assert abs(value / expected - 1) < mp.mpf(10) ** -80, name


def test_quantiles_of_probabilities_longer_than_the_digits():
    law, tiny = ewd.ExponentiatedWeibull(1, 1, Fraction(1, 3)), Fraction(1, 10**500)
    with mp.workdps(30):
        assert abs(law.ppf(1 - tiny, digits=20) / (500 * mp.log(10) / 3) - 1) < 1e-20
        assert abs(law.isf(1 - tiny, digits=20) * 3 * 10**500 - 1) < 1e-20


def test_the_limits_and_broadcasting():
    values = ewd.Frechet([1, 2], 1).cdf([[0.1], [2]], digits=40)
    with mp.workdps(50):
        assert abs(values[0, 1] * mp.exp(100) - 1) < 1e-40
        assert abs(ewd.PowerFunction(2, 0.3).sf(0.1, digits=40) * 9 / 8 - 1) < 1e-40


@pytest.mark.parametrize("law", [ewd.ExponentiatedWeibull(2, 1.5, 3), ewd.PowerFunction(2, 3)])
def test_edges_are_those_of_doubles(law):
    points = dict.fromkeys(["pdf", "hazard"], (-1, 3, 4)) | dict.fromkeys(["ppf", "isf"], (0, 1))
    for name, at in (points | dict.fromkeys(["cdf", "logsf"], (-1, 0, 3, 4))).items():
        function = getattr(law, name)
        assert np.array(function(at, digits=20), float) == pytest.approx(function(at))


def test_refusals():
    law = ewd.ExponentiatedWeibull(2, 1.5, 3)
    for function, at, digits in [(law.ppf, 2, 20), (law.pdf, 0, 20), (law.cdf, 1, 5000)]:
        with pytest.raises(ewd.InputError, match=r"(p|x|digits) is"):
            function(at, digits=digits)
    with pytest.raises(ewd.ConvergenceError, match="tail"):
        law.sf("1e900", digits=20)
