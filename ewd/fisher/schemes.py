"""How a life test is censored, as a weight W(u) on u = F(x).

W(u) du is the expected number of failures that are seen in du. The information is the integral
of g g' W, where g is the gradient of the log hazard.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any

import numpy as np

from ewd import arguments
from ewd.errors import InputError
from ewd.numerics import decimals

MOST_UNITS = 10**15  # still a whole number in doubles
MOST_TYPE_II = 10**6  # with more units, W is too sharp a step for the quadrature
MOST_TERMS = 1000  # units, where W is a sum with a term for each


@dataclass(frozen=True)
class Scheme:
    """`n` units, stopped at the fraction `p`, at `time`, or at failure `r` after `removals`."""

    title: str
    n: int = 1
    p: Fraction = Fraction(1)
    time: Fraction | None = None
    r: int | None = None
    removals: tuple[int, ...] = ()

    def chances(self, one: Any) -> list[Any]:
        """The probability that each order statistic of n is observed, in the type of `one`."""
        if not self.removals:
            return [one] * (self.r or self.n)
        on_test = self.n - np.cumsum([0, *(1 + removed for removed in self.removals)])
        chances, seen_so_far = [], np.array([one])  # the distribution of the number observed
        for alive in range(self.n, 0, -1):
            running = on_test[: len(seen_so_far)]
            seen = seen_so_far * running / alive
            unseen = seen_so_far * np.maximum(alive - running, 0) / alive
            chances.append(seen.sum())
            seen_so_far = (np.append(unseen, 0) + np.append(0, seen))[: len(self.removals)]
        return chances

    def polynomial(self, one: Any) -> list[Any]:
        """W in Bernstein form: the c[j] of the sum of c[j] u^j (1 - u)^(n - 1 - j)."""
        if self.n > MOST_TERMS:
            raise InputError(f"n is {self.n}; beyond doubles, type II takes at most {MOST_TERMS}")
        return [self.n * comb(self.n - 1, j) * chance for j, chance in enumerate(self.chances(one))]


def binomial_sum(coefficients: list[Any], degree: int, library: Any, v: Any) -> Any:
    """The sum of coefficients[j] u^j (1 - u)^(degree - j) at v = ln(-ln u), by Horner's rule."""
    log_u = -library.exp(v)
    complement = -library.expm1(log_u)
    total, odds = 0, library.exp(log_u) / complement
    for coefficient in reversed(coefficients):
        total = total * odds + coefficient
    return total * complement**degree


def chosen(p: Any, n: Any, r: Any, time: Any, removals: Iterable[Any] | None) -> Scheme:
    """Per unit, unless something describes a whole test."""
    if all(option is None for option in (n, r, time, removals)):
        return per_unit(1 if p is None else p)
    if p is not None:
        raise InputError("p is for one unit among many; for a whole test leave it out, and give r")
    return whole_test(n, r, time, removals)


def per_unit(p: Any) -> Scheme:
    return Scheme("per unit", p=decimals.fraction(p, "p"))


def whole_test(n: Any, r: Any, time: Any, removals: Iterable[Any] | None) -> Scheme:
    if time is not None and (r is not None or removals is not None):
        raise InputError("time stops a test by the clock, r and removals by failures; give one")
    if removals is not None:
        return _progressive(n, r, removals)
    if n is None:
        raise InputError("n is missing; give the number of units on test")
    n = arguments.whole(n, "n", 1, MOST_UNITS if r is None else MOST_TYPE_II)
    if time is not None:
        return Scheme(f"of {n} units, stopped at {time}", n, time=decimals.positive(time, "time"))
    if r is None or (r := arguments.whole(r, "r", 1, n)) == n:
        return Scheme(f"of {n} units, run until all fail", n)
    return Scheme(f"of {n} units, stopped at failure {r}", n, r=r)


def _progressive(n: Any, r: Any, removals: Iterable[Any]) -> Scheme:
    given = list(removals) if np.iterable(removals) and not isinstance(removals, str) else []
    if not given:
        raise InputError(f"removals is {removals!r}; list the units withdrawn at each failure")
    counts = tuple(arguments.whole(count, "one of the removals", 0) for count in given)
    failures, units = len(counts), len(counts) + sum(counts)
    for name, value, implied in [("n", n, units), ("r", r, failures)]:
        if value is not None and value != implied:
            raise InputError(f"{name} is {value}, but the removals make it {implied}; leave it out")
    if units > MOST_TERMS:
        raise InputError(f"the removals make n {units}; it must be at most {MOST_TERMS}")
    title = f"of {units} units, progressively censored with {failures} failures"
    return Scheme(title, units, r=failures, removals=counts)
