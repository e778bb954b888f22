"""Rows that share an id."""

import io
import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ewd
from ewd.inference.bootstrap.resampling import experiment_like
from ewd.regression.wording import heading

CASES = Path(__file__).parent / "cases"
HEADER = "id,start,stop,event\n"
REPAIRED = "id,time,status\n1,98,1\n1,667,0\n2,326,1\n2,653,1\n2,667,0\n3,759,0\n"


def split_pumps():
    """The pumps of pumps.csv, most of them on two rows, which are shuffled."""
    serials = [1, 2, *np.repeat(range(3, 11), 2)]
    return pd.read_csv(CASES / "pumps_split.csv").assign(serial=serials).sample(18, random_state=0)


def spells(data):
    entry = np.zeros(len(data.lower)) if data.entry is None else data.entry
    return sorted(zip(entry, data.lower, data.upper, data.counts, strict=True))


def test_a_split_history_is_the_whole_one():
    split, whole = ewd.read(split_pumps()), ewd.read(CASES / "pumps.csv")
    assert (split.n, spells(split)) == (10, spells(whole))
    assert "as 10 units, 7 failed" in split.source
    assert 'units named by "serial"' in split.source


def test_the_forecast_is_for_the_units_still_running(run, tmp_path):
    split_pumps().rename(columns={"serial": "tag"}).to_csv(tmp_path / "tags.csv", index=False)
    line = ["fit", tmp_path / "tags.csv", "--model", "weibull", "--forecast", 10]
    asked = run(*line)
    assert (asked.code, "give --id with the column" in asked.err) == (2, True)
    assert (
        "Of the 3 units still running, if all stay in service, 1.04"
        in run(*line, "--id", "tag").out
    )
    assert "Of the 11 units still running" in run(*line, "--id", "none").out


def test_rows_that_chain_are_noted_but_a_chance_match_only_stops_a_forecast(read_text):
    assert "Each row counts as a unit, but 8 row(s)" in ewd.read(CASES / "pumps_split.csv").source
    rows = (CASES / "pumps.csv").read_text().replace("33,41", "30,41").splitlines()
    data = read_text("\n".join(rows))
    assert "--id" not in data.source
    with pytest.raises(ewd.InputError, match=r"1 row.*--id none"):
        ewd.fit(data, "weibull").forecast(10)
    numbered = read_text("\n".join(f"{row},{i or 'id'}" for i, row in enumerate(rows)))
    assert ewd.fit(numbered, "weibull").forecast(10).high <= 3


@pytest.mark.parametrize(
    "name",
    ["id", "ID", "Serial No.", "S/N", "unit", "UnitID", "pump_id", "patient", "subject", "system"],
)
def test_names_of_an_id(read_text, name):
    data = read_text(f"{name},start,stop,event\n7,0,5,0\n8,0,6,0\n7,5,9,1\n")
    assert (data.n, data.entry) == (2, None)


@pytest.mark.parametrize("name", ["lot id", "supplier_id", "test id", "part number", "grid"])
def test_other_names_are_no_id(read_text, name):
    assert read_text(f"{name},start,stop,event\nA,0,5,0\nB,0,6,0\nC,0,7,1\nA,5,9,1\n").n == 4


def test_a_unit_of_measurement_is_no_id(read_text):
    assert "Warning" not in read_text("strength,unit\n10,MPa\n20,MPa\n").source


def test_row_numbers_give_way_to_an_id_that_repeats(read_text):
    assert read_text("id,serial,start,stop,event\n1,A,0,5,0\n2,A,5,9,1\n3,B,0,4,0\n").n == 2


@pytest.mark.parametrize("filler", [0, 250])
def test_ids_are_text_in_a_file_of_any_length(read_text, filler):
    rows = ["1.1,0,5,0", "1.10,5,9,1", "12345678901234567,0,5,0", "12345678901234568,5,9,1"]
    rows += ["3,0,5,0", "3,5,9,1", *(f"{100 + i},0,7,1" for i in range(filler))]
    assert read_text(HEADER + "\n".join(rows)).n == 5 + filler


def test_a_history_may_have_counts_rounding_and_an_unseen_failure(read_text):
    text = "id,entry,time,status,count\nA,0,0.3,S,4\nA,0.30000000000000004,2,left censored,4\n"
    data = read_text(text)
    assert (data.n, spells(data)) == (4, [(0, 0.30000000000000004, 2, 4)])


def test_blank_ids_join_nothing_and_stop_a_forecast(read_text):
    text = HEADER + "A,0,5,0\n?,5,9,1\nB,0,4,1\nC,0,8,1\nD,0,3,0\n?,3,7,0\n"
    with pytest.raises(ewd.InputError, match='blank under "id"; fill them in'):
        ewd.fit(read_text(text), "weibull").forecast(1)
    filled = read_text(text.replace("?", "A", 1).replace("?", "D"))
    assert (read_text(text).n, filled.n, ewd.fit(filled, "weibull").forecast(1).low) == (6, 4, 0)


GAPS = HEADER + "A,0,5,0\nA,8,12,1\nB,0,4,1\nC,0,9,1\nD,0,2,0\nD,3,6,0\nE,0,14,0\nF,0,7,1\n"


