"""A rational function of probabilities, factored, with each factor as a sum that cannot cancel.

Each probability P is carried together with Q = 1 - P. Any polynomial in P is a sum of terms
P^i Q^(n - i), its Bernstein form, and where it is positive the coefficients usually are too. So
1 + c - 2 c P becomes (1 + c) Q + (1 - c) P.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

from sympy import Add, Dummy, E, Expr, Poly, Pow, cancel, erf, erfc, exp, factor, factor_list

from ..functions.areas import Area
from .signs import is_below_one, is_positive

# Each probability triples the forms that are tried, and each degree lengthens them.
MOST_PROBABILITIES, HIGHEST_DEGREE = 4, 8


@dataclass(frozen=True)
class Term:
    """The coefficient times each positive base to its power."""

    coefficient: Expr
    powers: tuple[tuple[Expr, int], ...]


class RationalFunction:
    """With a symbol for each probability, and for each other transcendental part."""

    def __init__(self, value: Expr) -> None:
        self._names: dict[Expr, Dummy] = {}
        self.probabilities: list[Dummy] = []
        self.exponentials: list[Dummy] = []  # the other positive parts that may overflow
        self._value = self._named(value)

    @property
    def is_large(self) -> bool:
        return len(self.probabilities) > MOST_PROBABILITIES

    def factors(self) -> list[tuple[Expr, int]]:
        top, bottom = map(factor_list, cancel(self._value).as_numer_denom())
        return [(top[0] / bottom[0], 1), *top[1], *((each, -n) for each, n in bottom[1])]

    def forms(self, polynomial: Expr) -> Iterator[list[Term]]:
        """Its Bernstein form first, and then those with powers of P or of Q alone."""
        present = [each for each in self.probabilities if polynomial.has(each)]
        others = [each for each in self.exponentials if polynomial.has(each)]
        meanings = {name: part for part, name in self._names.items()}
        if not present + others:
            yield [Term(polynomial.xreplace(meanings), ())]
            return
        complements = [Dummy() for _ in present]
        variables = [*present, *complements, *others]
        bases = [meanings[p] for p in present] + [1 - meanings[p] for p in present]
        bases += [meanings[each] for each in others]
        for ways in product(_BASES, repeat=len(present)):
            form = polynomial
            for way, p, q in zip(ways, present, complements, strict=True):
                form = way(form, p, q)
            yield [
                Term(factor(coefficient).xreplace(meanings), _powers(bases, exponents))
                for exponents, coefficient in Poly(form, *variables).terms()
            ]

    def _named(self, node: Expr) -> Expr:
        if node.is_Atom:
            return node
        if node.is_Add or node.is_Mul:
            return node.func(*map(self._named, node.args))
        if isinstance(node, erf):
            return self._named(1 - erfc(*node.args))
        if isinstance(node, erfc):
            return 2 * self._name(node / 2, self.probabilities)
        if isinstance(node, Area) and node.kernel.is_law and not node.by:
            return self._name(node, self.probabilities)
        if isinstance(node, Pow) and node.exp.is_Integer and abs(node.exp) <= HIGHEST_DEGREE:
            return self._named(node.base) ** node.exp
        if isinstance(node, exp) or (isinstance(node, Pow) and is_positive(node.base)):
            return self._power(*node.as_base_exp())
        return self._name(node, [])

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        """So that G^(a - 1) and G^(2 a) are seen to be made of G and G^a."""
        whole, rest = exponent.as_coeff_Add()
        if base != E and whole.is_Integer and 0 < abs(whole) <= HIGHEST_DEGREE:
            return self._named(base) ** whole * self._power(base, rest)
        multiple = exponent.as_content_primitive()[0]
        multiple = multiple if multiple.is_Integer and multiple <= HIGHEST_DEGREE else 1
        for n in (multiple, -multiple):
            if is_below_one(root := base ** (exponent / n)):
                return self._name(root, self.probabilities) ** n
        n = -multiple if exponent.could_extract_minus_sign() else multiple
        return self._name(base ** (exponent / n), self.exponentials) ** n

    def _name(self, part: Expr, kind: list[Dummy]) -> Dummy:
        if part not in self._names:
            self._names[part] = Dummy()
            kind.append(self._names[part])
        return self._names[part]


def _bernstein(polynomial: Expr, p: Dummy, q: Dummy) -> Expr:
    in_p = Poly(polynomial, p)
    return Add(*(c * p**n * (p + q) ** (in_p.degree() - n) for (n,), c in in_p.terms()))


_BASES: tuple[Callable[[Expr, Dummy, Dummy], Expr], ...] = (
    _bernstein,
    lambda polynomial, p, q: polynomial,
    lambda polynomial, p, q: polynomial.xreplace({p: 1 - q}),
)


def _powers(bases: list[Expr], exponents: tuple[int, ...]) -> tuple[tuple[Expr, int], ...]:
    return tuple((base, n) for base, n in zip(bases, exponents, strict=True) if n)
