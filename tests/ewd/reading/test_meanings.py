"""Columns that bear on the likelihood are used, asked about or refused; no others are."""

from pathlib import Path

import pytest

from ewd import InputError

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def fit(run, monkeypatch):
    monkeypatch.chdir(CASES)
    return lambda line: run(
        "fit", *line.split(), "--model", "weibull", "--interval", "none", "--json"
    )


@pytest.mark.parametrize(
    ("line", "offered", "remedy", "expected"),
    [  # The estimates are those of R's survreg, lifelines or SurPyval.
        ("number_column.csv", "--count none", "--count none", {"sigma": "26.607"}),
        ("entry_as_term.csv --formula entry", "--entry 1", "--entry 1", {"entry": "0.0150"}),
        ("entry_as_term.csv --formula entry", "--entry none", "--entry none", {"entry": "0.170"}),
        ("code_two.csv", "2=left", "--failure-code 2=left", {"beta": "1.1087"}),
        ("no_time_at_risk.csv", "--zeros drop", "--zeros drop", {"beta": "2.963"}),
        (
            "inspected_units.csv --inspected repeatedly --units 60",
            "--count 2",
            "--count 2",
            {"beta": "2.1912", "sigma": "506.82"},
        ),
    ],
)
def test_a_question_and_its_answer(fit, line, offered, remedy, expected):
    asked, result = fit(line), fit(f"{line} {remedy}").json
    assert (asked.code, offered in asked.err) == (2, True)
    estimates = result["params"] | result.get("coefficients", {})
    for name, printed in expected.items():
        assert f"{estimates[name]:.{len(printed.partition('.')[2])}f}" == printed


def test_the_rest_of_the_units_survived_the_last_inspection_even_if_it_found_none(fit, tmp_path):
    rows = "start,end,count\n0,100,2\n100,200,5\n200,300,0\n"
    (failures := tmp_path / "failures.csv").write_text(rows)
    (whole := tmp_path / "whole.csv").write_text(rows + "300,,13\n")
    assert fit(f"{failures} --units 20").json["loglik"] == fit(str(whole)).json["loglik"]
    assert "give all survivors rows in the file" in fit(f"{whole} --units 30").err


def test_units_inspected_once_do_not_say_when_the_rest_were(fit):
    assert fit("inspected_units.csv --count 2 --inspected once --units 60").code == 2


def test_only_rows_with_no_time_at_risk_are_dropped(read_text):
    data = read_text("entry,time,failed\n5,5,1\n6,6,0\n2,9,1\n", zeros="drop")
    assert (data.n, "no time at risk: 2, of which 1 failed" in data.source) == (1, True)
    with pytest.raises(InputError, match=r"line 3.*remove the row, or give --entry none"):
        read_text("entry,time\n5,5\n7,6\n2,9\n", zeros="drop")


def test_an_entry_that_names_the_groups_is_asked_about(read_text):
    with pytest.raises(InputError, match="--entry 1 if it is"):
        read_text("entry,time\n5,10\n5,20\n8,30\n", by="entry")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ((CASES / "right_truncated.csv").read_text(), {}),
        ((CASES / "right_truncated.csv").read_text(), {"time": "Hours", "status": "none"}),
        *[
            (f"time,{name}\n10,45\n20,45\n", options)
            for name in ["right_truncation", "rtrunc", "Truncation (right)", "truncated_at", "tr"]
            for options in [{}, {"entry": "none"}, {"entry": 2}, {"by": 2}]
        ],
        ("time,tl,tr\n10,2,45\n20,3,inf\n", {"entry": "tl"}),
        ("time,failed,tl,tr\n10,1,2,45\n20,0,3,50\n", {"entry": "tl"}),
        ("time,right truncated\n10,0\n20,1\n", {}),
        ("time,kind\n10,Right-truncated\n20,exact\n", {}),
    ],
)
def test_right_truncation_is_refused_by_name(read_text, content, options):
    with pytest.raises(InputError, match=r"marks right truncation.*add them as survivors"):
        read_text(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "units"),
    [
        ("time,failed,count\n10,1,1\n20,1,1\n45,0,2\n", {}, "10 20 45+ 45+"),  # the remedy
        ("time,right_truncation\n10,inf\n20,\n", {"entry": "none"}, "10 20"),
        ("time,failed,truncation time\n10,1,45\n45,0,45\n", {"entry": "none"}, "10 45+"),
        ("time,trunk\n10,45\n20,45\n", {}, "10 20"),
    ],
)
def test_what_is_no_right_truncation(read_text, spelled, content, options, units):
    assert spelled(read_text(content, **options)) == units


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


TIMES, FLAGS = [5, 9, 14, 22, 30, 41], [1, 1, 0, 1, 0, 1]
CODES, SKIPPING, SERIALS = [1, 3, 1, 2, 1, 2], [1, 1, 4, 1, 2, 9], range(11, 17)


@pytest.mark.parametrize(
    "content",
    [
        table("time,status,race", TIMES, FLAGS, CODES),
        table("time,status,tumours,size", TIMES, FLAGS, SKIPPING, SKIPPING),
        table("id,time,status,visits", SERIALS, TIMES, FLAGS, SKIPPING),
        table("id,start,stop,event,visits", SERIALS, [0] * 6, TIMES, FLAGS, SKIPPING),
        table("start,end,event,ward", TIMES, TIMES, FLAGS, CODES),
    ],
)
def test_small_whole_numbers_are_no_reason_to_ask(read_text, content):
    assert read_text(content).n == 6


@pytest.mark.parametrize(
    ("content", "counts"),
    [
        *[(table(f"id,time,{n}", SERIALS, TIMES, CODES), CODES) for n in ["n", "number", "units"]],
        (table("time,status,lamps", TIMES, FLAGS, SKIPPING), SKIPPING),
        (table("time,status,cases", TIMES, FLAGS, CODES), CODES),
    ],
)
def test_a_possible_count_is_still_asked_about(read_text, content, counts):
    with pytest.raises(InputError, match="--count 3 if it does"):
        read_text(content)
    assert (read_text(content, count=3).n, read_text(content, count="none").n) == (sum(counts), 6)


def test_a_plain_count_holds_beside_an_id(read_text):
    assert read_text(table("id,time,count", SERIALS, TIMES, CODES)).n == sum(CODES)
