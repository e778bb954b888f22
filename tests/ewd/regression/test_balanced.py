"""Equally spaced levels with as many units at each, where the power limit may have many optima."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import ewd
from tests import dense
from tests.samples import balanced

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
INPUTS = Path(__file__).parent / "inputs"


def fitted(seed):
    frame = pd.DataFrame(balanced(seed))
    return ewd.regress(frame, " + ".join(frame.columns[2:])), frame.iloc[:, 2:]


def test_designs_in_which_an_effect_is_flat_at_a_small_alpha():
    fit = ewd.regress(INPUTS / "no_convergence.csv", "x + z")
    assert (fit.status, fit.loglik) == ("interior", pytest.approx(-200.2090, abs=5e-5))
    frame = pd.read_csv(INPUTS / "no_convergence_3levels.csv")
    fit = ewd.regress(frame, "volts")
    search = dense.Search(fit.data, frame[["volts"]].to_numpy())
    assert (fit.status, fit.loglik) == ("power_limit", pytest.approx(search.best(), abs=1e-3))


@pytest.mark.slow
def test_no_dense_search_finds_more(sample_seed):
    fit, covariates = fitted(sample_seed)
    assert -0.1 < dense.Search(fit.data, covariates.to_numpy()).best() - fit.loglik < 2e-6


@pytest.mark.parametrize("seed", [25, *(pytest.param(s, marks=pytest.mark.slow) for s in (35, 64))])
def test_every_bound_is_found(seed):
    fit, covariates = fitted(seed)
    use = fit.at(dict.fromkeys(covariates, 20))
    assert not np.isnan(list(fit.confint().values())).any()
    assert use.quantile(0.1).low < use.mean().low < use.mean().estimate


def test_a_whole_face_of_best_fits_is_said_with_its_range(run):
    words = ["fit", INPUTS / "flat_limit.csv", "--formula", "volts", "--use", "volts=20"]
    printed = " ".join(run(*words).out.split())
    assert "Every B10 life from 1286.2 to 4408.3 is equally likely" in printed
    assert "mean life 8154.6 3508.9" in printed


@pytest.mark.parametrize("seed", [4, 5, 26, 31, 32, 38, 52, 55, 73, 77])
def test_the_range_is_that_of_the_linear_program(seed):
    """With complete data, the best edges are those above every time whose mean is least."""
    fit, covariates = fitted(seed)
    lines, logs = np.c_[np.ones(len(covariates)), covariates / 100], np.log(fit.data.lower)
    assert fit.status == "power_limit"
    least = optimize.linprog(lines.mean(0), -lines, -logs, bounds=(None, None)).fun
    rows, limits = np.r_[-lines, [lines.mean(0)]], np.r_[-logs, least + 1e-11]
    low, high = (
        side
        * optimize.linprog(side * np.eye(len(lines.T))[1], rows, limits, bounds=(None, None)).fun
        for side in (1, -1)
    )
    found = fit._inner.equally_likely.get("x0", [fit.coefficients["x0"]] * 2)
    assert 100 * np.array(found) == pytest.approx([low, high], abs=2e-4)


def test_compare_does_not_blame_the_data_for_a_failed_search(monkeypatch):
    monkeypatch.setattr("ewd.search.scan.peaks.MOST_STEPS", 0)
    comparison = ewd.compare(ewd.datasets.carbon_fibres(), 0, models=["ewd", "weibull"])
    assert comparison.conclusion.startswith("A search failed")
    with pytest.raises(ewd.ConvergenceError):
        ewd.compare(ewd.datasets.carbon_fibres(), 0, models=["ewd"])
