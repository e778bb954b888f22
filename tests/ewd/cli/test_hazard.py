import mpmath as mp
import pytest

from tests import oracle


@pytest.mark.parametrize(("alpha", "beta"), [(0.2, 2), (1e6, 0.001)])
def test_the_turning_point_is_printed_and_drawn(run, tmp_path, alpha, beta):
    picture = tmp_path / "hazard.svg"
    found = run("hazard", "--alpha", alpha, "--beta", beta, "--plot", picture, "--json").json
    with mp.workdps(60):
        around = [mp.mpf(found["turning_point"]) * (1 + k * mp.mpf(1e-13)) for k in (-1, 0, 1)]
        hazards = [oracle.functions(x, alpha, beta, 1)["hazard"] for x in around]
    assert hazards[1] == {"bathtub": min, "unimodal": max}[found["shape"]](hazards)
    assert "turning point" in picture.read_text(encoding="utf-8")


def test_a_border_has_no_turning_point(run):
    found = run("hazard", "--alpha", 0.8, "--beta", 1.25, "--json").json
    assert found == {"shape": "increasing", "turning_point": None, "turning_points": []}


def test_beside_a_border_it_warns(run):
    assert "border" in run("hazard", "--alpha", 0.5, "--beta", 1.000000001).err


def test_another_built_in_model(run):
    found = run("hazard", "--model", "loglogistic", "--beta", 3, "--at", "sigma=2", "--json").json
    assert found["turning_points"] == pytest.approx([2 * 2 ** (1 / 3)])


def test_with_no_values_it_searches(run):
    outcome = run("hazard", "--model", "weibull")
    assert [line.split()[0] for line in outcome.out.splitlines()[1:4]] == [
        "constant",
        "decreasing",
        "increasing",
    ]
    assert "a search and not a proof" in outcome.out
    (only,) = run("hazard", "--model", "lognormal", "--fix", "mu=1", "--json").json["shapes"]
    assert (only["shape"], only["at"]["mu"]) == ("unimodal", 1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--alpha 2", "beta is missing"),
        ("--model lognormal --at mu=0,sigma=1,k=2", "has no k"),
        ("--alpha 2 --beta 2 --at beta=3", "beta is given twice"),
        ("--model weibull --alpha 2 --beta 2", "holds it at 1"),
    ],
)
def test_values_must_suit_the_model(run, flags, cause):
    outcome = run("hazard", *flags.split())
    assert (outcome.code, cause in outcome.err) == (2, True)


@pytest.mark.slow
def test_a_typed_family_is_drawn(run, tmp_path):
    family = ["--sf", "exp(-exp(a*x - b/x))", "--at", "a=0.2,b=1"]
    found = run("hazard", *family, "--plot", tmp_path / "h.svg", "--json").json
    # h = (a + b / x^2) exp(a x - b / x) turns where (a x^2 + b)^2 = 2 b x.
    assert found["shape"] == "increasing-decreasing-increasing"
    for x in found["turning_points"]:
        assert (0.2 * x**2 + 1) ** 2 == pytest.approx(2 * x, rel=1e-10)
    assert "turning point" in (tmp_path / "h.svg").read_text(encoding="utf-8")
