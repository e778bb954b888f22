import numpy as np
import pytest

ARGUMENTS = ["info", "--alpha", 2, "--beta", 1.5, "--sigma", 3, "--p", 0.8]


def test_matrix_inverse_and_correlations(run):
    result = run(*ARGUMENTS, "--json").json
    inverse = np.linalg.inv(result["matrix"])
    assert result["matrix"][1][1] == pytest.approx(0.6346581494581550, rel=1e-12)
    assert result["inverse"] == pytest.approx(inverse)
    size = np.sqrt(inverse.diagonal())
    assert result["correlation"] == pytest.approx(inverse / size / size[:, None])
    assert "0.63465815" in run(*ARGUMENTS).out
