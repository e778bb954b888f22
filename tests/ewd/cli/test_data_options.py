import csv
import io
import sys
from pathlib import Path

import pytest

INPUTS = Path(__file__).parents[1] / "reading" / "inputs"
EXPECTED = list(csv.DictReader((INPUTS / "expected.csv").read_text().splitlines()))
REFUSALS_SAY = {
    "ambiguous_flag.csv": ['0/1 under "censor" runs either way', "--failure-code"],
    "zero_time.csv": ["line 3", "failure at time 0", "(0, first inspection]"],
    "typing_slip.csv": ["line 3", '"54-12"', "is not a number"],
    "all_tied.csv": ["one time", "shape"],
    "last_fails.csv": ["largest time", "unbounded"],
    "no_failures.csv": ["no failures"],
    "two_candidates.csv": ['"age", "tenure"', "--time"],
    "uncalculated.xlsx": ["line 5", "never calculated", "open the workbook", "save it"],
}


@pytest.fixture
def fit(run, monkeypatch):
    monkeypatch.chdir(INPUTS)
    return lambda line: run("fit", *line.split(), "--model", "weibull")


def cases(outcome):
    rows = [row for row in EXPECTED if row["outcome"] == outcome]
    return pytest.mark.parametrize("case", rows, ids=lambda row: row["file"])


@cases("fitted")
def test_sample_is_fitted(fit, case):
    result = fit(f"{case['file']} {case['options']} --json").json
    assert (result["n"], result["failures"]) == (int(case["n"]), int(case["failures"]))
    assert result["loglik"] == pytest.approx(float(case["weibull_loglik"]), abs=1e-6)


@cases("refused")
def test_sample_is_refused(fit, case):
    outcome = fit(f"{case['file']} {case['options']}")
    assert (outcome.code, outcome.out) == (2, "")
    assert len(outcome.err.splitlines()) <= 2
    assert [words for words in REFUSALS_SAY[case["file"]] if words not in outcome.err] == []


def test_standard_input(fit, monkeypatch):
    content = (INPUTS / "unicode_text.txt").read_bytes()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert fit("- --json").json["loglik"] == pytest.approx(fit("clean.csv --json").json["loglik"])


@pytest.mark.parametrize(
    ("line", "n", "failures"),
    [
        ("--example ball-bearings", 23, 23),
        ("--example carbon-fibres --stop-after 90", 100, 90),
        ("--example motorettes", 40, 17),
        ("first_failures.txt --units 9", 9, 9),
        ("first_failures.txt --units 20 --stop-after 5", 20, 5),
        ("clean.csv --status none --units 1000000000000", 10**12, 15),
    ],
)
def test_censoring_options(fit, line, n, failures):
    result = fit(f"{line} --json").json
    assert (result["n"], result["failures"]) == (n, failures)


def test_the_result_says_how_the_file_was_read(fit):
    said = " ".join(fit("first_failures.txt --units 20").out.split())
    assert "Read first_failures.txt as 9 units, 9 failed" in said
    assert "a test of 20 units, stopped at failure 9" in said


def test_by_fits_each_group(fit, tmp_path):
    (tmp_path / "lots.csv").write_text("lot,time\nA,10\nB,40\nA,20\nB,55\nB,90\n")
    said = " ".join(fit(f"{tmp_path}/lots.csv --by lot").out.split())
    assert '"lot" is "A" as 2 units' in said
    assert '"lot" is "B" as 3 units' in said


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("", "either a FILE"),
        ("clean.csv --example ball-bearings", "either a FILE"),
        ("--example ball-bearings --failure-code 1", "--failure-code says how to read a FILE"),
        ("gone.csv", "gone.csv: cannot read it"),
        ("clean.csv --units 20", "these data are censored"),
        ("inspections.csv --stop-after 2", "these data are censored"),
        ("entry.csv --units 20", "late entry"),
        ("entry.csv --stop-after 2", "late entry"),
        ("first_failures.txt --units 8", "there are 9 failures"),
        (f"first_failures.txt --units {10**400}", "--units"),
        ("first_failures.txt --stop-after 10", "from 1 to 9"),
        ("censored_is_one.csv --by unit --units 20", "each group"),
    ],
    ids=lambda value: value[:40],
)
def test_options_that_do_not_fit(fit, line, says):
    outcome = fit(line)
    assert outcome.code == 2
    assert says in outcome.err
