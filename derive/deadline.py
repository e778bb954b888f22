"""A time limit for algebra on what a user typed."""

import multiprocessing
from collections.abc import Callable
from typing import TypeVar

from . import working

Result = TypeVar("Result")


def within(seconds: float | None, work: Callable[..., Result], *arguments: object) -> Result:
    """`work` in a process that is then ended, or here if there is no limit.

    A signal would not do, as it cannot interrupt one long multiplication in compiled code.
    """
    if seconds is None:
        return _run(work, arguments)
    with multiprocessing.Pool(1) as pool:
        try:
            result: Result = pool.apply_async(_run, (work, arguments)).get(seconds)
            return result
        except multiprocessing.TimeoutError:
            raise TimeoutError from None


def _run(work: Callable[..., Result], arguments: tuple[object, ...]) -> Result:
    with working.doubles():
        return work(*arguments)
