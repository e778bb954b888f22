"""The table is what the library does, and the docs' page is the table."""

from pathlib import Path

import numpy as np
import pytest

import ewd
from docs.combinations import COLUMNS, page
from ewd import combinations

TIMES = ewd.datasets.carbon_fibres().lower
SOME = np.arange(100) % 5 > 0
# What gives a fit each trait.
FITS = {
    combinations.NOT_EWD: {"model": "lognormal"},
    combinations.THRESHOLD: {"threshold": True},
    combinations.ALL_FIXED: {"fixed": {"alpha": 1, "beta": 3, "sigma": 3}},
    combinations.LATE_ENTRY: {"data": ewd.LifeData(TIMES, entry=TIMES / 9 * ~SOME)},
    combinations.TYPE_I: {"data": ewd.LifeData(TIMES.clip(max=4), TIMES < 4)},
    combinations.PROGRESSIVE: {"data": ewd.LifeData.progressive(TIMES, ~SOME)},
    combinations.RANDOM: {"data": ewd.LifeData(TIMES + 0.001 * SOME, SOME)},
    combinations.INSPECTIONS: {"data": ewd.LifeData.intervals(TIMES // 1, TIMES // 1 + 1)},
}
USES = {
    "POSTERIOR": lambda how: ewd.fit(**how).quantile(0.1, method="posterior"),
    "BOOTSTRAP": lambda how: ewd.fit(**how).confint(0.9, "bootstrap", resamples=19),
    "FORECAST": lambda how: ewd.fit(**how).forecast(1),
    "GOODNESS_OF_FIT": lambda how: ewd.fit(**how).goodness_of_fit(19),
    "EXPECTED_INFORMATION": lambda how: ewd.fit(**how).covariance("expected"),
    "POLISH": lambda how: ewd.fit(**how).polish(20),
    "BACKFIT": lambda how: ewd.fit(**how, method="backfit"),
    "THRESHOLD_FIT": lambda how: ewd.fit(**how, threshold=True),
}


def test_the_page_is_fresh():
    assert (Path(__file__).parents[2] / "docs" / "combinations.md").read_text() == page()
    features = [x for x in vars(combinations).values() if isinstance(x, combinations.Feature)]
    assert features == list(COLUMNS.values())


@pytest.mark.filterwarnings("ignore::ewd.AccuracyWarning", "ignore::ewd.LimitWarning")
@pytest.mark.parametrize(
    ("name", "trait"),
    [(n, trait) for n in USES for trait in getattr(combinations, n).excludes if trait in FITS],
)
def test_each_refusal_names_cause_and_remedy(name, trait):
    feature = getattr(combinations, name)
    # Some units are still running, and the threshold is above 0.
    how = {"data": ewd.LifeData(TIMES + 1, SOME), "model": "weibull"} | FITS[trait]
    if name == "BACKFIT":
        how = {"data": TIMES} | FITS[trait]
    with pytest.raises(ewd.InputError, match=f"{feature.name} does not cover {trait}; \\w"):
        USES[name](how)


@pytest.mark.parametrize(
    "options",
    ["--threshold", "--method backfit", "--digits 20", "--forecast 9", "--interval bootstrap"],
)
def test_a_command_refuses_a_formula(run, options):
    fit = "fit --example motorettes --model weibull --formula arrhenius(temp_c)"
    outcome = run(*fit.split(), *options.split())
    assert outcome.code == 2
    assert "does not cover a formula; " in outcome.err
