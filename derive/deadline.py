"""A time limit for algebra on what a user typed."""

import multiprocessing
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def within(seconds: float | None, work: Callable[..., Result], *arguments: object) -> Result:
    """`work` in a process that is then ended, or here if there is no limit.

    A signal would not do, as it cannot interrupt one long multiplication in compiled code.
    """
    if seconds is None:
        return work(*arguments)
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(work, arguments).get(seconds)
        except multiprocessing.TimeoutError:
            raise TimeoutError from None