def test_a_unit_with_a_gap_counts_once(read_text):
    data = pickle.loads(pickle.dumps(read_text(GAPS)))
    assert (data.n, len(data.lower)) == (6, 8)
    (score,) = ewd.compare(data, resamples=0, models=["weibull"]).to_dict()["models"]
    assert score["bic"] == pytest.approx(-2 * score["loglik"] + 2 * math.log(6))
    assert score["aicc"] == pytest.approx(-2 * score["loglik"] + 4 + 12 / 3)
    # Within so long a time, every unit still running fails.
    assert ewd.fit(data, "exponential").forecast(1e9).estimate == pytest.approx(2)


def test_a_resampled_unit_does_not_return_from_a_gap_once_failed(read_text):
    data = read_text("id,start,stop,event,count\nA,0,1,0,4000\nA,2,3,0,4000\n")
    law = ewd.ExponentiatedWeibull(1, 1, 1)
    drawn = experiment_like(data)(law, np.random.default_rng(0))
    assert drawn.n == 4000
    assert drawn.failures / 4000 == pytest.approx(1 - math.exp(-2), abs=0.02)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (REPAIRED, '1 of the 3 units under "id" fail more than once'),
        (HEADER + "1,0,5,1\n1,5,9,1\n1,9,12,0\n2,0,4,0\n", "1 of the 2 .* fail more than once"),
        (HEADER + "1,0,5,1\n1,5,9,0\n", "follow a failure"),
        (HEADER + "1,0,5,0\n1,4,9,1\n1,9,9.5,0\n", "overlap"),
        ("id,time,status\n1,0,0\n1,0,0\n2,5,1\n", "overlap"),
    ],
)
def test_several_lives_under_one_id_are_fitted_with_a_warning(read_text, content, says):
    with pytest.warns(ewd.DataWarning, match=f"{says}.*Repairs are not modelled.*--id none"):
        data = read_text(content)
    parts = read_text(content, id="none")
    assert (data.n, spells(data)) == (content.count("\n") - 1, spells(parts))
    assert ("Warning" in data.source, "Warning" in parts.source) == (True, False)


def test_readings_of_one_life_need_only_the_last(read_text, spelled):
    with pytest.warns(ewd.DataWarning, match="keep only the one that ends it"):
        read_text("id,time,status\nA,100,0\nA,200,1\nB,200,0\n")
    assert spelled(read_text("id,time,status\nA,200,1\nB,200,0\n")) == "200 200+"


def test_the_warning_comes_before_the_estimates_or_on_standard_error(run, tmp_path):
    (file := tmp_path / "valves.csv").write_text(REPAIRED)
    fitted = run("fit", file, "--model", "weibull", "--interval", "none")
    assert (fitted.code, fitted.err) == (0, "")
    assert fitted.out.index("Warning") < fitted.out.index("estimate")
    table = run("compare", file, "--models", "weibull", "--resamples", 0, "--csv", "-")
    assert "Repairs are not modelled" in table.err


def test_a_step_stress_test_says_what_is_not_modelled():
    with pytest.warns(ewd.DataWarning, match="volts.*only on the present stress.*not accumulate"):
        fit = ewd.regress(CASES / "step_stress.csv", "log(volts)", "weibull")
    by_row = ewd.regress(CASES / "step_stress.csv", "log(volts)", "weibull", id="none")
    assert (fit.data.n, by_row.data.n) == (300, 864)
    assert fit.coefficients == pytest.approx(by_row.coefficients)
    assert fit.coefficients["log(volts)"] == pytest.approx(-0.65, abs=0.005)
    assert "300 failed, no censoring" in heading(fit._inner)[0]
    assert "step-stress" in fit.data.source


def test_a_term_that_is_constant_within_units_is_no_step():
    whole = pd.read_csv(CASES / "pumps.csv").assign(load=np.arange(1, 11) % 3)
    split = split_pumps().assign(load=lambda frame: frame.serial % 3)
    fit, expected = (ewd.regress(each, "load", "weibull") for each in (split, whole))
    assert (fit.data.n, spells(fit.data)) == (10, spells(expected.data))
    assert fit.coefficients == pytest.approx(expected.coefficients)


def test_the_id_may_also_be_a_term_or_name_the_groups(read_text):
    text = HEADER + "A,0,5,0\nA,5,9,1\nB,0,4,1\n"
    assert [data.n for data in read_text(text, id="id", by="id").values()] == [1, 1]
    fit = ewd.regress(io.StringIO(text), "id", "exponential", id=1)
    assert fit.coefficients["id[T.B]"] == pytest.approx(math.log(4 / 9))


def test_units_that_move_between_groups_cannot_be_forecast(read_text):
    text = "id,start,stop,event,kv\nA,0,5,0,1\nA,5,9,1,2\nB,0,4,1,1\nC,0,8,1,1\nD,0,9,0,1\n"
    with pytest.warns(ewd.DataWarning, match="step-stress"):
        groups = read_text(text, by="kv")
    with pytest.raises(ewd.InputError, match='one value of "kv" to another; forecast without it'):
        ewd.fit(groups["1"], "exponential").forecast(1e9)
    assert ewd.fit(read_text(text), "exponential").forecast(1e9).estimate == pytest.approx(1)
