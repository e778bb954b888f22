"""Numerical hazard shapes, against theorems and closed forms."""

import numpy as np
import pytest
from scipy import optimize, stats

import ewd
from ewd.families.choice import chosen, life_at
from ewd.families.hazard.survey import survey
from ewd.families.member import Member

pytestmark = pytest.mark.slow
MONOTONE = {"constant", "increasing", "decreasing"}


def turning(model, **values):
    life = life_at(chosen(model), values)
    return life.hazard_shape(), life.hazard_turning_point()


@pytest.mark.parametrize(
    ("model", "fixed", "shapes"),
    [
        ("gamma", {"scale": 1}, MONOTONE),
        ("gengamma", {"s": 1}, {*MONOTONE, "bathtub", "unimodal"}),
        ("inverse-gaussian", {"mean": 0.1}, {"unimodal"}),
        ("burr12", {"s": 1}, {"decreasing", "unimodal"}),
        ("gompertz", {}, {"increasing"}),
        ("modified-weibull", {"a": 1}, {"bathtub", "increasing"}),
    ],
)
def test_the_search_finds_the_known_shapes_and_no_other(model, fixed, shapes):
    found = survey(chosen(model, fixed))
    assert (set(found.examples), found.undecided) == (shapes, 0)


def test_turning_points_with_closed_forms():
    peak, trough = 700 * 2 ** (1 / 3), (0.25**0.5 - 0.25) / 0.01
    assert turning("burr12", c=3, k=2, s=700) == ("unimodal", pytest.approx(peak, rel=1e-10))
    found = turning("modified-weibull", a=0.1, b=0.25, **{"lambda": 0.01})
    assert found == ("bathtub", pytest.approx(trough, rel=1e-10))
    assert turning("gompertz", a=1, b=2) == ("increasing", None)


def test_a_typed_lognormal_peaks_where_the_normal_hazard_is_z_plus_sigma():
    family = ewd.Family(sf="erfc(log(x/m)/(s*sqrt(2)))/2")
    z = optimize.brentq(lambda z: stats.norm.pdf(z) / stats.norm.sf(z) - z - 0.1, 0, 20)
    assert turning(family, m=5, s=0.1) == ("unimodal", pytest.approx(5 * np.exp(0.1 * z)))


def test_the_four_regions_of_the_exponentiated_weibull_and_their_borders():
    model = chosen("exponentiated(weibull)")
    for a in (0.2, 0.5, 1, 2, 4):
        for beta in (0.5, 1, 2):
            life = life_at(model, {"a": a, "beta": beta, "sigma": 30})
            known = ewd.ExponentiatedWeibull(a, beta, 30)
            assert life.hazard_shape() == known.hazard_shape()
            assert life.hazard_turning_point() == pytest.approx(known.hazard_turning_point())


def test_noise_in_a_far_tail_is_no_turn(monkeypatch):
    clean = Member.in_doubles

    def noisy(member, name, x):
        return clean(member, name, x) + (name == "log_hazard") * (x > 1e9) * 1e-3 * np.sin(x)

    monkeypatch.setattr(Member, "in_doubles", noisy)
    assert turning("gamma", shape=2, scale=1) == ("increasing", None)
    assert turning("gamma", shape=1, scale=1) == ("constant", None)


def test_a_regression_stretches_the_turning_point():
    fitted = ewd.regress(ewd.datasets.motorettes(), "arrhenius(temp_c)", "burr12", {"k": 1})
    life = fitted.at(temp_c=150).distribution
    around = life.hazard(life.hazard_turning_point() * np.array([0.999, 1, 1.001]))
    assert around.argmax() == 1
