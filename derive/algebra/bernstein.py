"""The logarithm of a rational function of probabilities, from theirs and their complements'."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations, product
from math import prod

from sympy import Add, Expr, Mul, S, expand_mul, factor_terms

from ..functions.sums import logexprel
from .logarithms import log_total
from .polynomials import RationalFunction, Term
from .signs import is_positive

Form = list[Term]  # a sum


@dataclass(frozen=True)
class Logarithm:
    """The rules that it builds on: for any positive value, and for a - b from ln a and ln b."""

    log_of: Callable[[Expr], Expr]
    log_difference: Callable[[Expr, Expr], Expr]

    def of(self, function: RationalFunction) -> Expr | None:
        """The function is positive. None if some factor has no form that is safe."""
        logs, sign, unsigned = [], 1, []
        for factor, n in function.factors():
            forms = list(function.forms(factor))
            if signed := _of_one_sign(forms):
                sign *= signed[0] ** abs(n)
                logs.append(n * self._of_terms(signed[1]))
            else:
                unsigned.append((forms, n))
        if len(unsigned) > 1:
            rest = self._of_differences([(min(forms, key=len), n) for forms, n in unsigned], sign)
        elif unsigned:
            ((forms, n),) = unsigned
            found = self._of_positive([_times(sign, form) for form in forms]) if n**2 == 1 else None
            rest = None if found is None else n * found
        else:
            rest = S.Zero if sign > 0 else None
        return None if rest is None else Add(*logs, rest)

    def _of_positive(self, forms: list[Form]) -> Expr | None:
        """The weights may have any sign, but the sum cannot cancel while they are all positive."""
        bernstein = {term.coefficient for term in forms[0]}
        if len(forms[0]) > 1 and not any(is_positive(-each) for each in bernstein):
            form = min((f for f in forms if {t.coefficient for t in f} <= bernstein), key=len)
            return log_total([self._of_powers(t) for t in form], [t.coefficient for t in form])
        logs = self._as_difference(min(forms, key=len))
        return None if logs is None else self.log_difference(*logs)

    def _of_differences(self, factors: list[tuple[Form, int]], sign: int) -> Expr | None:
        """e^a - e^b = e^b (a - b) exprel(a - b), so that two such may change sign together."""
        logs, rest = [], S(sign)
        for form, n in factors:
            constant = form[0].coefficient if len(form) == 1 else None
            terms = form if constant is None else [Term(c, ()) for c in Add.make_args(constant)]
            if exponents := self._as_difference(terms):
                gap = factor_terms(expand_mul(exponents[0] - exponents[1]))
                logs.append(n * (exponents[1] + logexprel(gap)))
                rest *= gap**n
            elif constant is not None:
                rest *= constant**n
            else:
                return None
        signs = {each: is_positive(each) - is_positive(-each) for each in Mul.make_args(rest)}
        if prod(signs.values()) != 1:
            return None
        return Add(*logs, *(self.log_of(way * each) for each, way in signs.items()))

    def _as_difference(self, form: Form) -> tuple[Expr, Expr] | None:
        """ln a and ln b, if it is a - b."""
        for first, second in permutations(form) if len(form) == 2 else ():
            if is_positive(first.coefficient) and is_positive(-second.coefficient):
                return self._of_terms([first]), self._of_terms(_times(-1, [second]))
        return None

    def _of_terms(self, form: Form) -> Expr:
        return log_total([self.log_of(term.coefficient) + self._of_powers(term) for term in form])

    def _of_powers(self, term: Term) -> Expr:
        return Add(*(n * self.log_of(base) for base, n in term.powers))


def _of_one_sign(forms: list[Form]) -> tuple[int, Form] | None:
    """The shortest form whose terms provably have one sign: that sign, and their sizes."""
    for form, sign in product(sorted(forms, key=len), (1, -1)):
        if all(is_positive(sign * term.coefficient) for term in form):
            return sign, _times(sign, form)
    return None


def _times(sign: int, form: Form) -> Form:
    return [Term(sign * term.coefficient, term.powers) for term in form]
