"""A user's names and labels reach the fit as they were written."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ewd

CASES = Path(__file__).parents[1] / "reading" / "cases"
RNG = np.random.default_rng(0)
TIMES, A, B = RNG.uniform(1, 9, (3, 12))


def exponential_effects(frame, levels):
    """In closed form: the ratios of total time to failures, against the first level."""
    totals = frame.astype({"time": float, "status": int}).groupby("lot")[["time", "status"]].sum()
    means = np.log(totals.time / totals.status)
    return [means[level] - means[levels[0]] for level in levels[1:]]


def effects(fit):
    return dict(list(fit.coefficients.items())[1:])


def with_labels(labels, repeats=2):
    rows = [f"{3 + i % 7 + i % len(labels)};1;{label}" for i, label in enumerate(labels * repeats)]
    return "\n".join(["time;status;lot", *rows])


@pytest.mark.parametrize(
    ("file", "levels"),
    [
        ("versions.csv", ["1.1", "1.10", "1.2"]),
        ("long_labels.csv", ["202401150001", "202401150002", "202401150003"]),
        ("sodium.csv", ["K", "Li", "Na"]),
        ("grades.csv", ["1", "2", "3", "3A"]),
    ],
)
@pytest.mark.parametrize("copies", [1, 8])  # a long file is loaded in bulk
def test_each_label_is_its_own_level(file, levels, copies):
    frame = pd.concat([pd.read_csv(CASES / file, dtype=str)] * copies)
    fit = ewd.regress(io.StringIO(frame.to_csv(index=False)), "C(lot)", "exponential")
    expected = exponential_effects(frame, levels)
    assert list(effects(fit)) == [f"C(lot)[T.{level}]" for level in levels[1:]]
    assert list(effects(fit).values()) == pytest.approx(expected)
    last, first = (fit.at(lot=levels[i]).distribution.sigma for i in (-1, 0))
    assert np.log(last / first) == pytest.approx(expected[-1])


@pytest.mark.parametrize(
    ("labels", "others"),
    [
        (["007", "07", "7"], ["07", "7"]),
        (["10", "02", "9"], ["9", "10"]),
        (["1.2", "1.10"], ["1.2"]),
        (["1E3", "1000"], ["1E3"]),
        (["12345678901234567890", "12345678901234567891"], ["12345678901234567891"]),
        (["100.0", "20.0"], ["100"]),
        (["2.25", "2.50"], ["2.5"]),
    ],
)
def test_labels_are_numbers_only_if_nothing_is_lost(labels, others):
    fit = ewd.regress(io.StringIO(with_labels(labels)), "C(lot)", "exponential")
    assert list(effects(fit)) == [f"C(lot)[T.{label}]" for label in others]


def test_labels_do_not_settle_the_decimal_mark():
    text = "time;lot\n1,5;1.1\n2,5;1.10\n"
    assert ewd.regress(io.StringIO(text), "C(lot)", "exponential").data.lower.tolist() == [1.5, 2.5]


def test_a_number_picks_a_label_only_if_there_is_no_doubt():
    file = CASES / "versions.csv"
    with pytest.raises(ewd.InputError, match=r"'1\.1' or '1\.10'; give it as text"):
        ewd.regress(file, "C(lot, 1.10)", "exponential")
    fit = ewd.regress(file, "C(lot, '1.10')", "exponential")
    assert [name.partition("[")[2] for name in effects(fit)] == ["T.1.1]", "T.1.2]"]
    assert fit.at(lot=1.2).condition == {"lot": "1.2"}
    with pytest.raises(ewd.InputError, match="give it as text"):
        fit.at(lot=1.1)
    with pytest.raises(ewd.InputError, match=r"no lot '1\.20'"):
        fit.at(lot="1.20")


def test_labels_among_numbers_are_pointed_to_c():
    with pytest.raises(ewd.InputError, match=r'"3A".*put the name in C\(\)'):
        ewd.regress(CASES / "grades.csv", "lot", "exponential")


def test_coefficients_never_share_a_name():
    frame = pd.DataFrame({"time": TIMES, "g": ["a", "b"] * 6, "g[T.b]": A})
    with pytest.raises(ewd.InputError, match="two coefficients would be called"):
        ewd.regress(frame, "g + `g[T.b]`", "exponential")
    assert len(effects(ewd.regress(frame.replace("b", "c"), "g + `g[T.b]`", "exponential"))) == 2


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frames_order_of_categories_is_kept(library):
    order, columns = (
        ["low", "unused", "mid", "high"],
        {"time": TIMES, "lot": ["high", "low", "mid"] * 4},
    )
    frame = pd.DataFrame(columns).assign(status=1)
    expected = exponential_effects(frame, ["low", "mid", "high"])
    if library == "pandas":
        frame["lot"] = pd.Categorical(frame.lot, order)
    else:
        polars = pytest.importorskip("polars")
        frame = polars.DataFrame(columns, schema_overrides={"lot": polars.Enum(order)})
    found = effects(ewd.regress(frame, "lot", "exponential"))
    assert list(found) == ["lot[T.mid]", "lot[T.high]"]
    assert list(found.values()) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("names", "formula", "term"),
    [
        (["V+", "V-"], "I(`V+` * `V-`)", A * B),
        (["t", "q"], "sqrt(`t`)", np.sqrt(A)),
        (["yield", "lambda"], "I(log(`yield`) * lambda)", np.log(A) * B),
        (["load max ref", "load max"], "I(`load max ref` / `load max`)", A / B),
        (["ph.ecog", "log"], "log(ph.ecog / log)", np.log(A / B)),
        (["_1_", "_0_"], "I(_1_ / _0_)", A / B),
        (["x\u00b2", "x2"], "I(x\u00b2 / x2)", A / B),
        (['5" pipe', "it's a^b\\"], "I(`5\" pipe` / `it's a^b\\`)", A / B),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_name_is_never_rewritten(names, formula, term):
    frame = pd.DataFrame({"time": TIMES, names[0]: A, names[1]: B})
    slope = np.polyfit(term, np.log(TIMES), 1)[0]
    assert effects(ewd.regress(frame, formula, "lognormal")) == {formula: pytest.approx(slope)}


@pytest.mark.parametrize("label", ["a)", "x^2", "`b`", "O'Brien", "a\\b", "-40"])
def test_any_label_can_be_the_reference(label):
    frame = pd.DataFrame({"time": TIMES, "lot": [label, "!"] * 6})
    (name,) = effects(ewd.regress(frame, f'C(lot, "{label}")', "exponential"))
    assert name.endswith("[T.!]")


def test_a_reference_is_a_label_or_a_number():
    frame = pd.DataFrame({"time": TIMES, "temp": [-55, -40] * 6})
    assert list(effects(ewd.regress(frame, "C(temp, -40)", "weibull"))) == ["C(temp, -40)[T.-55]"]
    for reference in ["...", "None", "1j", "9" * 400, "[1]"]:
        with pytest.raises(ewd.InputError, match="takes only reference"):
            ewd.regress(frame, f"C(temp, {reference})", "weibull")


def test_a_product_of_many_categories_is_too_large():
    frame = pd.DataFrame({"time": TIMES} | {f"g{i}": ["a", "b"] * 6 for i in range(64)})
    with pytest.raises(ewd.InputError, match="over 200 coefficients"):
        ewd.regress(frame, ":".join(frame.columns[1:]), "weibull")


@pytest.mark.parametrize("slip", ["ACME", "Acme.", "Ac me", "Acme\u200b", "\uff21cme"])
def test_labels_that_look_alike_stay_apart_with_a_warning(slip):
    text = with_labels(["Acme", slip, "Best"])
    for reading in [{"by": "lot"}, {"id": "lot"}]:
        with pytest.warns(ewd.DataWarning) as caught:
            ewd.read(io.StringIO(text), **reading)
        assert "taken as different labels" in str(caught[0].message)
    with pytest.warns(ewd.DataWarning, match="write them alike"):
        assert len(effects(ewd.regress(io.StringIO(text), "lot", "exponential"))) == 2
    mended = io.StringIO(text.replace(slip, "Acme"))
    assert list(effects(ewd.regress(mended, "lot", "exponential"))) == ["lot[T.Best]"]


def test_an_accent_is_the_same_however_it_is_coded():
    text = with_labels(["A", "Caf\u00e9", "Cafe\u0301"])
    fit = ewd.regress(io.StringIO(text), "lot", "exponential")
    assert list(effects(fit)) == ["lot[T.Caf\u00e9]"]
    assert fit.at(lot="Cafe\u0301").condition == {"lot": "Caf\u00e9"}


def test_garbled_labels_ask_for_the_code_page():
    content = with_labels(["A", "Жизнь"]).encode("cp1251")
    with pytest.warns(ewd.DataWarning, match="garbled; give --encoding"):
        ewd.regress(io.BytesIO(content), "lot", "exponential")
    fit = ewd.regress(io.BytesIO(content), "lot", "exponential", encoding="cp1251")
    assert list(effects(fit)) == ["lot[T.Жизнь]"]


def test_one_stray_byte_garbles_a_file_that_is_otherwise_utf_8():
    text = with_labels(["A", "Café"])
    with pytest.warns(ewd.DataWarning, match="save all of it as UTF-8"):
        ewd.read(io.BytesIO(text.encode() + "\n5;1;Café".encode("cp1252")), by="lot")
    assert list(ewd.read(io.BytesIO(f"{text}\n5;1;Café".encode()), by="lot")) == ["A", "Café"]
