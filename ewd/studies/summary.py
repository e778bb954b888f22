"""A fit with the intervals that people act on."""

from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from ewd.fitting.lifetimes import Lifetimes
from ewd.fitting.result import Fit
from ewd.inference.results import Interval, Request
from ewd.output import text

USUAL_QUANTILES = (0.1, 0.5)


@dataclass(frozen=True)
class Questions:
    """Besides B10, the median and the mean."""

    quantiles: tuple[float, ...] = ()
    times: tuple[float, ...] = ()


@dataclass(frozen=True)
class Lives:
    """The answers."""

    quantiles: dict[float, Interval]
    reliabilities: dict[float, Interval]

    @classmethod
    def of(cls, life: Lifetimes, request: Request, asked: Questions) -> Self:
        probabilities = sorted({*USUAL_QUANTILES, *asked.quantiles})
        times, how = sorted(set(asked.times)), asdict(request)
        quantiles = _apart(probabilities, life.quantile(probabilities, **how))
        return cls(quantiles, _apart(times, life.reliability(times, **how)))

    def rows(self) -> list[list[str]]:
        """Under the headings of a Summary."""
        rows = [[life_name(p), *_cells(each, text.number)] for p, each in self.quantiles.items()]
        for x, each in self.reliabilities.items():
            rows.append([f"reliability at {x:.10g}", *_cells(each, text.fraction)])
        return rows

    def to_dict(self) -> dict[str, Any]:
        return {
            "quantiles": [{"p": p} | _values(each) for p, each in self.quantiles.items()],
            "reliability": [{"time": x} | _values(each) for x, each in self.reliabilities.items()],
        }


@dataclass(frozen=True)
class Summary:
    fit: Fit
    parameters: dict[str, Interval]
    lives: Lives

    @classmethod
    def of(cls, fit: Fit, request: Request, asked: Questions) -> Self:
        """At a limit, profile replaces Wald."""
        if request.method == "wald" and not fit._is_peak:
            request = replace(request, method="profile")
        return cls(fit, fit._parameter_intervals(request), Lives.of(fit, request, asked))

    @property
    def caption(self) -> str:
        return f"{self.lives.quantiles[0.1]._caption}."

    def rows(self) -> list[list[str]]:
        heading, *estimates = self.fit._rows()
        rows = [[*heading, "low", "high"]]
        for row, (name, each) in zip(estimates, self.parameters.items(), strict=True):
            ends = map(text.number, (each.low, each.high))
            rows.append([*row, *(["", ""] if name in self.fit.fixed else ends)])
        return rows + self.lives.rows()

    def to_dict(self) -> dict[str, Any]:
        usual = self.lives.quantiles[0.1]
        how = {"method": usual.method, "level": usual.level, "side": usual.side} | usual.counts
        confint = {name: [each.low, each.high] for name, each in self.parameters.items()}
        return self.fit.to_dict() | {"intervals": how, "confint": confint} | self.lives.to_dict()

    def __str__(self) -> str:
        table = f"{text.table(self.rows())}\n{text.paragraph(self.caption)}"
        return self.fit._describe(table)


def life_name(p: float) -> str:
    return "median life" if p == 0.5 else f"B{100 * p:.10g} life"


def _apart(keys: list[float], joint: Interval) -> dict[float, Interval]:
    columns = zip(
        keys, joint.estimate.tolist(), joint.low.tolist(), joint.high.tolist(), strict=True
    )
    return {key: replace(joint, estimate=e, low=low, high=high) for key, e, low, high in columns}


def _cells(interval: Interval, written: Any) -> list[str]:
    return [written(interval.estimate), "", written(interval.low), written(interval.high)]


def _values(interval: Interval) -> dict[str, float]:
    return {"estimate": interval.estimate, "low": interval.low, "high": interval.high}
