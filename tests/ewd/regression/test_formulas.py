import io

import numpy as np
import pandas as pd
import pytest

import ewd

RNG = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "time": RNG.lognormal(3, 1, 24),
        "a": RNG.uniform(1, 9, 24),
        "Temp (C)": np.tile([20.0, 55, 90], 8),
        "lot": np.repeat(["z", "m", "b"], 8),
    }
)
A, KELVIN, Y = (
    FRAME.a.to_numpy(),
    FRAME["Temp (C)"].to_numpy() + 273.15,
    np.log(FRAME.time.to_numpy()),
)
IS = {level: (FRAME.lot == level).to_numpy() for level in "zmb"}


@pytest.mark.parametrize(
    ("formula", "columns"),
    [
        ("log(a) + I(a**2)", {"log(a)": np.log(A), "I(a ** 2)": A**2}),
        ("~ I((a * 2)^2)", {"I((a * 2) ** 2)": 4 * A**2}),
        ("`Temp (C)`", {"Temp (C)": KELVIN - 273.15}),
        ("arrhenius(`Temp (C)`)", {"arrhenius(`Temp (C)`)": 11604.518 / KELVIN}),
        ("arrhenius(a, 'K')", {"arrhenius(a, 'K')": 11604.518 / A}),
        ("arrhenius(a, unit='F')", {"arrhenius(a, unit='F')": 11604.518 * 1.8 / (A + 459.67)}),
        ("C(lot, 'z')", {"C(lot, 'z')[T.b]": IS["b"], "C(lot, 'z')[T.m]": IS["m"]}),
        ("C(`Temp (C)`)", {f"C(`Temp (C)`)[T.{t}]": t + 273.15 == KELVIN for t in (55, 90)}),
        (
            "lot * a",
            {"lot[T.m]": IS["m"], "lot[T.z]": IS["z"], "a": A}
            | {"lot[T.m]:a": A * IS["m"], "lot[T.z]:a": A * IS["z"]},
        ),
        ("a:lot", {f"a:lot[{level}]": A * IS[level] for level in "bmz"}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_complete_lognormal_regression_is_least_squares(formula, columns):
    fit = ewd.regress(FRAME, formula, "lognormal", time="time", status="none", count="none")
    expected = np.linalg.lstsq(np.column_stack([np.ones(24), *columns.values()]), Y)[0]
    assert list(fit.coefficients) == ["Intercept", *columns]
    assert list(fit.coefficients.values()) == pytest.approx(expected, rel=1e-8)


def test_eyring_divides_life_by_the_temperature():
    fit = ewd.regress(FRAME, "eyring(`Temp (C)`)", "lognormal")
    slope, intercept = np.polyfit(11604.518 / KELVIN, Y + np.log(KELVIN), 1)
    assert list(fit.coefficients.values()) == pytest.approx([intercept, slope])
    median = np.exp(intercept + slope * 11604.518 / 300) / 300
    assert fit.at({"Temp (C)": 26.85}).quantile(0.5).estimate == pytest.approx(median)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("a + a**2", r"write it as I\(a\*\*2\)"),
        ("a + a^2", "silently mean a"),
        ("a:a", "silently mean a"),
        ("1/a", "write a ratio"),
        ("2:a", "put arithmetic in I"),
        ("a - 1", "always has an intercept"),
        ("time ~ a", "only the terms after it"),
        ("a +", "cannot read the formula"),
        ("log(Temp (C))", "may use only"),
        ("(a + lot)**99", "up to order 4"),
        ("a + I(2*a + 1)", "collinear with a"),
        ("I(0*a)", "is constant"),
        ("log(a - 5)", r"no finite value on line \d+, where a is"),
        ("log(lot)", "holds words"),
        ("volts", "volts"),
        ("arrhenius(a, 'R')", "the unit must be"),
        ("eyring(a):lot", "interaction"),
        ("C(lot, 'q')", "choose the reference from b, m, z"),
    ],
)
def test_refusals_name_the_cause(formula, cause):
    with pytest.raises(ewd.InputError, match=cause):
        ewd.regress(FRAME, formula, "weibull")


@pytest.mark.parametrize(
    "call",
    ["open('ran', 'w')", "I(a.to_csv('ran'))", "{open('ran', 'w')}", "C(a, open('ran', 'w'))"],
)
def test_a_formula_is_never_run(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ewd.InputError, match="cannot use"):
        ewd.regress(FRAME, call)
    assert list(tmp_path.iterdir()) == []


def test_a_group_without_failures_has_no_coefficient_unless_the_relation_is_continuous():
    frame = FRAME.assign(failed=~IS["z"], level=0.5 + IS["m"] + 2.0 * IS["z"])
    with pytest.raises(ewd.NoEstimateError, match=r"^lot\[T.z\] can have no finite coefficient"):
        ewd.regress(frame, "a + lot", "weibull")
    assert ewd.regress(frame, "level", "weibull").status == "interior"


def test_an_exact_fit_has_no_shape():
    frame = pd.DataFrame({"time": [2, 4, 8, 5], "failed": [1, 1, 1, 0], "z": [1, 2, 3, 3]})
    with pytest.raises(ewd.NoEstimateError, match="fits these data exactly"):
        ewd.regress(frame, "z", "weibull")
    assert ewd.regress(frame.assign(time=[2, 4, 8, 9]), "z", "weibull").status == "interior"


def test_a_blank_is_refused_with_its_line_or_dropped_and_counted():
    table = b"time;volts\n5;1,5\n9;2,5\n7;\n4;3\n8;1,25\n"
    with pytest.raises(ewd.InputError, match=r"line 4.*--drop-blank"):
        ewd.regress(io.BytesIO(table), "volts", "lognormal")
    fit = ewd.regress(io.BytesIO(table), "volts", "lognormal", drop_blank=True)
    slope = np.polyfit([1.5, 2.5, 3, 1.25], np.log([5, 9, 4, 8]), 1)[0]
    assert (fit.coefficients["volts"], "covariate: 1" in fit.data.source) == (
        pytest.approx(slope),
        True,
    )


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ({"a": 2, "lot": "q"}, "no lot 'q'.*choose from b, m, z"),
        ({"a": 2}, "lacks 'lot'"),
        ({"a": 2, "lot": "b", "c": 1}, "no column 'c'"),
        ({"a": "x", "lot": "b"}, "give a number"),
        ({"a": -1, "lot": "b"}, "no finite value at that condition"),
    ],
)
def test_a_bad_condition_is_named(condition, cause):
    with pytest.raises(ewd.InputError, match=cause):
        ewd.regress(FRAME, "log(a) + lot", "weibull").at(condition)
