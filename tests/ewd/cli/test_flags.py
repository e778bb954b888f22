"""Each flag is obeyed or refused, and no output replaces an input."""

import contextlib
import io
import os
import sys
from pathlib import Path

import pytest

import ewd
from ewd.cli import main, options

CASES = Path(__file__).parents[1] / "reading" / "cases"
DATA = "time\n10\n25\n31\n47\n"
COMPARE = ["compare", "--models", "weibull", "--resamples", "0"]
STUDY = ["simulate", "--alpha", "2", "--beta", "2", "--n", "20", "--samples", "10"]


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (file := Path("mine.csv")).write_text(DATA)
    return file


@pytest.mark.skipif(os.name != "posix", reason="needs links")
@pytest.mark.parametrize("option", ["--csv", "--latex"])
@pytest.mark.parametrize("name", ["mine.csv", "gone/../mine.csv", "soft", "hard", "here/mine.csv"])
def test_the_data_are_not_overwritten_under_any_name(run, mine, monkeypatch, option, name):
    Path("soft").symlink_to(mine)
    Path("hard").hardlink_to(mine)
    Path("here").symlink_to(".")
    monkeypatch.setattr(ewd, "compare", pytest.fail)  # it is refused before the work
    for source, target in [("mine.csv", name), ("soft", "mine.csv")]:
        outcome = run(*COMPARE, source, option, target)
        assert (outcome.code, "would overwrite an input" in outcome.err) == (2, True)
    assert mine.read_text() == DATA


def test_nor_when_they_come_on_standard_input(run, mine, monkeypatch):
    with mine.open() as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        assert "would overwrite an input" in run(*COMPARE, "-", "--csv", mine).err
    assert mine.read_text() == DATA


def test_nor_by_a_report(run, mine):
    page = mine.rename("data.html")
    assert "would overwrite an input" in run("report", page, "-o", page).err
    assert page.read_text() == DATA


def test_another_file_is_written_and_an_input_is_one_only_for_its_command(run, mine):
    assert run(*COMPARE, mine, "--csv", "other.csv").code == 0
    assert run(*COMPARE, "--example", "ball-bearings", "--csv", mine).code == 0
    assert "Weibull" in mine.read_text()


@pytest.mark.parametrize(
    "line",
    [
        [*COMPARE, "mine.csv", "--csv", "-", "--json"],
        [*COMPARE, "mine.csv", "--latex", "-", "--json"],
        [*COMPARE, "mine.csv", "--csv", "-", "--latex", "-"],
        [*COMPARE, "mine.csv", "--csv", "out", "--latex", "gone/../out"],
        [*STUDY, "--csv", "-", "--json"],
    ],
)
def test_two_outputs_cannot_share_a_place(run, mine, line):
    outcome = run(*line)
    assert (outcome.code, outcome.out, "a file of its own" in outcome.err) == (2, "", True)


def test_each_output_with_a_place_of_its_own_is_given(run, mine):
    assert run(*COMPARE, mine, "--csv", "a.csv", "--latex", "a.tex", "--json").json["n"] == 4
    assert run(*COMPARE, mine, "--csv", "-", "--latex", "b.tex").out == Path("a.csv").read_text()
    assert Path("a.tex").read_text() == Path("b.tex").read_text() != ""


@pytest.mark.parametrize(
    "flag", ["--level 7", "--side up", "--jobs 0", "--seed -1", "--resamples -1"]
)
def test_a_senseless_value_is_refused_even_where_it_has_no_use(run, mine, flag):
    for command in [["fit", mine], STUDY]:
        outcome = run(*command, "--interval", "none", *flag.split())
        assert (outcome.code, flag.split()[0][2:] in outcome.err) == (2, True)


@pytest.mark.parametrize("bug", [KeyError, EOFError])
def test_a_bug_is_no_refutation(run, monkeypatch, bug):
    def simulate(*_, **__):
        raise bug("slip")

    monkeypatch.setattr(ewd, "simulate", simulate)
    outcome = run(*STUDY)
    assert outcome.code == 4
    assert all(words in outcome.err for words in ["a bug in ewd", "Traceback", bug.__name__])


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_streams_that_are_plain_text(monkeypatch, flags):
    monkeypatch.setattr(sys, "stdin", io.StringIO(DATA))
    with contextlib.redirect_stdout(io.StringIO()) as out, pytest.raises(SystemExit) as stop:
        main(["fit", "-", "--model", "exponential", "--interval", "none", *flags])
    assert (stop.value.code, "28.2" in out.getvalue()) == (0, True)


def test_a_closed_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    assert "standard input is closed" in run("fit", "-").err


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("k=3, s=2", {"k": "3", "s": "2"}),
        ('arrhenius(t, unit="K")=0.7,beta=2', {'arrhenius(t, unit="K")': "0.7", "beta": "2"}),
        ("C(lot)[T.a,b]=1", {"C(lot)[T.a,b]": "1"}),
        ("C(lot, ')=,')[T.(0,5]]=1", {"C(lot, ')=,')[T.(0,5]]": "1"}),
        ("`a,b=c`=1", {"`a,b=c`": "1"}),
        ("a=O'Brien,b=D'Arcy,c=<=5", {"a": "O'Brien", "b": "D'Arcy", "c": "<=5"}),
    ],
)
def test_assignments_are_split_outside_brackets_and_quotes(given, expected):
    assert options.assignments([given], "--fix") == expected


def test_a_label_of_use_may_hold_a_comma(run):
    file, labels = CASES / "comma_label.csv", ["Acme, Inc.", "<=5 mm", "Acme, Inc."]
    uses = ["--use", "lot=Acme, Inc.,lot=<=5 mm", "--use", "`lot`='Acme, Inc.'"]
    line = ["fit", file, "--model", "exponential", "--interval", "wald", "--formula", "lot", *uses]
    found = run(*line, "--json").json["use"]
    groups = ewd.read(file, by="lot")
    assert [use["condition"] for use in found] == [{"lot": label} for label in labels]
    assert [use["mean"]["estimate"] for use in found] == pytest.approx(
        [groups[label].lower.sum() / groups[label].failures for label in labels]
    )
