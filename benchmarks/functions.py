"""Distribution functions against scipy's, and the cost of starting up against SurPyval's."""

import subprocess
import sys

import numpy as np

from benchmarks.common import LIFE, markdown, race, versus

_TIMES = "import numpy; times = numpy.random.default_rng(0).weibull(2, 100)"


def function(name: str) -> list[str]:
    points = np.random.default_rng(0).random(10**6) if name == "ppf" else LIFE.rvs(10**6, 0)
    seconds, _ = race([getattr(LIFE, name), getattr(LIFE.to_scipy(), name)], [points], rounds=15)
    return [f"`{name}` on a million points", "`scipy.stats.exponweib`", *versus(*seconds)]


def start_up() -> list[str]:
    def process(program: str) -> None:
        subprocess.run([sys.executable, "-W", "ignore", "-c", program], check=True)

    tools = [
        lambda data: process(f"import ewd; {data}; ewd.fit(times)"),
        lambda data: process(f"import surpyval; {data}; surpyval.ExpoWeibull.fit(times)"),
    ]
    seconds, _ = race(tools, [_TIMES], rounds=9)
    return ["import and one fit, as a process", "SurPyval", *versus(*seconds)]


def main() -> None:
    rows = [*map(function, ["logpdf", "sf", "ppf"]), start_up()]
    print(markdown([["work", "against", "ewd", "peer", "ratio"], *rows]))
