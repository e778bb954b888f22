"""Run long work on this machine's cores or a Dask cluster, with a progress bar."""

import sys
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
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
        """`function(*task)` for each task, in order. A lost worker or cluster is an OSError."""
        calls = [partial(function, *task) for task in tasks]
        if self.scheduler is None:
            results = _on_this_machine(calls, int(self.jobs))
        else:
            results = _on_a_cluster(calls, self.scheduler)
        with closing(results):
            return list(_with_progress(results, len(tasks), label))


def chunks(total: int, size: int, seed: int, *key: int) -> list[tuple[int, np.random.SeedSequence]]:
    """Counts that add up to `total`, each with its own seed, whatever the number of workers."""
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r}; give a whole number, 0 or more")
    return [
        (min(size, total - first), np.random.SeedSequence(int(seed), spawn_key=(*key, index)))
        for index, first in enumerate(range(0, total, size))
    ]


def _on_this_machine(calls: list[partial[Result]], jobs: int) -> Generator[Result, None, None]:
    from concurrent.futures import BrokenExecutor

    import joblib

    from ewd.derive.process import child

    try:
        with joblib.parallel_config("loky", n_jobs=jobs, initializer=child.follow_parent):
            yield from joblib.Parallel(return_as="generator")((call, (), {}) for call in calls)
    except BrokenExecutor as error:
        raise child.lost() from error


def _on_a_cluster(calls: list[partial[Result]], address: str) -> Generator[Result, None, None]:
    """Not through joblib, which waits for ever once a cluster has failed."""
    from concurrent.futures import CancelledError

    with _client(address) as client:
        from distributed import KilledWorker

        try:
            for future in [client.submit(call, pure=False) for call in calls]:
                _wait(future, client)
                yield future.result()
        except (CancelledError, KilledWorker, OSError) as error:
            raise ConnectionError(
                f"the Dask cluster at {address!r} has lost its scheduler or has no workers left; "
                "start them again, or leave out the scheduler"
            ) from error


def _wait(future: Any, client: Any) -> None:
    """For as long as the cluster has a worker."""
    while not future.done():
        try:
            future.exception(timeout=CONNECT_SECONDS)
        except TimeoutError:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)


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
