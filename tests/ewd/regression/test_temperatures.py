from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ewd

KELVIN = Path(__file__).parents[1] / "reading" / "cases" / "kelvin.csv"
TIMES = [900.0, 700, 400, 350, 90, 120]


def regress(name, values, formula="arrhenius(`{}`)"):
    frame = pd.DataFrame({"time": TIMES, name: np.repeat(values, 2)})
    return ewd.regress(frame, formula.format(name), "lognormal")


def test_each_remedy_for_a_column_in_kelvin():
    with pytest.raises(ewd.InputError, match="in degrees Celsius, but its name says") as refusal:
        ewd.regress(KELVIN, "arrhenius(`Temperature (K)`)", "weibull")
    for unit, energy, words in [("K", 0.61844, "kelvin"), ("C", 1.761, "degrees Celsius")]:
        term = f"arrhenius(`Temperature (K)`, '{unit}')"
        assert term in str(refusal.value)
        fit = ewd.regress(KELVIN, term, "weibull")
        assert fit.coefficients[term] == pytest.approx(energy, abs=5e-6 if unit == "K" else 5e-4)
        assert f"takes `Temperature (K)` in {words}." in fit.data.source


@pytest.mark.parametrize("formula", ["arrhenius(`{}`)", "eyring(`{}`)", "I(2 * arrhenius(`{}`))"])
@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *[(name, "K") for name in ["temp_k", "TempK", "TK", "Kelvin", "T [K]", "tempkelvin"]],
        *[(name, "F") for name in ["temp_f", "degF", "Temp (°F)", "T ℉", "fahrenheit"]],
    ],
)
def test_a_name_that_says_another_unit_is_asked_about(formula, name, unit):
    with pytest.raises(ewd.InputError, match=f"'{unit}'. if so"):
        regress(name, [40, 60, 80], formula)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        *[(name, [85, 105, 125]) for name in ["temp", "tank", "temp of rack", "k_type_temp_c"]],
        *[(name, [300, 350, 400]) for name in ["temp_c", "Temp (°C)", "degC"]],
        ("temp", [50, 140, 230]),
    ],
)
def test_celsius_is_stated(name, values):
    assert regress(name, values).data.source.endswith(f"takes `{name}` in degrees Celsius.")


@pytest.mark.parametrize(
    ("values", "unit", "kelvins"),
    [([358, 378, 398], "K", [358, 378, 398]), ([185, 221, 257], "F", [358.15, 378.15, 398.15])],
)
def test_values_that_suggest_another_unit_give_a_warning(values, unit, kelvins):
    with pytest.warns(ewd.DataWarning, match=f"values suggest.*, '{unit}'. if so"):
        assert "Warning" in regress("temp", values).data.source
    energy = np.polyfit(11604.518 / np.repeat(kelvins, 2), np.log(TIMES), 1)[0]
    told = regress("temp", values, f"arrhenius(temp, '{unit}')")
    assert list(told.coefficients.values())[1] == pytest.approx(energy)


def test_arithmetic_is_judged_by_its_values_alone():
    converted = regress("temp_k", [358, 378, 398], "arrhenius(temp_k - 273.15)")
    assert "Warning" not in converted.data.source
    with pytest.warns(ewd.DataWarning, match="suggest kelvin"):
        regress("temp_c", [85, 105, 125], "arrhenius(temp_c + 273.15)")
