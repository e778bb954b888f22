"""Emitted code against the plain definitions in long arithmetic."""

from functools import cache

import numpy as np
import pytest

from ewd.derive import driver
from ewd.families.member import Code
from tests import catalogue_oracle as oracle
from tests.tail_cases import LOGS, NESTED, TYPED, cases, distribution, family

QUICK = ["transmuted(weibull)", "alpha-power(weibull)", "typed Harris"]
ALL = [
    name if name in QUICK else pytest.param(name, marks=pytest.mark.slow)
    for name in [*oracle.NAMES, *TYPED, *NESTED]
]
KINDS = ("exact", "right", "left")

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@cache
def rows(name, with_offset=False):
    return Code.load(driver.custom_likelihood(family(name), (*KINDS, "hazard"), with_offset))


@pytest.mark.parametrize("name", ALL)
def test_both_tails_in_numpy(name):
    for values, x, true in cases(name):
        found = {k: np.exp(getattr(distribution(name), log)(x, *values)) for k, log in LOGS.items()}
        assert found == pytest.approx(true, rel=1e-11, abs=0)
        if true["cdf"] < 1e-90:
            assert -distribution(name).logsf(x, *values) == pytest.approx(true["cdf"], 1e-11, 0)
        if true["sf"] < 1e-90:
            assert -distribution(name).logcdf(x, *values) == pytest.approx(true["sf"], 1e-11, 0)


def check_rows(name, y, coordinates, kinds=KINDS):
    size = len(coordinates)
    for kind in kinds:
        true = np.array(oracle.row(family(name), kind, y, coordinates))
        found = np.array(getattr(rows(name).numpy, f"{kind}_row")(y, *np.array(coordinates, float)))
        for part in (slice(1), slice(1, 1 + size), slice(1 + size, None)):
            scale = max(1, *abs(true[part]))
            assert found[part] == pytest.approx(true[part], rel=0, abs=1e-11 * scale), kind


@pytest.mark.slow
@pytest.mark.parametrize("name", [*oracle.NAMES, *TYPED, *NESTED])
def test_rows_have_the_derivatives_of_the_definition(name):
    check_rows(
        name, 0.3, [0.4, -0.3, 0.2, 0.6, -0.1, 0.5, 0.1, -0.2, 0.3][: len(family(name).parameters)]
    )


@pytest.mark.parametrize(
    ("name", "y", "coordinates"),
    [
        ("alpha-power(weibull)", 0.5, [0, 0.3, 0.1]),
        ("alpha-power(weibull)", 0.5, [1e-9, 0.3, 0.1]),
        ("alpha-power(weibull)", 0.5, [-30, 0.3, 0.1]),
        ("cure(weibull)", 1.7, [0.7, 27.6, 0]),  # 1 - p and the baseline's 1 - G are near 1e-12
        ("cure(weibull)", 0, [0.7, -27.6, 0]),
        ("transmuted(weibull)", 1.7, [0.7, 28, 0]),
        ("transmuted(weibull)", -14, [0.7, -28, 0]),
        pytest.param("typed mixture", 3, [0.7, -1, 27.6, 0, 1], marks=pytest.mark.slow),
        # One part's survivor underflows, and then its cumulative hazard overflows.
        ("mixture(weibull, weibull)", 4, [1, 0, 0.5, 0, 3]),
        ("mixture(weibull, weibull)", 4, [4.7, 0, 0.5, 0, 3]),
        ("mixture(weibull, weibull)", 4, [5.5, 0, 0.5, 0, 3]),
        ("mixture(weibull, weibull)", -4, [5.5, 0, 0.5, 0, 3]),
        pytest.param("typed mixture", 4, [5.5, 0, 0.5, 0, 3], marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_rows_at_the_edges(name, y, coordinates):
    check_rows(name, y, coordinates)


def test_a_cured_survivor_far_beyond_the_last_failure():
    check_rows("cure(weibull)", 4, [5.5, 0.5, 0], ["right", "left"])


def test_a_mixtures_hazard_is_that_of_its_last_part():
    found = rows("mixture(weibull, weibull)").numpy.hazard_row(40.0, 1.0, 0.0, 0.5, 0.0, 3.0)
    assert found[:6] == pytest.approx([37, 0, 38, 0, 0, -1], rel=1e-14)


def test_the_score_is_finite_at_the_closed_end_of_a_range():
    survivor = np.exp(-4.0)
    in_p = distribution("cure(weibull)").score_sf(2.0, 2.0, 1.0, 1.0)[1]
    assert in_p == pytest.approx(1 - 1 / survivor, rel=1e-14)
    assert distribution("cure(weibull)").logsf(100.0, 2.0, 1.0, 1.0) == pytest.approx(-1e4, 1e-14)


def test_an_offset_moves_the_time():
    plain, moved, at = rows("burr12").numpy, rows("burr12", True).numpy, (0.4, -0.3, 0.2)
    for kind in KINDS:
        found = getattr(moved, f"{kind}_row")(0.5, *at, 0.25)
        term, c, k, s, cc, ck, cs, kk, ks, ss = getattr(plain, f"{kind}_row")(0.75, *at)
        # Adding to ln x is subtracting from the logarithm of the scale.
        expected = [term, c, k, s, -s, cc, ck, cs, -cs, kk, ks, -ks, ss, -ss, ss]
        assert found == pytest.approx(expected, rel=1e-14)
