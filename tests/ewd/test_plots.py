import numpy as np
import pytest
from scipy import stats

import ewd
from ewd.data.life_data import changed
from ewd.output.figures import new_figure
from tests import oracle
from tests.samples import sample

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
FIBRES = ewd.datasets.carbon_fibres()


def drawn(plot, fit):
    ax = new_figure().add_subplot()
    assert plot(fit, ax) is ax
    return ax, {line.get_label(): line.get_xydata().T for line in ax.lines}


def test_a_weibull_is_straight_on_probability_paper():
    _, lines = drawn(ewd.plots.probability, ewd.fit(FIBRES, "weibull"))
    x, y = lines["Weibull fit"]
    assert y == pytest.approx(2.7929 * np.log(x / 2.9437), abs=1e-3)
    assert lines["Kaplan-Meier"][:, 0] == pytest.approx([0.39, np.log(-np.log(0.995))])


def test_survival_and_hazard_are_the_fitted_ones():
    fit, peer = ewd.fit(FIBRES), stats.exponweib(1.3168, 2.4091, scale=2.6824)
    x, y = drawn(ewd.plots.survival, fit)[1]["exponentiated Weibull fit"]
    assert y == pytest.approx(peer.sf(x), abs=1e-4)
    x, y = drawn(ewd.plots.hazard, fit)[1]["exponentiated Weibull fit: increasing"]
    assert y == pytest.approx(peer.pdf(x) / peer.sf(x), rel=2e-3)


def test_inspection_data_get_turnbulls_estimate():
    assert "Turnbull" in drawn(ewd.plots.survival, ewd.fit(sample(2, "inspected")))[1]


def test_the_profile_marks_both_limits_and_passes_through_the_weibull():
    _, lines = drawn(ewd.plots.profile, ewd.fit(FIBRES.stop_after(80)))
    assert np.interp(0, *lines["profile"]) == pytest.approx(125.633896 - 126.619769, abs=0.01)
    assert lines["power-function limit"][1] == pytest.approx(0)
    assert lines["Frechet limit"][1] == pytest.approx(lines["profile"][1, -1], abs=0.01)


def test_the_regions_border_is_at_the_chi_square_cutoff():
    fit = ewd.fit(FIBRES, "weibull")
    ax, _ = drawn(ewd.plots.contours, fit)
    border = ax.collections[1].get_paths()[0].vertices
    drops = [fit.loglik - oracle.loglik(FIBRES, 1, beta, np.log(sigma)) for beta, sigma in border]
    assert drops == pytest.approx([stats.chi2.ppf(0.95, 2) / 2] * len(drops), abs=0.02)
    with pytest.raises(ewd.InputError, match="two free"):
        ewd.plots.contours(ewd.fit(FIBRES, "rayleigh"), ax)


def test_a_fit_is_a_table_in_a_notebook():
    page = ewd.fit(changed(FIBRES, source="<b>lot 7</b>"))._repr_html_()
    assert ">beta</th><td>2.4091</td>" in page
    assert "&lt;b&gt;lot 7" in page


@pytest.mark.slow
def test_a_profile_rises_to_its_boundary():
    data = ewd.datasets.ball_bearings()
    _, lines = drawn(ewd.plots.profile, ewd.fit(data, "cure(weibull)"))
    p, drops = lines["profile"]
    assert drops == pytest.approx(data.n * np.log(p), abs=1e-5)
    assert (p.min() < 0.8, "maximum" in lines) == (True, False)
