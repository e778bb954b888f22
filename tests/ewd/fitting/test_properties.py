import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ewd
from ewd.models.builtin import CASES
from tests.samples import KINDS, sample

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
datasets = st.builds(sample, st.integers(0, 10**6), st.sampled_from(KINDS), st.integers(25, 80))


def assert_same_fit(one, other):
    assert one.status == other.status
    assert one.loglik == pytest.approx(other.loglik, abs=1e-8)
    assert one.log_params == pytest.approx(other.log_params, rel=1e-4, abs=1e-5)


@given(datasets, st.floats(-9, 9), st.floats(0.3, 3))
def test_equivariance_under_a_change_of_unit_and_power(data, exponent, k):
    c, exact = 10**exponent, data.lower == data.upper
    fit = ewd.fit(data)
    moved = ewd.fit(ewd.LifeData.intervals(c * data.lower**k, c * data.upper**k, data.counts))
    jacobian = data.counts[exact] @ np.log(c * k * data.lower[exact] ** (k - 1))
    assert moved.status == fit.status
    assert moved.loglik == pytest.approx(fit.loglik - jacobian, abs=1e-7)
    assert moved.distribution.ppf(0.3) == pytest.approx(c * fit.distribution.ppf(0.3) ** k, 1e-5)


@given(datasets, st.integers(0, 99))
def test_row_order_does_not_matter(data, seed):
    order = np.random.default_rng(seed).permutation(len(data.lower))
    shuffled = ewd.LifeData.intervals(data.lower[order], data.upper[order], data.counts[order])
    assert_same_fit(ewd.fit(shuffled), ewd.fit(data))


@given(datasets, st.integers(0, 99))
def test_counts_are_repeated_rows(data, seed):
    counts = np.random.default_rng(seed).integers(0, 4, len(data.lower))
    repeated = ewd.LifeData.intervals(data.lower.repeat(counts), data.upper.repeat(counts))
    assert_same_fit(
        ewd.fit(ewd.LifeData.intervals(data.lower, data.upper, counts)), ewd.fit(repeated)
    )


@pytest.mark.slow
@given(datasets)
def test_a_nested_model_never_beats_a_fuller_one(data):
    loglik = {model: ewd.fit(data, model).loglik for model in CASES}
    for nested in CASES:
        fuller = [model for model in CASES if model.fixed.items() <= nested.fixed.items()]
        assert loglik[nested] <= min(loglik[model] for model in fuller) + 1e-8


@pytest.mark.parametrize("model", ["ewd", "weibull", "eed"])
def test_fit_many_gives_what_fit_gives(model):
    samples = [sample(seed, KINDS[seed % 7], [20, 30, 90, 400][seed % 4]) for seed in range(84)]
    fits = ewd.fit_many(samples, model)
    assert model != "ewd" or len({fit.status for fit in fits}) == 3
    for together, data in zip(fits, samples, strict=True):
        alone = ewd.fit(data, model)
        assert_same_fit(together, alone)
        assert len(together.local_maxima) == len(alone.local_maxima)
