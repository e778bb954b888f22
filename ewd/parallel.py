"""Run long work through joblib, on this machine or a Dask cluster, with a progress bar."""

import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from ewd import arguments
from ewd.errors import InputError

Result = TypeVar("Result")
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """`jobs` processes (-1 for every core), or the cluster whose scheduler is at `scheduler`."""

    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs != -1:
            arguments.whole(self.jobs, "jobs (-1 for every core)", 1, 1024)

    def run(
        self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], label: str
    ) -> list[Result]:
        """`function(*task)` for each task, in order."""
        import joblib

        with self._backend():
            calls = (joblib.delayed(function)(*task) for task in tasks)
            results = joblib.Parallel(return_as="generator")(calls)
            return list(_with_progress(results, len(tasks), label))

    @contextmanager
    def _backend(self) -> Iterator[None]:
        import joblib

        if self.scheduler is not None:
            with _client(self.scheduler), joblib.parallel_config("dask", n_jobs=-1):
                yield
        else:
            # Ctrl-C reaches every process in the terminal; only this one should answer it.
            deaf = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
            with joblib.parallel_config("loky", n_jobs=int(self.jobs), **deaf):
                yield


def chunks(total: int, size: int, seed: int, *key: int) -> list[tuple[int, np.random.SeedSequence]]:
    """Counts that add up to `total`, each with its own seed, whatever the number of workers."""
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r}; give a whole number, 0 or more")
    return [
        (min(size, total - first), np.random.SeedSequence(int(seed), spawn_key=(*key, index)))
        for index, first in enumerate(range(0, total, size))
    ]


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask: in the clone, pip install ".[dask]"') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address!r} ({error}); start one with `dask scheduler`"
        ) from None


def _with_progress(results: Iterable[Result], total: int, label: str) -> Iterable[Result]:
    if total < 2 or not sys.stderr.isatty():
        return results
    from rich.console import Console
    from rich.progress import track

    return track(results, label, total, console=Console(stderr=True), transient=True)
