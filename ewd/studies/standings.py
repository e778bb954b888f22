"""How models stand against each other: the winner, the ratio tests and the conclusion."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import permutations

from ewd.data.life_data import LifeData
from ewd.derive.families import catalogue
from ewd.fitting.result import Fit
from ewd.inference.calibration import Nesting
from ewd.inference.ratio_tests import SIGNIFICANCE, RatioTest, p_value_text
from ewd.models.builtin import MODELS
from ewd.studies.entrants import Boundary, Entrant, NoFit, Outcome

TIE = 1e-6  # in log-likelihood


@dataclass(frozen=True, eq=False)
class Standings:
    """The inside of a `Comparison`: each model's outcome, under its name or its cdf."""

    data: LifeData
    asked: dict[str, Outcome]
    unasked: dict[str, Outcome]
    resamples: int
    _tests: dict[tuple[str, str], RatioTest] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        return self.asked | self.unasked

    @cached_property
    def fitted(self) -> dict[str, Entrant]:
        return entrants(self.outcomes)

    @property
    def boundaries(self) -> dict[str, Boundary]:
        return {name: each.boundary for name, each in self.outcomes.items() if each.boundary}

    @property
    def winner(self) -> str:
        """The model with the lowest AIC, asked for or not."""
        return lowest(self.outcomes)

    @cached_property
    def labels(self) -> dict[str, str]:
        """A typed cdf is too long for a table."""
        typed = [name for name in self.asked if not is_named(name)]
        numbered = {name: f"family {i}" for i, name in enumerate(typed, 1)}
        labels = numbered if len(typed) > 1 else dict.fromkeys(typed, "family")
        return {name: labels.get(name, name) for name in self.outcomes}

    @property
    def tests(self) -> list[RatioTest]:
        models = {name: each.centre.model for name, each in entrants(self.asked).items()}
        return [
            self._test(nested, fuller)
            for fuller, nested in permutations(models, 2)
            if models[nested].is_nested_in(models[fuller])
        ]

    @property
    def conclusion(self) -> str:
        words = self._on_the_weibull() + self._on_the_winner()
        return f"{words[0].upper()}{words[1:]}.{self._on_the_unranked()}"

    def _on_the_weibull(self) -> str:
        pair = [self.asked.get("weibull"), self.asked.get("ewd")]
        if None in pair:
            return ""
        has_families = self.asked.keys() - MODELS.keys()
        fuller = f"the {MODELS['ewd'].title if has_families else 'full model'}"
        if missing := [each for each in pair if isinstance(each, NoFit)]:
            is_ours = any(each.is_failed_search for each in missing)
            who = "A search failed, so ewd" if is_ours else "These data"
            return f"{who} cannot test the Weibull against {fuller}; "
        p = self._test("weibull", "ewd").p_value
        verdict = "is not enough" if p < SIGNIFICANCE else "is not rejected"
        return f"Plain Weibull {verdict} (p {p_value_text(p, '= ')} against {fuller}); "

    def _on_the_winner(self) -> str:
        name, winner = self.winner, self.fitted[self.winner]
        words = f"{self._spoken(name)} has the lowest AIC"
        if name not in self.asked:
            beaten = self.fitted[lowest(self.asked)].score.aic
            words += (
                f" ({winner.score.aic:.1f}, against {beaten:.1f} for the best of the six cases)"
            )
        if winner.centre.limit:
            words += ", at a limit"
        if boundary := winner.boundary:
            words += f", at a {'local maximum below a ' * boundary.is_lower_bound}boundary"
        if (goodness := winner.score.goodness_p) and goodness < SIGNIFICANCE:
            words += f", but even it fits poorly (p = {goodness:.2g})"
        return words

    def _on_the_unranked(self) -> str:
        """A lower bound is never ranked, but one that would beat the winner is worth knowing."""
        winner = self.fitted[self.winner]
        leads = {
            name: each.boundary.loglik - winner.score.loglik - (each.free - winner.free)
            for name, each in self.outcomes.items()
            if each.boundary and each.boundary.is_lower_bound and each is not winner
        }
        if not (ahead := [name for name, lead in leads.items() if lead > TIE]):
            return ""
        rival = self._spoken(max(ahead, key=leads.__getitem__))
        return f" The AIC of {rival} may be lower still at a boundary, which is not ranked."

    def _spoken(self, name: str) -> str:
        if name in MODELS:
            return f"the {MODELS[name].title}"
        return (
            f"the {name} model"
            if is_named(name)
            else self.labels[name].replace("family", "your family")
        )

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


def entrants(outcomes: Mapping[str, Outcome]) -> dict[str, Entrant]:
    return {name: each for name, each in outcomes.items() if isinstance(each, Entrant)}


def ranked(outcomes: Mapping[str, Outcome]) -> dict[str, Outcome]:
    """In order of AIC, and then those with no fit."""
    fitted = entrants(outcomes)
    order = sorted(fitted, key=lambda name: fitted[name].score.aic)
    return {name: outcomes[name] for name in [*order, *outcomes]}


def lowest(outcomes: Mapping[str, Outcome]) -> str:
    return next(iter(ranked(outcomes)))


def is_named(name: str) -> bool:
    """Whether this is a model's name or a recipe, rather than a cdf."""
    try:
        return name in MODELS or bool(catalogue.recipe(name))
    except catalogue.RecipeError:
        return False
