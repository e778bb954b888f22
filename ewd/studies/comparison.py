"""Fit all six models, and say which the data call for."""

import math
from typing import Any

from ewd import arguments
from ewd.data.scheme import censoring_scheme
from ewd.errors import NoEstimateError
from ewd.fitting.estimation import attempt
from ewd.fitting.result import Fit
from ewd.models import MODELS
from ewd.reading.coercion import as_life_data
from ewd.studies.standings import Comparison, Score

USUAL_RESAMPLES = 199
MOST_UNITS_UNASKED = 5000  # past this, goodness of fit takes too long to be the default


def compare(
    data: Any,
    resamples: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Comparison:
    """The six models' likelihoods, criteria and ratio tests. One failing does not stop the rest.

    Goodness of fit takes `resamples` for each model: by default 199, for up to 5,000 exact or
    right-censored units. 0 skips it.
    """
    life = as_life_data(data)
    if resamples is None:
        testable = life.n <= MOST_UNITS_UNASKED and censoring_scheme(life) != "interval"
        resamples = USUAL_RESAMPLES * testable
    resamples = arguments.whole(resamples, "resamples", 0)
    outcomes = {model: attempt([life], model)[0] for model in MODELS}
    fits = {model: fit for model, fit in outcomes.items() if isinstance(fit, Fit)}
    errors = {model: str(error) for model, error in outcomes.items() if model not in fits}
    if not fits:
        raise NoEstimateError(errors["exponential"])
    scores = {}
    for model, fit in fits.items():
        test = fit.goodness_of_fit(resamples, seed, jobs, scheduler) if resamples else None
        scores[model] = _score(fit, test.p_value if test else None)
    return Comparison(life, fits, scores, errors, resamples)


def _score(fit: Fit, goodness_p: float | None) -> Score:
    k, n = 3 - len(fit.fixed), fit.data.n
    aic = 2 * k - 2 * fit.loglik
    aicc = aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else None
    return Score(fit.status, k, fit.loglik, aic, aicc, k * math.log(n) - 2 * fit.loglik, goodness_p)
