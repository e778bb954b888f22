"""How the six models stand against each other, in numbers and in words."""

from dataclasses import asdict, dataclass
from itertools import permutations
from typing import Any

from ewd.data.life_data import LifeData
from ewd.fitting.result import Fit
from ewd.models import MODELS, TITLES
from ewd.output import text

SIGNIFICANCE = 0.05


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


@dataclass(frozen=True)
class RatioTest:
    nested: str
    fuller: str
    statistic: float
    df: int
    p_value: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """`fits` and `scores` by model, with `errors` for the models that have no estimate."""

    data: LifeData
    fits: dict[str, Fit]
    scores: dict[str, Score]
    errors: dict[str, str]
    resamples: int

    @property
    def best(self) -> str:
        """The model with the lowest AIC."""
        return min(self.scores, key=lambda model: self.scores[model].aic)

    @property
    def tests(self) -> list[RatioTest]:
        return [
            _ratio_test(nested, fuller, self.scores)
            for fuller, nested in permutations(self.scores, 2)
            if MODELS[fuller].items() < MODELS[nested].items()
        ]

    @property
    def conclusion(self) -> str:
        lowest = f"the {TITLES[self.best]} has the lowest AIC"
        if self.best == "ewd" and self.scores["ewd"].status != "interior":
            lowest += ", at a limit"
        if (goodness := self.scores[self.best].goodness_p) and goodness < SIGNIFICANCE:
            lowest += f", but even it fits poorly (p = {goodness:.2g})"
        if not {"ewd", "weibull"} <= self.scores.keys():
            return f"These data cannot test the Weibull against the full model; {lowest}."
        p = _ratio_test("weibull", "ewd", self.scores).p_value
        verdict = "is not enough" if p < SIGNIFICANCE else "is not rejected"
        return f"Plain Weibull {verdict} (p {_p_value(p, '= ')} against the full model); {lowest}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "conclusion": self.conclusion,
            "best": self.best,
            "n": self.data.n,
            "failures": self.data.failures,
            "source": self.data.source,
            "resamples": self.resamples,
            "models": [
                {"model": model, **asdict(score), "params": dict(self.fits[model].params)}
                for model, score in self.scores.items()
            ],
            "errors": dict(self.errors),
            "tests": [asdict(test) for test in self.tests],
        }

    def __str__(self) -> str:
        blocks = [text.paragraph(words) for words in [self.conclusion, self.data.source] if words]
        blocks.append(text.table(self._model_rows(), left=(0, 1)))
        if self.tests:
            blocks.append(text.table(self._test_rows(), left=(0, 1)))
        return text.inert("\n\n".join([*blocks, "\n".join(map(text.paragraph, self._notes()))]))

    def _repr_html_(self) -> str:
        tables = map(text.html_table, [self._model_rows(), self._test_rows()])
        return f"<p>{self.conclusion}</p>{''.join(tables)}"

    def _model_rows(self) -> list[list[str]]:
        rows = [["model", "status", "k", "log-lik", "AIC", "AICc", "BIC", "fit p"]]
        for model, s in self.scores.items():
            criteria = ["-" if c is None else f"{c:.2f}" for c in (s.aic, s.aicc, s.bic)]
            start = [model, s.status.replace("_", " "), str(s.parameters), f"{s.loglik:.4f}"]
            rows.append([*start, *criteria, text.number(s.goodness_p, 2)])
        return rows if self.resamples else [row[:-1] for row in rows]

    def _test_rows(self) -> list[list[str]]:
        rows = [
            [t.nested, t.fuller, f"{t.statistic:.3f}", str(t.df), _p_value(t.p_value)]
            for t in self.tests
        ]
        return [["nested", "against", "2 ln LR", "df", "p"], *rows]

    def _notes(self) -> list[str]:
        notes = [f"AICc and BIC use n = {self.data.n}, the units, failed or not."]
        if self.resamples:
            notes.append(
                f"Fit p is a Kolmogorov-Smirnov test on {self.resamples} bootstrap resamples; "
                "a small value means a poor fit."
            )
        if any(score.status != "interior" for score in self.scores.values()):
            notes.append("The ewd fit is a limit, so p-values against it are only rough.")
        return notes + [f"No {model} fit: {why}." for model, why in self.errors.items()]


def _ratio_test(nested: str, fuller: str, scores: dict[str, Score]) -> RatioTest:
    from scipy.special import chdtrc

    statistic = max(0.0, 2 * (scores[fuller].loglik - scores[nested].loglik))
    df = scores[fuller].parameters - scores[nested].parameters
    return RatioTest(nested, fuller, statistic, df, float(chdtrc(df, statistic)))


def _p_value(p: float, equals: str = "") -> str:
    return "< 1e-10" if p < 1e-10 else f"{equals}{p:.2g}"
