"""Integrate over the real line in mpmath, to about the working precision.

The emitted mpmath code holds a copy of the first two functions, so they use nothing but `mp`.
"""

from typing import Any, TypeAlias

import mpmath as mp

Real: TypeAlias = Any  # a number, or a function of one


def _peak(size: Real) -> tuple[Real, Real]:
    """Where `size` has a maximum, and how wide that is. An endless rise is an OverflowError."""
    starts = (mp.mpf(way * 1.5**n - way) for n in range(18) for way in (1, -1))
    centre, width = next(filter(size, starts), mp.mpf(0)), mp.mpf(1)
    best = size(centre)
    while abs(centre) < 1e6:
        (least, _), (most, there) = sorted(
            (size(at), at) for at in (centre - width, centre + width)
        )
        if most > best:
            centre, best, width = there, most, min(1.5 * width, 1 + abs(there) / 4)
        elif 4 * least >= best or width < mp.eps:
            return centre, width
        else:
            width /= 2
    raise OverflowError("the integral diverges")


def _integrate(values: Real) -> tuple[list[Real], Real]:
    """Each value's integral, and that of the size of the first, which shows where the mass lies.

    With y = centre + width sinh(s), halving the trapezoidal rule's step doubles its digits.
    """

    def size(y: Real) -> Real:
        try:
            return abs(values(y)[0])
        except ArithmeticError:
            return 0

    def term(s: Real) -> list[Real]:
        weight = width * mp.cosh(s)
        return [weight * value for value in values(centre + width * mp.sinh(s))]

    centre, width = _peak(size)
    step, terms, ends = mp.mpf(1) / 8, {0: term(0)}, []
    mass = abs(terms[0][0])
    for way in (-1, 1):
        k, last, before = 0, mass, mass
        while last > mp.eps * mass or before > mp.eps**0.25 * mass:
            if abs((k := k + way) * step) > mp.mp.prec:
                raise OverflowError("the integral diverges")
            terms[k] = term(k * step)
            before, last = last, abs(terms[k][0])
            mass += last
        ends.append(k)
    for _ in range(7):
        columns = list(zip(*terms.values(), strict=True))
        floor = mp.eps**0.25 * mp.fsum(columns[0], absolute=True)  # a value may be mere rounding
        changes = [mp.fdot([(-1) ** (k % 2) for k in terms], each) for each in columns]
        sizes = [mp.fsum(each, absolute=True) + floor for each in columns]
        if all(abs(a) <= mp.eps**0.6 * b for a, b in zip(changes, sizes, strict=True)):
            return [step * mp.fsum(each) for each in columns], step * sizes[0]
        step, ends = step / 2, [2 * end for end in ends]
        terms = {2 * k: row for k, row in terms.items()}
        terms |= {k: term(k * step) for k in range(ends[0] + 1, ends[1], 2)}
    raise ArithmeticError("the integral does not settle")


def gamma_area(side: int, z: Real, a: Real) -> Real:
    """Below z if `side` is -1, and above it if 1."""
    return mp.gammainc(a, *((0, z) if side < 0 else (z, mp.inf)), regularized=True)


def beta_area(z: Real, a: Real, b: Real) -> Real:
    if z * (a + b) > a:  # mpmath is slow near 1
        return 1 - mp.betainc(b, a, 0, 1 - z, regularized=True)
    return mp.betainc(a, b, 0, z, regularized=True)


integrate = _integrate
