"""Time `ewd.read` against `numpy.loadtxt`, and its growth from one to ten million rows."""

import tempfile
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from ewd.reading.reader import read

MILLION = 10**6
# A header, and the format of a row from its time, 0/1 status, letter and count.
DIALECTS = {
    "times alone": ("time", "{0:.3f}"),
    "time, 0/1": ("time,failed", "{0:.3f},{1}"),
    "time, 0/1, count": ("time,failed,count", "{0:.3f},{1},{3}"),
    "time, F/S": ("time,state", "{0:.3f},{2}"),
}


def write(path: Path, dialect: str, millions: int) -> None:
    header, row = DIALECTS[dialect]
    rng = np.random.default_rng(0)
    times = (1 + 1000 * rng.weibull(1.5, MILLION)).tolist()
    flags, counts = rng.integers(0, 2, MILLION).tolist(), rng.integers(1, 5, MILLION).tolist()
    lines = map((row + "\n").format, times, flags, ("SF"[flag] for flag in flags), counts)
    path.write_text(header + "\n" + "".join(lines) * millions)


def seconds(action: Callable[[], object], repeat: int = 5) -> float:
    return min(timeit.repeat(action, number=1, repeat=repeat))


def peak_megabytes(action: Callable[[], object]) -> float:
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def compare_with_numpy(path: Path) -> None:
    for dialect in DIALECTS:
        write(path, dialect, 1)
        dtype = "f8,U1" if "F/S" in dialect else "f8"
        numpy = seconds(partial(np.loadtxt, path, dtype=dtype, delimiter=",", skiprows=1))
        ours = seconds(partial(read, path))
        print(
            f"{dialect:17} ewd.read {ours:.3f} s, loadtxt {numpy:.3f} s, ratio {ours / numpy:.1f}"
        )


def show_growth(path: Path) -> None:
    costs = []
    for millions in (1, 10):
        write(path, "time, 0/1, count", millions)
        action = partial(read, path)
        costs.append((seconds(action, repeat=2), peak_megabytes(action)))
        print(f"{millions:2} million rows: {costs[-1][0]:.2f} s, {costs[-1][1]:.0f} MB at the peak")
    time, memory = np.divide(costs[1], costs[0])
    print(f"ten times the rows: {time:.1f} times the time, {memory:.1f} times the memory")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        compare_with_numpy(Path(folder, "lives.csv"))
        show_growth(Path(folder, "lives.csv"))


if __name__ == "__main__":
    main()
