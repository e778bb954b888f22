"""Results in mpmath that are right to a stated number of digits."""

import copyreg
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath as mp

from ewd.errors import ConvergenceError
from ewd.numerics import decimals, working

Real: TypeAlias = Any  # an mpmath number
Matrix: TypeAlias = Any  # an mpmath matrix

GUARDS = (6, 12, 24, 48, 96, 192, 384)  # digits carried beyond those asked for, run by run
SPARE = 3  # digits that must agree beyond those asked for, so that the last rounds properly


def settled(
    compute: Callable[[], list[Real]], digits: int, what: str, zeros: bool = False
) -> list[Real]:
    """`compute` at rising precision, until two runs agree in every value.

    Two zeros agree only with `zeros`, because both may be what cancellation left.
    """

    def agree(previous: list[Real], values: list[Real]) -> bool:
        pairs = zip(previous, values, strict=True)
        return all(abs(a - b) < abs(b) * tolerance or (zeros and a == b) for a, b in pairs)

    with working.digits(digits + SPARE):
        tolerance = mp.mpf(10) ** -mp.mp.dps
        precisions = (mp.libmp.dps_to_prec(digits + guard) for guard in GUARDS)
        values, bits = working.until_settled(compute, precisions, agree)
        if values and bits:
            return [+value for value in values]
    raise ConvergenceError(f"{what} did not settle to {digits} digits; a value may be exactly 0")


def real(number: Fraction) -> Real:
    """With so many extra bits that its distance from 1, say, has the working precision."""
    with working.more_bits(decimals.bits(number)):
        return mp.mpf(number.numerator) / number.denominator


def written(value: Real, digits: int) -> str:
    """All `digits` significant digits, trailing zeros too."""
    printed = mp.nstr(value, digits, strip_zeros=False, min_fixed=-6, max_fixed=digits)
    return str(printed).replace(".e", "e").rstrip(".")


def _matrix(rows: list[list[Real]]) -> Matrix:
    return mp.matrix(rows)


# mpmath makes this class as it runs, where pickle cannot find it by name.
copyreg.pickle(mp.matrix, lambda matrix: (_matrix, (matrix.tolist(),)))
