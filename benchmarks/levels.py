"""How often a regression's tests reject true models, and its bounds on B10 miss the truth.

`python -m benchmarks.levels [TESTS [DESIGN ...]]` prints the table of docs/small-tests.md.
"""

import sys
import warnings
from dataclasses import dataclass

import joblib
import numpy as np
import pandas as pd

import ewd

TEMPERATURES = np.array([150, 170, 190, 210])
USE, ENERGY, BETA = 130, 0.7, 2
FORMULA = "arrhenius(temp_c)"
COLUMNS = ["term", "relation", "shape", "Weibull", "B10, posterior", "B10, profile"]


@dataclass(frozen=True)
class Design:
    alpha: float
    units: int  # at each temperature
    censoring: str
    model: str = "ewd"

    def life(self, temp_c: float) -> ewd.ExponentiatedWeibull:
        log_scale = ENERGY * 11604.518 * (1 / (temp_c + 273.15) - 1 / (190 + 273.15))
        return ewd.ExponentiatedWeibull(self.alpha, BETA, 500 * np.exp(log_scale))

    def draw(self, rng: np.random.Generator) -> pd.DataFrame:
        """`lot` has no effect. A timed or inspected test ends when 30% fail at the coolest."""
        times = np.array([self.life(each).rvs(self.units, rng) for each in TEMPERATURES])
        end = self.life(TEMPERATURES[0]).ppf(0.3)
        if self.censoring == "inspected":
            visits = np.r_[0, end * 0.6 ** np.arange(8)[::-1], np.inf]
            cell = np.searchsorted(visits, times)
            lower, upper = visits[cell - 1], visits[cell]
        else:
            ends = {"complete": np.inf, "timed": end}.get(self.censoring)
            stop = ends or np.sort(times)[:, round(0.6 * self.units) - 1, None]
            lower, upper = np.minimum(times, stop), np.where(times <= stop, times, np.inf)
        columns = {"temp_c": TEMPERATURES.repeat(self.units), "lot": np.arange(times.size) % 2}
        return pd.DataFrame({"lower": lower.ravel(), "upper": upper.ravel(), **columns})

    def errors(self, seed: int) -> list[float]:
        """1 for each false rejection or miss, and NaN where there was no test or bound."""
        frame = self.draw(np.random.default_rng([seed, self.units, round(10 * self.alpha)]))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ewd.LimitWarning)
            try:
                fit = ewd.regress(frame, FORMULA, self.model, count="none")
                wider = ewd.regress(frame, f"{FORMULA} + lot", self.model, count="none")
            except ewd.NoEstimateError:
                return [np.nan] * 8
        tests = [
            wider._inner.tests.term("lot"),
            *(check.test for check in fit.checks.values()),
            None,
        ]
        if self.alpha == 1 and self.model == "ewd":
            (tests[-1],) = ewd.compare(fit, models=["ewd", "weibull"]).tests
        errors = [np.nan if test is None else float(test.p_value < 0.05) for test in tests]
        use, truth = fit.at(temp_c=USE), self.life(USE).ppf(0.1)
        for method in ("posterior", "profile"):
            try:
                bounds = use.quantile(0.1, 0.9, method)
                errors += [float(bounds.low > truth), float(bounds.high < truth)]
            except ewd.NoEstimateError:
                errors += [np.nan, np.nan]
        return errors


DESIGNS = [
    Design(1, 10, "complete"),
    Design(1, 3, "complete"),
    Design(1, 10, "inspected"),
    Design(0.3, 5, "complete"),
    Design(0.3, 10, "type II"),
    Design(0.3, 10, "timed"),
    Design(10, 5, "timed"),
    Design(10, 10, "type II"),
    Design(1, 5, "type II", "weibull"),
    Design(1, 5, "timed", "weibull"),
    Design(1, 40, "complete"),
]


def row(design: Design, tests: int) -> str:
    errors = np.array(joblib.Parallel(-1)(map(joblib.delayed(design.errors), range(tests))))
    made = np.isfinite(errors).sum(axis=0)
    rates = [
        f"{100 * e / n:.1f}" if n else "-" for e, n in zip(np.nansum(errors, 0), made, strict=True)
    ]
    cells = [f"`{design.model}`", f"{design.alpha:g}", str(design.units), design.censoring]
    cells += [*rates[:4], ", ".join(rates[4:6]), ", ".join(rates[6:])]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    count, *chosen = map(int, sys.argv[1:] or ["1000"])
    heading = ["model", "alpha", "units", "censoring", *COLUMNS]
    print(f"| {' | '.join(heading)} |\n{'|---' * len(heading)}|")
    for index in chosen or range(len(DESIGNS)):
        print(row(DESIGNS[index], count), flush=True)
