"""Fit several models, and say which the data call for."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from ewd import arguments, combinations
from ewd.data.life_data import LifeData
from ewd.derive.families import catalogue
from ewd.errors import ConvergenceError, InputError, NoEstimateError
from ewd.families.choice import chosen
from ewd.fitting.estimation import quiet_fit
from ewd.fitting.result import Fit
from ewd.inference.ratio_tests import RatioTest
from ewd.models.builtin import CASES, MODELS, OTHERS
from ewd.models.model import Model
from ewd.output import sheets
from ewd.output.view import Shown, View
from ewd.parallel import Workers
from ewd.reading.coercion import as_life_data
from ewd.studies.comparison_tables import for_a_paper, for_the_screen
from ewd.studies.entrants import Boundary, Entrant, Fitter, NoFit, Outcome, Score, enter
from ewd.studies.standings import Standings, entrants, is_named, lowest, ranked

if TYPE_CHECKING:
    from ewd.regression.formulas.frame import Frame

USUAL_RESAMPLES = 199
MOST_UNITS_UNASKED = 5000  # past this, goodness of fit takes too long to be the default
THIS_PROCESS = Workers()


@dataclass(frozen=True, eq=False)
class Comparison(Shown):
    """`fits` and `scores` by model, with `errors` for the models that have no estimate.

    `others` has the scores of models that were not asked for, and do not count for `best`.
    """

    data: LifeData
    resamples: int
    _inner: Standings = field(repr=False)

    @property
    def fits(self) -> dict[str, Any]:
        return {name: each.fit for name, each in entrants(self._inner.asked).items()}

    @property
    def scores(self) -> dict[str, Score]:
        return _scores(self._inner.asked)

    @property
    def others(self) -> dict[str, Score]:
        return _scores(self._inner.unasked)

    @property
    def errors(self) -> dict[str, str]:
        outcomes = self._inner.asked.items()
        return {name: each.reason for name, each in outcomes if isinstance(each, NoFit)}

    @property
    def boundaries(self) -> dict[str, Boundary]:
        """For each family whose likelihood is highest at a boundary: how high, and where."""
        return self._inner.boundaries

    @property
    def best(self) -> str:
        """The model with the lowest AIC."""
        return lowest(self._inner.asked)

    @property
    def tests(self) -> list[RatioTest]:
        """For each pair of which one is the other with parameters held."""
        return self._inner.tests

    @property
    def conclusion(self) -> str:
        """In words. It names the model with the lowest AIC, even if that is among `others`."""
        return self._inner.conclusion

    def to_dict(self) -> dict[str, Any]:
        def listed(outcomes: Mapping[str, Outcome]) -> list[dict[str, Any]]:
            return [
                {"model": name, "error": each.reason}
                if isinstance(each, NoFit)
                else {"model": name, **asdict(each.score), "params": dict(each.fit.params)}
                for name, each in outcomes.items()
            ]

        return {
            "conclusion": self.conclusion,
            "best": self.best,
            "n": self.data.n,
            "failures": self.data.failures,
            "source": self.data.source,
            "resamples": self.resamples,
            "models": listed(entrants(self._inner.asked)),
            "others": listed(self._inner.unasked),
            "errors": self.errors,
            "boundaries": {name: asdict(each) for name, each in self.boundaries.items()},
            "tests": [asdict(test) for test in self.tests],
        }

    def to_csv(self) -> str:
        """Every model's estimates and criteria, in order of AIC."""
        return sheets.csv(for_a_paper(self._inner, digits=10))

    def to_latex(self) -> str:
        """The same as a `tabular`, which needs no package."""
        return sheets.latex(for_a_paper(self._inner, digits=4), left=2)

    def _view(self) -> View:
        return View(blocks=[self.conclusion, self.data.source, *for_the_screen(self._inner)])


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

    `models` is a list of names, recipes and Families. "all" stands for the nine built-in models,
    and "catalogue" for those and every named family, in order of AIC. By default it is the six
    cases of the exponentiated Weibull, and the other three are listed beside them as `others`.

    `data` may also be a regression, whose formula is then fitted under each model.

    Goodness of fit takes `resamples` for each model: by default 199, for up to 5,000 exact or
    right-censored units and without the catalogue. 0 skips it.
    """
    workers, listed = Workers(jobs, scheduler), None if models is None else _as_list(models)
    if hasattr(getattr(data, "_inner", None), "frame"):
        if resamples:
            combinations.GOODNESS_OF_FIT.check(has_formula=True)
        return of_frame(data._inner.frame, listed, workers, data)
    life = as_life_data(data)
    if resamples is None:
        is_long = life.n > MOST_UNITS_UNASKED or "catalogue" in (listed or ())
        is_skipped = is_long or combinations.GOODNESS_OF_FIT.obstacle(data=life)
        resamples = 0 if is_skipped else USUAL_RESAMPLES
    if count := arguments.whole(resamples, "resamples", 0):
        combinations.GOODNESS_OF_FIT.check(data=life)
        count, seed = arguments.whole(count, "resamples", 19, 1e7), arguments.whole(seed, "seed", 0)

    def entrant(model: Model, workers: Workers) -> Entrant:
        fit = quiet_fit(life, model)
        if count:
            with suppress(InputError, ConvergenceError):  # a fit stands, even if it cannot be drawn
                return Entrant(fit, fit._inner.inference.goodness(count, seed, workers).p_value)
        return Entrant(fit)

    return contest(life, entrant, listed, workers, count)


def around(fit: Any) -> Comparison:
    """The usual comparison, with a fit or a regression that is already made among them."""
    own = Entrant(fit)
    label = fit.model if _is_plain_family(fit) else "this fit"
    also = {} if own.centre.model is MODELS.get(fit.model) else {label: own}
    if not isinstance(fit, Fit):
        return of_frame(fit._inner.frame, None, THIS_PROCESS, fit, also)

    def entrant(model: Model, _: Workers) -> Entrant:
        return own if model is own.centre.model else Entrant(quiet_fit(fit.data, model))

    return contest(fit.data, entrant, None, THIS_PROCESS, also=also)


def of_frame(
    frame: "Frame",
    models: list[Any] | None,
    workers: Workers,
    known: Any = None,
    also: Mapping[str, Entrant] | None = None,
) -> Comparison:
    from ewd.regression.result import Regression
    from ewd.regression.solution import Solution

    def entrant(model: Model, _: Workers) -> Entrant:
        if known and model is known._inner.centre.model:
            return Entrant(known)
        return Entrant(Regression(Solution.of(frame, model, known and known._inner.held)))

    return contest(frame.data, entrant, models, workers, also=also)


def contest(
    data: LifeData,
    fitter: Fitter,
    models: list[Any] | None,
    workers: Workers,
    resamples: int = 0,
    also: Mapping[str, Entrant] | None = None,
) -> Comparison:
    asked = _outcomes(CASES if models is None else models, fitter, workers)
    if not entrants(asked):
        reasons = [each for each in asked.values() if isinstance(each, NoFit)]
        if failed := [each for each in reasons if each.is_failed_search]:
            raise ConvergenceError(failed[-1].reason)
        raise NoEstimateError(reasons[-1].reason)
    if "catalogue" in (models or ()):
        asked = ranked(asked)
    unasked = _outcomes(OTHERS if models is None else (), fitter, workers) | {**(also or {})}
    return Comparison(data, resamples, Standings(data, asked, unasked, resamples))


def _is_plain_family(fit: Any) -> bool:
    """Whether it is of a named family, and holds nothing but what a formula makes redundant."""
    if fit.model in MODELS or not is_named(fit.model):
        return False
    return bool(
        fit.fixed == ({} if isinstance(fit, Fit) else chosen(fit.model).with_scale(()).fixed)
    )


def _outcomes(models: Iterable[Any], fitter: Fitter, workers: Workers) -> dict[str, Outcome]:
    """Several named families share the workers. Any other model has them all, for its bootstrap.

    A typed cdf stays here, as a worker cannot start the process that limits its algebra's time.
    """
    named = {name: model for each in models for name, model in _by_name(each).items()}
    families = [n for n, model in named.items() if isinstance(model, str) and n not in MODELS]
    spread = families if len(families) > 1 else []
    outcomes = {n: enter(model, fitter, workers) for n, model in named.items() if n not in spread}
    if spread:
        tasks = [(named[name], fitter, THIS_PROCESS) for name in spread]
        outcomes.update(zip(spread, workers.run(enter, tasks, "families"), strict=True))
    return {name: outcomes[name] for name in named}


def _by_name(model: Any) -> Mapping[str, Model | str]:
    """A name is checked now, and derived only where it is fitted."""
    if not isinstance(model, str):
        own = chosen(model)
        return {own.name: own}
    if model == "all":
        return MODELS
    if model == "catalogue":
        return MODELS | {name: name for name, each in catalogue.entries().items() if not each.arity}
    try:
        name = str(catalogue.recipe(model))
    except catalogue.RecipeError as error:
        raise InputError(str(error)) from None
    return {name: name}


def _as_list(models: Any) -> list[Any]:
    is_several = isinstance(models, Iterable) and not isinstance(models, str)
    if not (listed := list(models) if is_several else [models]):
        raise InputError('models is empty; give names, Families, "all" or "catalogue"')
    return listed


def _scores(outcomes: Mapping[str, Outcome]) -> dict[str, Score]:
    return {name: each.score for name, each in entrants(outcomes).items()}
