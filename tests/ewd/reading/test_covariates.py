import io

import pytest

import ewd
from ewd.reading.reader import read_with_covariates


def read(text, *names, **options):
    return read_with_covariates(io.StringIO(text), names, **options)


def test_numbers_follow_the_decimal_mark_and_words_stay_words():
    text = "Load (kN);hours;coating\n1,5;10;none\n\n1.200;20;zinc\n"
    data, found = read(text, "Load (kN)", "coating")
    assert found["Load (kN)"].values.tolist() == [1.5, 1200]
    assert found["coating"].values.tolist() == ["none", "zinc"]
    assert found["coating"].lines.tolist() == [2, 4]
    assert "not used" not in data.source


def test_a_covariate_is_no_candidate_for_another_role():
    names = ["age", "flag", "n", "entry"]
    text = "age,x,flag,n,entry\n50,10,1,1,3\n60,20,0,1,4\n70,30,0,2,9\n"
    data, _ = read(text, *names, entry="none")
    assert (data.lower.tolist(), data.n, data.failures, data.entry) == ([10, 20, 30], 3, 3, None)


def test_a_row_of_two_lifetimes_gives_its_value_to_both():
    data, found = read("failures,survivors,kv\n10,15,1\n20,,2\n", "kv")
    rows = zip(data.lower, found["kv"].values, found["kv"].lines, strict=True)
    assert sorted(rows) == [(10, 1, 2), (15, 1, 2), (20, 2, 3)]


@pytest.mark.parametrize("gap", ["", "\n"])
def test_lines_of_a_long_file(gap):
    _, found = read("time,kv\n" + "10,1\n" * 300 + gap + "20,2\n", "kv")
    assert found["kv"].lines[[0, -1]].tolist() == [2, 302 + len(gap)]


@pytest.mark.parametrize(
    ("good", "bad"), [("5", ""), ("5", "NA"), ("5", "hot"), ("5", "inf"), ("A", ""), ("A", "n/a")]
)
def test_a_blank_is_refused_or_dropped(good, bad):
    text = f"time,x\n10,{good}\n20,{bad}\n30,{good}\n"
    with pytest.raises(ewd.InputError, match=r"line 3.*--drop-blank"):
        read(text, "x")
    data, found = read(text, "x", drop_blank=True)
    assert (data.lower.tolist(), found["x"].lines.tolist()) == ([10, 30], [2, 4])
    assert "stray covariate: 1" in data.source


def test_an_unknown_name_lists_the_columns():
    with pytest.raises(ewd.InputError, match='no column "volts"; choose from "time", "kv"'):
        read("time,kv\n10,1\n", "volts")


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frames_types_say_what_is_a_category(library):
    columns = {"time": [10, 20], "code": ["1", "2"], "new": [True, False], "kv": [1, 2]}
    frame = pytest.importorskip(library).DataFrame(columns)
    if library == "pandas":
        frame = frame.assign(lot=frame["kv"].astype("category"))
    else:
        frame = frame.with_columns(lot=frame["code"].cast(pytest.importorskip(library).Categorical))
    _, found = read_with_covariates(frame, ["code", "new", "kv", "lot"])
    values = [each.values.tolist() for each in found.values()]
    assert values == [["1", "2"], ["True", "False"], [1, 2], ["1", "2"]]


def test_the_motorettes():
    data, found = read_with_covariates(ewd.datasets.motorettes(), ["temp_c"])
    assert (data.n, data.failures) == (40, 17)
    assert found["temp_c"].values.tolist() == [150] * 10 + [170] * 10 + [190] * 10 + [220] * 10
    assert '"temp_c", give --formula or --by' in ewd.read(ewd.datasets.motorettes()).source
    assert "--formula" not in data.source
