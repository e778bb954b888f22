import numpy as np
import pytest

import ewd

WEIBULL = ewd.Family("1 - exp(-(x/sigma)**beta)")
BEARINGS = ewd.datasets.ball_bearings()


@pytest.mark.parametrize("fixed", [{}, {"beta": 2}])
def test_a_far_start_reaches_the_built_in_fit(fixed):
    data = BEARINGS.stop_after(18)
    start = {name: 1 for name in WEIBULL.parameters if name not in fixed}
    local, best = WEIBULL.fit(data, start, fixed=fixed), ewd.fit(data, "weibull", fixed)
    assert local.loglik == pytest.approx(best.loglik, rel=1e-13)
    for name in WEIBULL.parameters:
        assert local.params[name] == pytest.approx(best.params[name], rel=1e-8)
        assert local.stderr[name] == pytest.approx(best.stderr[name], rel=1e-7)


@pytest.mark.slow
def test_the_lognormal_has_its_closed_form(run):
    cdf = "(1 + erf((log(x) - mu)/(sigma*sqrt(2))))/2"
    options = ["--cdf", cdf, "--real", "mu", "--at", "mu=-1,sigma=1", "--json"]
    result, logs = run("fit", "--example", "ball-bearings", *options).json, np.log(BEARINGS.lower)
    assert (result["status"], result["n"], result["failures"]) == ("local_maximum", 23, 23)
    assert result["params"] == pytest.approx({"mu": logs.mean(), "sigma": logs.std()}, rel=1e-12)
    assert result["stderr"]["sigma"] == pytest.approx(logs.std() / 46**0.5, rel=1e-8)


def test_a_likelihood_that_keeps_rising_gives_no_point():
    # The Lomax hazard falls and that of the bearings rises, so the best is the exponential limit.
    with pytest.raises(ewd.ConvergenceError, match="no local maximum"):
        ewd.Family("1 - (1 + x/s)**-a").fit(BEARINGS, {"a": 2, "s": 100})


def test_terms_that_cancel_in_doubles_give_no_point():
    data = ewd.LifeData([1, 2, 3, 4, 1e10], failed=[True] * 4 + [False])
    with pytest.raises(ewd.ConvergenceError, match="loses too many digits"):
        ewd.Family("2/pi*atan(x/s)").fit(data, {"s": 2})
