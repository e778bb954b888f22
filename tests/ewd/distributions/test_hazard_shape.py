import mpmath as mp
import pytest

import ewd
from tests import oracle


@pytest.mark.parametrize(
    ("alpha", "beta", "shape"),
    [
        (1, 1, "constant"),
        (2, 2, "increasing"),
        (0.5, 2, "increasing"),
        (0.1, 10, "increasing"),
        (1 / 3, 3, "increasing"),
        (1e-11, 1e11, "increasing"),
        (2, 1, "increasing"),
        (0.5, 1, "decreasing"),
        (2, 0.5, "decreasing"),
        (0.5, 0.5, "decreasing"),
    ],
)
def test_monotone_hazards_include_the_borders(alpha, beta, shape):
    life = ewd.ExponentiatedWeibull(alpha, beta, 3)
    assert (life.hazard_shape(), life.hazard_turning_point()) == (shape, None)


@pytest.mark.parametrize(
    ("alpha", "beta", "shape"),
    [
        (4, 0.5, "unimodal"),
        (3, 1 - 1e-15, "unimodal"),
        (2 + 1e-15, 0.5, "unimodal"),
        (1e6, 0.001, "unimodal"),  # far beyond doubles
        (101, 0.01, "unimodal"),  # and below them
        (0.2, 2, "bathtub"),
        (0.5, 1 + 1e-15, "bathtub"),
        (0.25 - 1e-16, 4, "bathtub"),
        (1e-3, 900, "bathtub"),
    ],
)
def test_the_turning_point_is_the_hazards_extreme(alpha, beta, shape):
    life = ewd.ExponentiatedWeibull(alpha, beta, 3)
    assert life.hazard_shape() == shape
    with mp.workdps(120):
        x = mp.mpf(life.hazard_turning_point())
        around = [x * (1 + step * mp.mpf(1e-13)) for step in (-1, 0, 1)]
        before, at, after = (oracle.functions(t, alpha, beta, 3)["hazard"] for t in around)
        assert at > max(before, after) if shape == "unimodal" else at < min(before, after)


def test_the_limits_shapes():
    assert ewd.PowerFunction([0.5, 1], 2).hazard_shape().tolist() == ["bathtub", "increasing"]
    assert ewd.PowerFunction(0.25, 2).hazard_turning_point() == pytest.approx(2 * 0.75**4, 1e-14)
    t = (ewd.Frechet(3, 2).hazard_turning_point() / 2) ** -3
    assert t / -mp.expm1(-t) == pytest.approx(4 / 3, rel=1e-13)
