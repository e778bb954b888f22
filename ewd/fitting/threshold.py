"""A fit with a threshold, before which nothing fails."""

import warnings
from dataclasses import replace

import numpy as np

from ewd import combinations
from ewd.data.life_data import LifeData
from ewd.errors import AccuracyWarning, NoEstimateError
from ewd.fitting import wording
from ewd.fitting.estimation import fits, only_fit
from ewd.fitting.result import Fit
from ewd.models.model import Model
from ewd.output import text
from ewd.search import existence
from ewd.search.rows.sample import prepare
from ewd.search.threshold import Thresholds


def fit_threshold(data: LifeData, model: Model) -> Fit:
    combinations.THRESHOLD_FIT.check(model, data)
    model = replace(model, has_threshold=True)
    with np.errstate(all="ignore"):
        existence.check(prepare(data), model)
    thresholds = Thresholds(data, model, _is_bounded(data, model))
    if thresholds.peak is None:
        raise NoEstimateError(
            "the likelihood has no local maximum: it keeps rising as the threshold nears the first "
            f"failure, {text.number(thresholds.first_failure)}, and that spike is no estimate. Fit "
            "without a threshold; the lognormal and the exponentiated Weibull can also start slowly"
        )
    (solved,) = thresholds.solve(np.array([thresholds.peak]))
    fit = replace(only_fit(fits(solved, [data], model)), _thresholds=thresholds)
    if fit._inner.is_peak and thresholds.peak in (0, -np.inf):
        return replace(fit, status="boundary")
    if fit._inner.is_peak and (irregular := wording.irregular_threshold(fit._inner)):
        warnings.warn(irregular, AccuracyWarning, stacklevel=3)
    return fit


def _is_bounded(data: LifeData, model: Model) -> bool:
    """Whether the density starts at a finite height, as the exponential's does, on a failure."""
    first = (data.upper == data.upper[data.counts > 0].min()) & (data.counts > 0)
    is_exact = (data.lower == data.upper)[first].all()
    has_later = (data.lower[data.counts > 0] > data.upper[first][0]).any()
    if [each.role for each in model.free] != ["scale"] or not (is_exact and has_later):
        return False
    assert model.life is not None
    life = model.life(**model.fixed, **{model.free[0].name: 1.0})
    return abs(wording.leading_power(life) - 1) < 1e-9
