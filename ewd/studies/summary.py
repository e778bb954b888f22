"""A fit with the intervals that people act on."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from ewd.fitting import wording
from ewd.fitting.result import Fit
from ewd.inference.results import Interval, Request
from ewd.output import text

USUAL_QUANTILES = (0.1, 0.5)


@dataclass(frozen=True)
class Summary:
    fit: Fit
    parameters: dict[str, Interval]
    quantiles: dict[float, Interval]
    reliabilities: dict[float, Interval]

    @classmethod
    def of(
        cls, fit: Fit, request: Request, quantiles: Sequence[float] = (), at: Sequence[float] = ()
    ) -> Self:
        """B10 and the median are always included. At a limit, profile replaces Wald."""
        if request.method == "wald" and fit.status != "interior":
            request = replace(request, method="profile")
        probabilities, times = sorted({*USUAL_QUANTILES, *quantiles}), sorted(set(at))
        lives = _apart(probabilities, fit.quantile(probabilities, **asdict(request)))
        reliabilities = _apart(times, fit.reliability(times, **asdict(request)))
        return cls(fit, fit._parameter_intervals(request), lives, reliabilities)

    @property
    def caption(self) -> str:
        return f"{self.quantiles[0.1]._caption}."

    def rows(self) -> list[list[str]]:
        heading, *estimates = wording.parameter_rows(self.fit)
        rows = [[*heading, "low", "high"]]
        for row, (name, interval) in zip(estimates, self.parameters.items(), strict=True):
            rows.append([*row, *(["", ""] if name in self.fit.fixed else _ends(interval))])
        for p, each in self.quantiles.items():
            rows.append([life_name(p), text.number(each.estimate), "", *_ends(each)])
        for x, each in self.reliabilities.items():
            estimate, *ends = map(text.fraction, (each.estimate, each.low, each.high))
            rows.append([f"reliability at {x:.10g}", estimate, "", *ends])
        return rows

    def to_dict(self) -> dict[str, Any]:
        usual = self.quantiles[0.1]
        return self.fit.to_dict() | {
            "intervals": {"method": usual.method, "level": usual.level, "side": usual.side}
            | usual.counts,
            "confint": {name: [each.low, each.high] for name, each in self.parameters.items()},
            "quantiles": [{"p": p} | _values(each) for p, each in self.quantiles.items()],
            "reliability": [{"time": x} | _values(each) for x, each in self.reliabilities.items()],
        }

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


def _ends(interval: Interval) -> list[str]:
    return [text.number(interval.low), text.number(interval.high)]


def _values(interval: Interval) -> dict[str, float]:
    return {"estimate": interval.estimate, "low": interval.low, "high": interval.high}
