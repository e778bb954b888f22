"""Fit several models, and say which the data call for."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ewd import arguments, combinations
from ewd.data.life_data import LifeData
from ewd.errors import ConvergenceError, InputError, NoEstimateError
from ewd.families.choice import chosen
from ewd.fitting.estimation import quiet_fit
from ewd.fitting.result import Fit
from ewd.models.builtin import CASES, MODELS, OTHERS
from ewd.models.model import Model
from ewd.reading.coercion import as_life_data
from ewd.studies.standings import Comparison, Entrant, FailedSearch, Standings

if TYPE_CHECKING:
    from ewd.regression.formulas.frame import Frame

USUAL_RESAMPLES = 199
MOST_UNITS_UNASKED = 5000  # past this, goodness of fit takes too long to be the default


def compare(
    data: Any,
    resamples: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    *,
    models: Any = None,
) -> Comparison:
    """The models' likelihoods, criteria and ratio tests. One failing does not stop the rest.

    `models` is a list of names and Families, or "all". By default it is the six cases of the
    exponentiated Weibull, and the remaining built-in models are listed beside them as `others`.

    `data` may also be a regression, whose formula is then fitted under each model.

    Goodness of fit takes `resamples` for each model: by default 199, for up to 5,000 exact or
    right-censored units. 0 skips it.
    """
    if hasattr(getattr(data, "_inner", None), "frame"):
        if resamples:
            combinations.GOODNESS_OF_FIT.check(has_formula=True)
        return of_frame(data._inner.frame, models, data)
    life = as_life_data(data)
    if resamples is None:
        is_skipped = life.n > MOST_UNITS_UNASKED or combinations.GOODNESS_OF_FIT.obstacle(data=life)
        resamples = 0 if is_skipped else USUAL_RESAMPLES
    count = arguments.whole(resamples, "resamples", 0)

    def entrant(model: Model) -> Entrant:
        fit = quiet_fit(life, model)
        return Entrant(fit, fit.goodness_of_fit(count, seed, jobs, scheduler) if count else None)

    return contest(life, entrant, models, count)


def around(fit: Any) -> Comparison:
    """The usual comparison, with a fit or a regression that is already made among them."""
    own = Entrant(fit)
    also = {} if own.centre.model is MODELS.get(fit.model) else {"this fit": own}
    if not isinstance(fit, Fit):
        return of_frame(fit._inner.frame, None, fit, also)

    def entrant(model: Model) -> Entrant:
        return own if model is own.centre.model else Entrant(quiet_fit(fit.data, model))

    return contest(fit.data, entrant, also=also)


def of_frame(
    frame: "Frame", models: Any, known: Any = None, also: Mapping[str, Entrant] | None = None
) -> Comparison:
    from ewd.regression.result import Regression
    from ewd.regression.solution import Solution

    def entrant(model: Model) -> Entrant:
        if known and model is known._inner.centre.model:
            return Entrant(known)
        return Entrant(Regression(Solution.of(frame, model, known and known._inner.held)))

    return contest(frame.data, entrant, models, also=also)


def contest(
    data: LifeData,
    entrant: Callable[[Model], Entrant],
    models: Any = None,
    resamples: int = 0,
    also: Mapping[str, Entrant] | None = None,
) -> Comparison:
    def field(models: Iterable[Model]) -> dict[str, Entrant | str]:
        entrants: dict[str, Entrant | str] = {}
        for model in models:
            try:
                entrants[model.name] = entrant(model)
            except NoEstimateError as error:
                entrants[model.name] = str(error)
            except ConvergenceError as error:
                entrants[model.name] = FailedSearch(error)
        return entrants

    main = field(CASES if models is None else _listed(models))
    if all(isinstance(each, str) for each in main.values()):
        if failed := [each for each in main.values() if isinstance(each, FailedSearch)]:
            raise ConvergenceError(failed[-1])
        raise NoEstimateError(list(main.values())[-1])
    others = field(OTHERS if models is None else ()) | {**(also or {})}
    return Comparison(data, resamples, Standings(data, main, others, resamples))


def _listed(models: Any) -> list[Model]:
    is_several = isinstance(models, Iterable) and not isinstance(models, str)
    listed: dict[str, Model] = {}
    for each in models if is_several else [models]:
        if isinstance(each, str) and each == "all":
            listed |= MODELS
        else:
            model = chosen(each)
            listed[model.name] = model
    if not listed:
        raise InputError('models is empty; give names, Families or "all"')
    return list(listed.values())
