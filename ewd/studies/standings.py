"""How models stand against each other, in numbers and in words."""

import math
from dataclasses import asdict, dataclass, field
from functools import cached_property
from itertools import permutations
from typing import Any

from ewd.data.life_data import LifeData
from ewd.fitting.result import Fit
from ewd.inference.calibration import Nesting
from ewd.inference.goodness import measure_for
from ewd.inference.ratio_tests import SIGNIFICANCE, RatioTest, methods_text, p_value_text
from ewd.inference.results import Goodness
from ewd.models.builtin import MODELS
from ewd.output import sheets, text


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

    @cached_property
    def score(self) -> Score:
        fit, p = self.fit, self.goodness.p_value if self.goodness else None
        k, n = fit._estimated, fit.data.n
        aic = 2 * k - 2 * fit.loglik
        aicc = aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else None
        return Score(fit.status, k, fit.loglik, aic, aicc, k * math.log(n) - 2 * fit.loglik, p)


@dataclass(frozen=True, eq=False)
class Comparison:
    """`fits` and `scores` by model, with `errors` for the models that have no estimate.

    `others` has the scores of models that were not asked for, and do not count for `best`.
    """

    data: LifeData
    _asked: dict[str, Entrant | str]
    _unasked: dict[str, Entrant | str]
    resamples: int
    _tests: dict[tuple[str, str], RatioTest] = field(default_factory=dict, init=False, repr=False)

    @property
    def fits(self) -> dict[str, Any]:
        return {name: each.fit for name, each in _fitted(self._asked).items()}

    @property
    def scores(self) -> dict[str, Score]:
        return {name: each.score for name, each in _fitted(self._asked).items()}

    @property
    def others(self) -> dict[str, Score]:
        return {name: each.score for name, each in _fitted(self._unasked).items()}

    @property
    def errors(self) -> dict[str, str]:
        return {name: str(each) for name, each in self._asked.items() if isinstance(each, str)}

    @property
    def best(self) -> str:
        """The model with the lowest AIC."""
        return _lowest(self.scores)

    @property
    def tests(self) -> list[RatioTest]:
        """For each pair of which one is the other with parameters held."""
        fits = self.fits
        return [
            self._test(nested, fuller)
            for fuller, nested in permutations(fits, 2)
            if fits[nested]._model.is_nested_in(fits[fuller]._model)
        ]

    @property
    def conclusion(self) -> str:
        scores, rival = self.scores, _lowest(self.scores | self.others)
        is_beaten = rival not in scores
        lowest = self._standing(self.best, " of these six" * is_beaten)
        if {"ewd", "weibull"} <= scores.keys():
            p = self._test("weibull", "ewd").p_value
            verdict = "is not enough" if p < SIGNIFICANCE else "is not rejected"
            words = f"Plain Weibull {verdict} (p {p_value_text(p, '= ')} against the full model); "
        elif {"ewd", "weibull"} <= self._asked.keys():
            is_ours = any(isinstance(self._asked[n], FailedSearch) for n in ("ewd", "weibull"))
            who = "A search failed, so ewd" if is_ours else "These data"
            words = f"{who} cannot test the Weibull against the full model; "
        else:
            words, lowest = "", lowest[0].upper() + lowest[1:]
        if not is_beaten:
            return f"{words}{lowest}."
        criteria = f"{self.others[rival].aic:.1f} against {scores[self.best].aic:.1f}"
        return f"{words}{lowest}. But {self._title(rival)} does better, with AIC {criteria}."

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
            "models": listed({**_fitted(self._asked)}),
            "others": listed(self._unasked),
            "errors": self.errors,
            "tests": [asdict(test) for test in self.tests],
        }

    def to_csv(self) -> str:
        """Every model's estimates and criteria, in order of AIC."""
        return sheets.csv(self._paper_rows(digits=10))

    def to_latex(self) -> str:
        """The same as a `tabular`, which needs no package."""
        return sheets.latex(self._paper_rows(digits=4), left=2)

    def __str__(self) -> str:
        blocks = [text.paragraph(words) for words in [self.conclusion, self.data.source] if words]
        blocks.append(text.table(self._model_rows(), left=(0, 1)))
        if self.tests:
            blocks.append(text.table(self._test_rows(), left=(0, 1, 5)))
        return text.inert("\n\n".join([*blocks, "\n".join(map(text.paragraph, self._notes()))]))

    def _repr_html_(self) -> str:
        tables = map(text.html_table, [self._model_rows(), self._test_rows()])
        words = map(text.html_paragraph, filter(None, [self.conclusion, self.data.source]))
        return "".join([*words, *tables])

    @cached_property
    def _all(self) -> dict[str, Entrant]:
        return _fitted(self._asked | self._unasked)

    @cached_property
    def _labels(self) -> dict[str, str]:
        """A formula is too long for a table."""
        own = [name for name in self._asked if name not in MODELS]
        numbered = {name: f"family {i}" for i, name in enumerate(own, 1)}
        labels = numbered if len(own) > 1 else dict.fromkeys(own, "family")
        return {name: labels.get(name, name) for name in self._asked | self._unasked}

    def _title(self, name: str) -> str:
        label = self._labels[name]
        return (
            f"the {MODELS[name].title}"
            if name in MODELS
            else label.replace("family", "your family")
        )

    def _standing(self, name: str, among: str) -> str:
        entrant, words = self._all[name], f"{self._title(name)} has the lowest AIC{among}"
        if entrant.fit._limit:
            words += ", at a limit"
        if (goodness := entrant.score.goodness_p) and goodness < SIGNIFICANCE:
            words += f", but even it fits poorly (p = {goodness:.2g})"
        return words

    def _test(self, nested: str, fuller: str) -> RatioTest:
        """Each is made once, as it may be simulated."""
        if (nested, fuller) not in self._tests:
            less, more = self._all[nested].fit, self._all[fuller].fit
            hypotheses = less._hypothesis(nested), more._hypothesis(fuller)
            group = None if isinstance(more, Fit) else more._tests.group
            nesting = Nesting(self.data, *hypotheses, more._estimated - less._estimated, group)
            is_few = nesting.fuller.has_few_failures(self.data)
            self._tests[nested, fuller] = nesting.test(is_few, more.loglik - less.loglik)
        return self._tests[nested, fuller]

    def _model_rows(self) -> list[list[str]]:
        rows = [["model", "status", "k", "log-lik", "AIC", "AICc", "BIC", "fit p"]]
        for name, s in (self.scores | self.others).items():
            criteria = ["-" if c is None else f"{c:.2f}" for c in (s.aic, s.aicc, s.bic)]
            start = [self._labels[name], s.status.replace("_", " "), str(s.parameters)]
            rows.append([*start, f"{s.loglik:.4f}", *criteria, text.number(s.goodness_p, 2)])
        return rows if self.resamples else [row[:-1] for row in rows]

    def _paper_rows(self, digits: int) -> list[list[str]]:
        rows = [
            ["model", "estimates (std. errors)", "k", "log-lik", "AIC", "AICc", "BIC", "KS", "p"]
        ]
        for each in sorted(self._all.values(), key=lambda entrant: entrant.score.aic):
            s, gap = each.score, each.goodness.distance if each.goodness else None
            values = (s.loglik, s.aic, s.aicc, s.bic)
            criteria = ["" if c is None else f"{c:.{digits // 2}f}" for c in values]
            start = [each.fit._model.title, _estimates(each.fit, digits), str(s.parameters)]
            rows.append(
                [*start, *criteria, *(text.number(v, digits - 1) for v in (gap, s.goodness_p))]
            )
        return rows if self.resamples else [row[:-2] for row in rows]

    def _test_rows(self) -> list[list[str]]:
        heading = ["nested", "against", "2 ln LR", "df", "p", "by"]
        return [heading, *(test.cells() for test in self.tests)]

    def _notes(self) -> list[str]:
        notes = [f"AICc and BIC use n = {self.data.n}, the units, failed or not."]
        if self.resamples:
            notes.append(
                f"Fit p is a test of {measure_for(self.data).name}, on {self.resamples} bootstrap "
                "resamples; a small value means a poor fit."
            )
        notes += filter(None, [methods_text(self.tests)])
        for name, each in (self._asked | self._unasked).items():
            label = self._labels[name]
            if name not in MODELS and name != label:
                notes.append(f"{label.capitalize()} is F = {name}.")
            if isinstance(each, str):
                notes.append(f"No {label} fit: {each}.")
        cautions = (words for fit in self.fits.values() for words in fit._cautions)
        return [*notes, *dict.fromkeys(w.replace("This is", "Each such fit is") for w in cautions)]


def _fitted(entrants: dict[str, Entrant | str]) -> dict[str, Entrant]:
    return {name: each for name, each in entrants.items() if isinstance(each, Entrant)}


def _lowest(scores: dict[str, Score]) -> str:
    return min(scores, key=lambda name: scores[name].aic)


def _estimates(fit: Any, digits: int) -> str:
    if fit._limit:
        return f"at the {fit._limit.title}"
    values = {k: v for k, v in fit._estimates.items() if k not in fit.fixed}
    return ", ".join(
        f"{name} = {text.number(value, digits)} ({text.number(fit.stderr[name], digits - 1)})"
        for name, value in values.items()
    )
