"""The incomplete gamma and beta functions, against mpmath's own and its numerical derivatives."""

import mpmath as mp
import numpy as np
import pytest
from scipy import special

from ewd.derive.emit.runtime import gamma_numpy, incomplete_mpmath, incomplete_numpy

ORDERS = {1: [(1,), (2,)], 2: [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]}
slow = pytest.mark.slow


def tail(module, side, y, *shapes):
    function = module._gamma_tail if len(shapes) == 1 else module._beta_tail
    return function(side, len(ORDERS[len(shapes)]), y, *shapes)


def by_mpmath(side, y, *shapes):
    """Each tail from its own end of the support."""

    def area(*at):
        if len(at) == 1:
            ends = (0, mp.exp(y)) if side < 0 else (mp.exp(y), mp.inf)
            return mp.gammainc(*at, *ends, regularized=True)
        return mp.betainc(*at[::-side], 0, 1 / (1 + mp.exp(side * y)), regularized=True)

    value = area(*shapes)
    return [mp.log(value), *(mp.diff(area, shapes, by) / value for by in ORDERS[len(shapes)])]


def assert_close(found, true):
    """A second derivative may pass through 0, so it is judged beside the first ones' squares."""
    found, true = np.array(found, float), np.array(true, float)
    first, second = np.split(np.arange(1, len(true)), [1 if len(true) == 3 else 2])
    products = np.outer(true[first], true[first])[np.triu_indices(len(first))]
    assert found[0] == pytest.approx(true[0], rel=1e-12, abs=0)
    assert found[first] == pytest.approx(true[first], rel=1e-10, abs=0)
    scale = np.maximum(abs(true[second]), np.minimum(abs(products), abs(true[second]).max()))
    assert (abs(found[second] - true[second]) <= 1e-10 * scale).all()


@pytest.mark.parametrize(
    ("side", "y", "shapes"),
    [
        (-1, -1e10, (1e-9,)),
        (1, -0.5, (1e-10,)),
        (1, 1.5, (1e-10,)),
        (1, 1.3, (0.3,)),
        (1, 1.8, (2.5,)),
        (1, 2.2, (3.0,)),  # a whole number ends the fraction, but not its derivatives
        (1, 6.0, (2.5,)),
        (-1, 3.1, (20.0,)),
        (1, 4.5, (40.5,)),
        (-1, 2.0, (40.5,)),
        (-1, -100.0, (2.5, 3.0)),
        (1, 0.3, (2.0, 3.0)),
        (1, -2.0, (1e-9, 3.5)),
        (-1, -0.5, (0.5, 1e-9)),
        (1, -9.0, (1.5, 1e4)),
        (1, 80.0, (0.4, 3.0)),
    ],
)
def test_each_method_against_mpmaths_functions(side, y, shapes):
    with mp.workdps(35):
        true = by_mpmath(side, mp.mpf(y), *map(mp.mpf, shapes))
    assert_close(tail(incomplete_numpy, side, y, *shapes), true)
    with mp.workdps(22):
        found = tail(incomplete_mpmath, side, y, *shapes)
        assert max(abs(a / b - 1) for a, b in zip(found, true, strict=True)) < 1e-21


@pytest.mark.parametrize("cases", [20, pytest.param(600, marks=slow)])
@pytest.mark.parametrize("size", [1, 2], ids=["gamma", "beta"])
def test_a_batch_of_any_shapes_from_one_tail_to_the_other(size, cases):
    rng = np.random.default_rng(size)
    shapes = 10 ** rng.uniform(rng.choice([-10, -1], (size, cases)), 5)
    middle = np.log((shapes[0] + 1) / (shapes[1:] + 1).prod(axis=0))
    spread = np.sqrt((1 / (shapes + 1)).sum(axis=0)) * rng.choice([0.5, 2, 15], cases)
    y = middle + spread * rng.normal(size=cases)
    for side in (-1, 1):
        found = tail(incomplete_numpy, side, y, *shapes)
        for each, *at in zip(found.T, y, *shapes, strict=True):
            with mp.workdps(20):
                true = np.array(tail(incomplete_mpmath, side, *at), float)
            if abs(true[0]) > 1e-280:
                assert_close(each, true)


def test_large_shapes_against_scipy():
    a, normal = 1e5, np.array([-21.0, -3, 0, 0.1, 3, 21])
    y = np.log(a) + normal / np.sqrt(a)
    for side, area in [(-1, special.gammainc), (1, special.gammaincc)]:
        found = np.exp(incomplete_numpy._gamma_tail(side, 0, y, a)[0])
        assert found == pytest.approx(area(a, np.exp(y)), rel=1e-10, abs=0)


def test_arguments_broadcast_and_a_long_array_is_taken_in_pieces():
    y, a = np.linspace(-3, 5, 3000), np.array([[0.5], [3], [60]])
    found = incomplete_numpy._gamma_tail(1, 1, y, a)
    assert found.shape == (2, 3, 3000)
    assert np.exp(found[0]) == pytest.approx(special.gammaincc(a, np.exp(y)), rel=1e-12, abs=0)
    found = incomplete_numpy._beta_tail(-1, 0, y, a, 2.5)[0]
    assert np.exp(found) == pytest.approx(special.betainc(a, 2.5, special.expit(y)), 1e-12, 0)
    assert incomplete_numpy._gamma_tail(1, 2, np.zeros(0), 2.0).shape == (3, 0)


@pytest.mark.parametrize("shapes", [(0.5,), (30.0,), (0.5, 3.0), (2.0, 3.0)])
def test_the_ends_of_the_support(shapes):
    ends = np.array([-np.inf, np.inf])
    for side in (-1, 1):
        none, whole = tail(incomplete_numpy, side, ends, *shapes).T[::-side]
        assert (none[0], *whole) == (-np.inf, *[0] * len(whole))


def test_what_cannot_be_computed_is_nan():
    for y, *shapes in [(np.nan, 2.0), (0, -1.0), (0, np.inf), (np.nan, 1, 2), (0, 1e9, 1e9)]:
        assert np.isnan(tail(incomplete_numpy, 1, y, *shapes)).all()


@pytest.mark.parametrize("order", [0, 1, 2, 5])
def test_polygamma(order):
    z = [-31.3, -0.4, 1e-10, 0.3, 1, 9.9, 1e5]
    with mp.workdps(30):
        true = [float(mp.psi(order, each)) for each in z]
    assert gamma_numpy._polygamma(order, np.array(z)) == pytest.approx(true, rel=1e-13, abs=0)
    assert gamma_numpy._polygamma(order, 0.3) == pytest.approx(true[3], rel=1e-14)


def test_loggamma_at_its_poles():
    found = gamma_numpy._loggamma(np.array([-2, 0, 1e308, 0.5]))
    assert found == pytest.approx([np.inf, np.inf, np.inf, np.log(np.pi) / 2])
