"""The one way to set the working precision: `with working.digits(50):`, or as a decorator.

mpmath and Arb keep one precision for the whole process, and SymPy changes mpmath's as it goes. So
threads take turns, and each turn starts from the precision of doubles, whatever the caller's is.
Arithmetic on their numbers belongs inside a block; even `+x` and `mpf(0.1)` round.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any, TypeVar

DOUBLE_BITS = 53

Value = TypeVar("Value")

_turn = RLock()
_to_restore: list[tuple[Any, int]] = []  # contexts with their earlier bits, outermost first


@contextmanager
def doubles() -> Iterator[None]:
    """For SymPy's algebra, and for mpmath where no more digits are needed."""
    with bits(DOUBLE_BITS):
        yield


@contextmanager
def digits(count: int, context: Any = None) -> Iterator[None]:
    """`context` is `mpmath.iv` or `flint.ctx`, for other than mpmath's ordinary numbers."""
    with _block(context, "dps", count):
        yield


@contextmanager
def bits(count: int) -> Iterator[None]:
    with _block(None, "prec", count):
        yield


@contextmanager
def more_digits(count: int) -> Iterator[None]:
    with _block(None, "dps", count, is_added=True):
        yield


@contextmanager
def more_bits(count: int) -> Iterator[None]:
    with _block(None, "prec", count, is_added=True):
        yield


def until_settled(
    compute: Callable[[], Value | None],
    precisions: Iterable[int],
    agree: Callable[[Value, Value], bool],
) -> tuple[Value | None, int | None]:
    """`compute` at each precision in bits, until two runs in a row agree. A failed run is None.

    Returns the last run, with its precision if it agreed with the one before.
    """
    value = None
    for count in precisions:
        with bits(count):
            previous, value = value, compute()
        if previous is not None and value is not None and agree(previous, value):
            return value, count
    return value, None


@contextmanager
def _block(context: Any, unit: str, count: int, is_added: bool = False) -> Iterator[None]:
    from mpmath import iv, mp

    context = mp if context is None else context
    with _turn:
        depth = len(_to_restore)
        try:
            for each in () if depth else (mp, iv):
                _set(each, "prec", DOUBLE_BITS)
            _set(context, unit, count + (getattr(context, unit) if is_added else 0))
            expected = mp.prec, context.prec
            yield
            if (mp.prec, context.prec) != expected:
                raise RuntimeError(
                    "another thread changed the precision of mpmath or Arb while ewd was using "
                    "it; run that work in another process"
                )
        finally:
            _restore(depth)


def _set(context: Any, unit: str, count: int) -> None:
    _to_restore.append((context, context.prec))
    setattr(context, unit, count)


def _restore(depth: int) -> None:
    while len(_to_restore) > depth:
        context, earlier = _to_restore[-1]
        context.prec = earlier
        _to_restore.pop()  # last, so that a fork in between still finds it


def _end_orphaned_turn() -> None:
    """A fork copies only the thread that called it, so another's turn would never end."""
    global _turn
    if _turn.acquire(blocking=False):
        _turn.release()
    else:
        _turn = RLock()
        _restore(0)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_end_orphaned_turn)
