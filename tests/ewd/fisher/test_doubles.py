import numpy as np
import pytest

import ewd
from tests import reference


@pytest.mark.parametrize("row", reference.rows("information"), ids=lambda row: row["alpha"])
def test_reference_values(row):
    matrix = ewd.information(*(float(row[name]) for name in ("alpha", "beta", "sigma", "p")))
    expected = np.array([[float(row[f"I{min(i, j)}{max(i, j)}"]) for j in "123"] for i in "123"])
    size = np.sqrt(expected.diagonal())
    assert abs((matrix - expected) / size / size[:, None]).max() < 1e-12


def test_broadcasts():
    matrices = ewd.information(1, [[1], [2]], 4, p=[0.25, 0.5, 1])
    assert matrices[..., 2, 2] == pytest.approx(np.outer([1 / 16, 4 / 16], [0.25, 0.5, 1]))


@pytest.mark.parametrize(
    ("name", "value"), [("p", 0), ("p", 1.5), ("alpha", -1), ("sigma", np.inf)]
)
def test_impossible_arguments_are_named(name, value):
    with pytest.raises(ewd.InputError, match=f"{name} is"):
        ewd.information(**{"alpha": 1, "beta": 1, "sigma": 1, name: value})


def test_entries_beyond_doubles_raise():
    with pytest.raises(ewd.ConvergenceError):
        ewd.information(1, 1, 1e-200)
