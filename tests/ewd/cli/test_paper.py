import pytest


@pytest.mark.slow
def test_the_tables_and_figures(run, tmp_path):
    folder = tmp_path / "new" / "paper"
    result = run("paper", "--out", folder, "--json").json
    gaps = [fit["loglik"] - fit["printed"]["loglik"] for fit in result["fits"]]
    assert [k for k, gap in enumerate(gaps) if abs(gap) > 5e-5] == [5, 11]
    assert result["tests"][3]["statistic"] == pytest.approx(2 * (146.1823 - 141.3320), abs=2e-4)
    assert [test["p_value"] < 0.05 for test in result["tests"]] == [False] * 3 + [True] * 3
    assert [path.read_bytes()[1:4] for path in folder.glob("*.png")] == [b"PNG"] * 5
    assert "91.0128 91.0110" in " ".join((folder / "tables.txt").read_text().split())


def test_a_file_is_not_a_folder(run, tmp_path):
    (tmp_path / "taken").touch()
    outcome = run("paper", "--out", tmp_path / "taken")
    assert (outcome.code, "cannot make the folder" in outcome.err) == (2, True)
