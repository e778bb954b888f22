"""Tests of terms, of the relation, of a common shape and of nested models."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ewd
from benchmarks.levels import Design
from ewd.inference.bootstrap.censoring import censoring_by_group
from ewd.models.builtin import MODELS
from ewd.search.problem import Problem
from ewd.search.rows.outcomes import Outcomes
from ewd.search.rows.sample import Conditions
from tests import dense

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
INPUTS = Path(__file__).parent / "inputs"


def agrees(test, exact):
    """Within three standard errors of the simulation."""
    return abs(test.p_value - exact) < 3 * np.sqrt(exact * (1 - exact) / test.simulated)


def test_for_the_lognormal_they_are_the_classical_ones():
    x = np.repeat([0, 0.5, 1, 1.5], 3)
    logs = np.random.default_rng(11).normal(0.9 * x, 1 + x)
    fit = ewd.regress(pd.DataFrame({"time": np.exp(logs), "x": x}), "x", "lognormal")
    line, groups = stats.linregress(x, logs), logs.reshape(4, 3)
    within, total = 3 * groups.var(axis=1).sum(), 12 * logs.var() * (1 - line.rvalue**2)
    lack_of_fit = stats.f(2, 8).sf((total - within) / 2 / (within / 8))
    spreads = np.random.default_rng(0).chisquare(2, (100_000, 4))
    bartlett = [np.log(v.mean(-1)) - np.log(v).mean(-1) for v in (spreads, groups.var(axis=1))]
    assert agrees(fit.tests["x"], line.pvalue)
    assert agrees(fit.checks["relation"].test, lack_of_fit)
    assert agrees(fit.checks["shape"].test, np.mean(bartlett[0] > bartlett[1]))
    assert "by simulation" in " ".join(str(fit).split())


def test_a_true_relation_is_not_rejected_because_of_the_power_limit():
    fit = ewd.regress(INPUTS / "true_arrhenius.csv", "arrhenius(temp_c)", count="none")
    test = fit.checks["relation"].test
    assert (test.p_value > 0.3, test.method, test.held_alpha > 0) == (True, "simulation", True)


@pytest.mark.parametrize("model", ["weibull", "ewd"])
def test_a_condition_with_no_failures_counts_against_the_relation(model):
    test = (
        ewd.regress(INPUTS / "relation_zero.csv", "arrhenius(temp_c)", model)
        .checks["relation"]
        .test
    )
    assert (test.p_value < 1e-4, test.df, test.method) == (True, 2, "simulated tail")
    assert test.statistic == pytest.approx(36.95, abs=0.005)


def test_a_main_effect_has_no_p_beside_its_interaction():
    fit = ewd.regress(INPUTS / "null_term.csv", "x * C(z)", "weibull")
    lines = {line.split()[0]: line.split() for line in str(fit).splitlines() if line}
    assert [len(lines[name]) for name in ("x", "C(z)[T.1]", "x:C(z)[T.1]")] == [4, 4, 5]
    assert [each["in_interaction"] for each in fit.to_dict()["tests"].values()] == [1, 1, 0]


def test_where_the_censoring_cannot_be_repeated_the_p_value_is_called_rough():
    times = np.random.default_rng(0).weibull(2, 24)
    frame = pd.DataFrame({"lower": 0.6 * times, "upper": 1.5 * times, "x": np.arange(24) % 2 / 2})
    fit = ewd.regress(frame, "x", "weibull")
    assert fit.tests["x"].method == "rough chi-square"
    assert "may reject too often" in " ".join(str(fit).split())


def test_each_condition_is_stopped_as_it_was():
    times, failed = [1, 2, 2, 2, 5, 9, 9, 3, 4], [1, 1, 0, 0, 1, 0, 0, 1, 1]
    rng, group = np.random.default_rng(0), np.repeat([0, 1, 2], [4, 3, 2])
    lives = rng.exponential(9, (200, 9))
    lower, upper = censoring_by_group(ewd.LifeData(times, failed), group)(lives, rng)
    assert (lower[:, :4].max(axis=1) == np.sort(lives[:, :4])[:, 1]).all()
    assert ((upper[:, :4] < np.inf).sum(axis=1) == 2).all()
    assert (lower[:, 4:7] == lives[:, 4:7].clip(max=9)).all()
    assert (upper[:, 7:] == lives[:, 7:]).all()


@pytest.mark.parametrize("kind", ["timed", "inspected", "late"])
@pytest.mark.parametrize("model", ["lognormal", pytest.param("ewd", marks=pytest.mark.slow)])
def test_a_batch_of_outcomes_has_each_ones_maximum(kind, model):
    rng, z = np.random.default_rng(2), np.linspace(-1, 1, 30)
    entry = np.arange(30) % 2 * 0.2 if kind == "late" else None
    lives = rng.weibull(2, (3, 30)) * np.exp(z / 2) * [[0.4], [1], [1.3]] + (kind == "late") * 0.2
    lower, upper = np.minimum(lives, 1.5), np.where(lives < 1.5, lives, np.inf)
    if kind == "inspected":
        lower, upper = np.floor(lower * 4) / 4, np.floor(upper * 4 + 1) / 4
    batch = Outcomes(lower, upper, entry).batch(Conditions(z[None], z / 3))
    found = Problem.on(batch, MODELS[model]).solve().highest.value + batch.facts.constant
    datasets = (
        ewd.LifeData.intervals(*ends, entry=entry) for ends in zip(lower, upper, strict=True)
    )
    expected = [dense.Search(data, z[:, None]).best(model) for data in datasets]
    assert found == pytest.approx(expected, abs=1e-3 if model == "ewd" else 1e-6)


def test_the_exponential_against_the_weibull_in_a_small_sample():
    times = np.array([0.9, 1.3, 2.2, 3.4, 4.1])
    (test,) = ewd.compare(times, 0, models=["exponential", "weibull"]).tests
    drawn, shapes = (
        np.random.default_rng(0).exponential(size=(4000, 5, 1)),
        np.geomspace(0.1, 50, 300),
    )
    logs = np.log(drawn / drawn.mean(axis=1, keepdims=True))
    profile = 5 * np.log(shapes / np.exp(logs * shapes).mean(axis=1)) + (shapes - 1) * logs.sum(
        axis=1
    )
    assert agrees(test, np.mean(2 * profile.max(axis=1) > test.statistic))
    assert not agrees(test, stats.chi2.sf(test.statistic, 1))


@pytest.mark.slow
@pytest.mark.parametrize("design", [Design(1, 5, "complete"), Design(1, 5, "timed", "weibull")])
def test_each_keeps_its_level(design):
    """With chi-square, the first design's tests reject over a quarter of true models."""
    errors = np.array([design.errors(seed) for seed in range(120)])[:, :6]
    rates = np.nanmean(errors[:, np.isfinite(errors).any(axis=0)], axis=0)
    assert rates.max() < 0.12
    assert 0.03 < rates.mean() < 0.075
