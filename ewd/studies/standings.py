"""How models stand against each other, in numbers and in words."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import permutations
from typing import Any

from ewd.data.life_data import LifeData
from ewd.fitting import wording
from ewd.fitting.fitted import Fitted
from ewd.fitting.result import Fit
from ewd.inference.calibration import Nesting
from ewd.inference.goodness import measure_for
from ewd.inference.ratio_tests import SIGNIFICANCE, RatioTest, methods_text, p_value_text
from ewd.inference.results import Goodness
from ewd.models.builtin import MODELS
from ewd.output import sheets, text
from ewd.output.view import Cells, Shown, Tabular, View


@dataclass(frozen=True)
class Score:
    """One model's standing. AICc and BIC take n to be the number of units, failed or not."""

    status: str
    parameters: int
    loglik: float
    aic: float
    aicc: float | None
    bic: float
    goodness_p: float | None


class FailedSearch(str):
    """Why a model has no fit, where that is no fault of the data."""


@dataclass(frozen=True)
class Entrant:
    fit: Any  # a Fit, or a Regression
    goodness: Goodness | None = None

    @property
    def centre(self) -> Fitted:
        """The fit itself, or a regression's at the centre of its data."""
        return self.fit._inner if isinstance(self.fit, Fit) else self.fit._inner.centre

    @property
    def estimates(self) -> dict[str, float]:
        """Of the parameters and coefficients that are free."""
        values = getattr(self.fit, "coefficients", {}) | self.fit.params
        return {name: value for name, value in values.items() if name not in self.fit.fixed}

    @cached_property
    def score(self) -> Score:
        fit, p = self.fit, self.goodness.p_value if self.goodness else None
        k, n = len(self.estimates), fit.data.n
        aic = 2 * k - 2 * fit.loglik
        aicc = aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else None
        return Score(fit.status, k, fit.loglik, aic, aicc, k * math.log(n) - 2 * fit.loglik, p)


