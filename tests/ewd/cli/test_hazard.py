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
    assert found == {"shape": "increasing", "turning_point": None}


def test_beside_a_border_it_warns(run):
    assert "border" in run("hazard", "--alpha", 0.5, "--beta", 1.000000001).err
