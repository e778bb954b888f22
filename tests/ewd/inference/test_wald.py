import numpy as np
import pytest
from scipy import differentiate, stats

import ewd

FIT = ewd.fit(ewd.datasets.carbon_fibres().stop_after(90))
Z = stats.norm.ppf(0.975)


def delta_method(function):
    theta = np.array(list(FIT.params.values()))
    gradient = differentiate.jacobian(lambda t: function(*t), theta, initial_step=0.01).df
    return function(*theta) + Z * np.sqrt(gradient @ FIT.covariance() @ gradient) * np.array(
        [-1, 1]
    )


def test_parameters_are_on_the_log_scale():
    for name, ends in FIT.confint(method="wald").items():
        factor = np.exp(Z * FIT.stderr[name] / FIT.params[name])
        assert ends == pytest.approx((FIT.params[name] / factor, FIT.params[name] * factor))


def test_quantile_and_reliability_follow_the_delta_method():
    b10, survival = FIT.quantile(0.1, method="wald"), FIT.reliability(3, method="wald")
    life = delta_method(lambda a, b, s: np.log(stats.exponweib.ppf(0.1, a, b, scale=s)))
    hazard = delta_method(lambda a, b, s: np.log(-stats.exponweib.logsf(3, a, b, scale=s)))
    assert [b10.low, b10.high] == pytest.approx(np.exp(life))
    assert [survival.high, survival.low] == pytest.approx(np.exp(-np.exp(hazard)))


@pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
def test_a_limit_has_none():
    with pytest.raises(ewd.NoEstimateError, match="use profile"):
        ewd.fit(ewd.datasets.carbon_fibres().stop_after(80)).confint(method="wald")