@dataclass(frozen=True, eq=False)
class Standings:
    """The inside of a `Comparison`: each model's entrant, or the reason that it has none."""

    data: LifeData
    asked: dict[str, Entrant | str]
    unasked: dict[str, Entrant | str]
    resamples: int
    _tests: dict[tuple[str, str], RatioTest] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def fitted(self) -> dict[str, Entrant]:
        return _fitted(self.asked | self.unasked)

    @property
    def winner(self) -> str:
        """The model with the lowest AIC, asked for or not."""
        return _lowest(self.fitted)

    @property
    def tests(self) -> list[RatioTest]:
        models = {name: each.centre.model for name, each in _fitted(self.asked).items()}
        return [
            self._test(nested, fuller)
            for fuller, nested in permutations(models, 2)
            if models[nested].is_nested_in(models[fuller])
        ]

    def tables(self, *notes: str) -> list[Tabular]:
        """Of the models, and of any tests, with `notes` and the usual ones under the last."""
        tables = [Tabular(self._model_rows(), left=(0, 1))]
        if tests := [test.cells() for test in self.tests]:
            heading = ["nested", "against", "2 ln LR", "df", "p", "by"]
            tables.append(Tabular([heading, *tests], left=(0, 1, 5)))
        return [*tables[:-1], replace(tables[-1], notes=[*notes, *self._notes()])]

    @property
    def conclusion(self) -> str:
        pair = {"ewd", "weibull"}
        if pair <= _fitted(self.asked).keys():
            p = self._test("weibull", "ewd").p_value
            verdict = "is not enough" if p < SIGNIFICANCE else "is not rejected"
            words = f"Plain Weibull {verdict} (p {p_value_text(p, '= ')} against the full model); "
        elif pair <= self.asked.keys():
            is_ours = any(isinstance(self.asked[name], FailedSearch) for name in pair)
            who = "A search failed, so ewd" if is_ours else "These data"
            words = f"{who} cannot test the Weibull against the full model; "
        else:
            words = ""
        words += self._standing()
        return f"{words[0].upper()}{words[1:]}."

    def _standing(self) -> str:
        name, winner = self.winner, self.fitted[self.winner]
        label = self._labels[name].replace("family", "your family")
        words = f"the {MODELS[name].title}" if name in MODELS else label
        words += " has the lowest AIC"
        if name not in self.asked:
            beaten = self.fitted[_lowest(_fitted(self.asked))].score.aic
            words += (
                f" ({winner.score.aic:.1f}, against {beaten:.1f} for the best of the six cases)"
            )
        if winner.centre.limit:
            words += ", at a limit"
        if (goodness := winner.score.goodness_p) and goodness < SIGNIFICANCE:
            words += f", but even it fits poorly (p = {goodness:.2g})"
        return words

    def _test(self, nested: str, fuller: str) -> RatioTest:
        """Each is made once, as it may be simulated."""
        if (nested, fuller) not in self._tests:
            less, more = self.fitted[nested].fit, self.fitted[fuller].fit
            hypotheses = less._inner.hypothesis(nested), more._inner.hypothesis(fuller)
            group = None if isinstance(more, Fit) else more._inner.tests.group
            df = self.fitted[fuller].score.parameters - self.fitted[nested].score.parameters
            nesting = Nesting(self.data, *hypotheses, df, group)
            is_few = nesting.fuller.has_few_failures(self.data)
            self._tests[nested, fuller] = nesting.test(is_few, more.loglik - less.loglik)
        return self._tests[nested, fuller]

    @cached_property
    def _labels(self) -> dict[str, str]:
        """A formula is too long for a table."""
        own = [name for name in self.asked if name not in MODELS]
        numbered = {name: f"family {i}" for i, name in enumerate(own, 1)}
        labels = numbered if len(own) > 1 else dict.fromkeys(own, "family")
        return {name: labels.get(name, name) for name in self.asked | self.unasked}

    def _model_rows(self) -> Cells:
        rows = [["model", "status", "k", "log-lik", "AIC", "AICc", "BIC", "fit p"]]
        for name, s in _scores(self.fitted).items():
            criteria = ["-" if c is None else f"{c:.2f}" for c in (s.aic, s.aicc, s.bic)]
            start = [self._labels[name], s.status.replace("_", " "), str(s.parameters)]
            rows.append([*start, f"{s.loglik:.4f}", *criteria, text.number(s.goodness_p, 2)])
        return rows if self.resamples else [row[:-1] for row in rows]

    def paper_rows(self, digits: int) -> Cells:
        rows = [
            ["model", "estimates (std. errors)", "k", "log-lik", "AIC", "AICc", "BIC", "KS", "p"]
        ]
        for each in sorted(self.fitted.values(), key=lambda entrant: entrant.score.aic):
            s, gap = each.score, each.goodness.distance if each.goodness else None
            values = (s.loglik, s.aic, s.aicc, s.bic)
            criteria = ["" if c is None else f"{c:.{digits // 2}f}" for c in values]
            start = [each.centre.model.title, _estimates(each, digits), str(s.parameters)]
            rows.append(
                [*start, *criteria, *(text.number(v, digits - 1) for v in (gap, s.goodness_p))]
            )
        return rows if self.resamples else [row[:-2] for row in rows]

    def _notes(self) -> list[str]:
        notes = [f"AICc and BIC use n = {self.data.n}, the units, failed or not."]
        if self.resamples:
            notes.append(
                f"Fit p is a test of {measure_for(self.data).name}, on {self.resamples} bootstrap "
                "resamples; a small value means a poor fit."
            )
        notes += filter(None, [methods_text(self.tests)])
        for name, each in (self.asked | self.unasked).items():
            label = self._labels[name]
            if name not in MODELS and name != label:
                notes.append(f"{label.capitalize()} is F = {name}.")
            if isinstance(each, str):
                notes.append(f"No {label} fit: {each}.")
        cautions = (
            w for each in _fitted(self.asked).values() for w in wording.cautions(each.centre)
        )
        return [*notes, *dict.fromkeys(w.replace("This is", "Each such fit is") for w in cautions)]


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
        return {name: each.fit for name, each in _fitted(self._inner.asked).items()}

    @property
    def scores(self) -> dict[str, Score]:
        return _scores(self._inner.asked)

    @property
    def others(self) -> dict[str, Score]:
        return _scores(self._inner.unasked)

    @property
    def errors(self) -> dict[str, str]:
        return {
            name: str(each) for name, each in self._inner.asked.items() if isinstance(each, str)
        }

    @property
    def best(self) -> str:
        """The model with the lowest AIC."""
        return _lowest(_fitted(self._inner.asked))

    @property
    def tests(self) -> list[RatioTest]:
        """For each pair of which one is the other with parameters held."""
        return self._inner.tests

    @property
    def conclusion(self) -> str:
        """In words. It names the model with the lowest AIC, even if that is among `others`."""
        return self._inner.conclusion

    def to_dict(self) -> dict[str, Any]:
        def listed(entrants: dict[str, Entrant | str]) -> list[dict[str, Any]]:
            return [
                {"model": name, "error": each}
                if isinstance(each, str)
                else {"model": name, **asdict(each.score), "params": dict(each.fit.params)}
                for name, each in entrants.items()
            ]

        return {
            "conclusion": self.conclusion,
            "best": self.best,
            "n": self.data.n,
            "failures": self.data.failures,
            "source": self.data.source,
            "resamples": self.resamples,
            "models": listed({**_fitted(self._inner.asked)}),
            "others": listed(self._inner.unasked),
            "errors": self.errors,
            "tests": [asdict(test) for test in self.tests],
        }

    def to_csv(self) -> str:
        """Every model's estimates and criteria, in order of AIC."""
        return sheets.csv(self._inner.paper_rows(digits=10))

    def to_latex(self) -> str:
        """The same as a `tabular`, which needs no package."""
        return sheets.latex(self._inner.paper_rows(digits=4), left=2)

    def _view(self) -> View:
        return View(blocks=[self.conclusion, self.data.source, *self._inner.tables()])


def _fitted(entrants: Mapping[str, Entrant | str]) -> dict[str, Entrant]:
    return {name: each for name, each in entrants.items() if isinstance(each, Entrant)}


def _scores(entrants: Mapping[str, Entrant | str]) -> dict[str, Score]:
    return {name: each.score for name, each in _fitted(entrants).items()}


def _lowest(entrants: dict[str, Entrant]) -> str:
    return min(entrants, key=lambda name: entrants[name].score.aic)


def _estimates(entrant: Entrant, digits: int) -> str:
    if limit := entrant.centre.limit:
        return f"at the {limit.title}"
    errors = entrant.fit.stderr
    return ", ".join(
        f"{name} = {text.number(value, digits)} ({text.number(errors[name], digits - 1)})"
        for name, value in entrant.estimates.items()
    )
