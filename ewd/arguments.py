"""Checks on the numbers that public functions take."""

from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike

from ewd._types import Floats
from ewd.errors import InputError


def reals(value: ArrayLike, name: str) -> Floats:
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number or an array of numbers, not {value!r}") from None


def positive(value: ArrayLike, name: str) -> Floats:
    values = reals(value, name)
    return _within(values, (values > 0) & (values < np.inf), name, "positive and finite")


def age(value: ArrayLike, name: str) -> Floats:
    values = reals(value, name)
    return _within(values, (values >= 0) & (values < np.inf), name, "finite, and 0 or more")


def fraction(value: ArrayLike, name: str) -> Floats:
    values = reals(value, name)
    return _within(values, (values > 0) & (values <= 1), name, "above 0 and at most 1")


def open_fraction(value: ArrayLike, name: str) -> Floats:
    values = reals(value, name)
    return _within(values, (values > 0) & (values < 1), name, "between 0 and 1, such as 0.9")


def probability(value: ArrayLike, name: str) -> Floats:
    """From 0 to 1; NaN passes, as a missing value."""
    values = reals(value, name)
    return _within(values, ~((values < 0) | (values > 1)), name, "from 0 to 1")


def single(values: Floats, name: str) -> float:
    if values.ndim:
        raise InputError(f"{name} must be a single number here, not an array")
    return float(values)


def whole(value: object, name: str, least: int, most: float = np.inf) -> int:
    number = single(reals(value, name), name)  # type: ignore[arg-type]
    if not (number.is_integer() and least <= number <= most):
        span = f"at least {least}" if most == np.inf else f"from {least} to {most:.0f}"
        raise InputError(f"{name} is {value}; it must be a whole number, {span}")
    return int(number)


def choice(value: str, options: Collection[str], name: str) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} is {value!r}; choose one of {', '.join(options)}")
    return value


def broadcastable(**arrays: Floats) -> tuple[int, ...]:
    try:
        return np.broadcast(*arrays.values()).shape
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(array)}" for name, array in arrays.items())
        raise InputError(f"these shapes do not broadcast together: {shapes}") from None


def _within(values: Floats, allowed: np.ndarray, name: str, wanted: str) -> Floats:
    if not allowed.all():
        raise InputError(f"{name} is {values[~allowed].flat[0]:g}; it must be {wanted}")
    return values
