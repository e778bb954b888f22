import pickle
import subprocess
import sys

import pytest

import ewd
from ewd.paper.qian.cases import CASES
from tests import oracle

TRAP = [2, 7, 11, 11, 18, 18, 20, 23, 30, 35, 68, 70, 74]  # a sample with a lesser maximum


@pytest.mark.parametrize("case", CASES[:-1], ids=lambda case: case.name)
def test_it_agrees_with_the_default_method(case):
    fit = ewd.fit(case.data, case.model, method="backfit")
    assert fit.params == pytest.approx(case.fit.params, rel=1e-7)
    assert fit.stderr == pytest.approx(case.fit.stderr, rel=1e-6)
    assert fit.loglik == pytest.approx(oracle.exact_loglik(case.data, **fit.params), abs=1e-11)
    assert fit.iterations[-1][:3] == pytest.approx(tuple(fit.params.values()), rel=1e-13)
    assert fit.better is None


@pytest.mark.slow
def test_without_a_maximum_it_does_not_converge():
    with pytest.raises(ewd.ConvergenceError, match="has not converged") as raised:
        ewd.fit(CASES[-1].data, method="backfit")
    climb = [iteration.loglik for iteration in pickle.loads(pickle.dumps(raised.value)).iterations]
    assert climb == sorted(climb)
    assert -CASES[-1].printed_loss < climb[-1] < CASES[-1].fit.loglik


def test_a_lesser_maximum_is_called_one():
    with pytest.warns(ewd.AccuracyWarning, match="not the maximum likelihood estimate"):
        fit = ewd.fit(TRAP, method="backfit")
    assert fit.to_dict()["better"]["status"] == "power_limit"
    assert fit.params == pytest.approx(fit.better.local_maxima[0].params, rel=1e-7)
    assert "power-function limit" in " ".join(str(fit).split())
    with pytest.raises(ewd.ConvergenceError, match="no intervals"):
        fit.confint()


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_unit_of_time_does_not_matter(unit):
    times = ewd.datasets.carbon_fibres().lower * unit
    assert ewd.fit(times, method="backfit").params == pytest.approx(ewd.fit(times).params, 1e-7)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (ewd.LifeData([1, 2, 3, 4], [True, False, True, True]), {}, "random censoring"),
        ([1, 2, 3, 4], {"model": "weibull"}, "cannot hold alpha"),
        ([1, 2, 3, 4], {"fixed": {"sigma": 2}}, "cannot hold sigma"),
        ([2, 2, 2], {}, "one time"),
    ],
)
def test_refusals(data, options, cause):
    with pytest.raises(ewd.InputError, match=cause):
        ewd.fit(data, method="backfit", **options)


@pytest.mark.slow
def test_it_does_not_import_sympy():
    fit = "ewd.fit(ewd.datasets.ball_bearings(), 'eed', method='backfit')"
    program = f"import sys, ewd; {fit}; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
