"""Everything that follows from a cdf by differentiation and inversion."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from typing import TypeVar

from sympy import Add, Expr, Mul, Symbol, count_ops, exp, expand_mul, factor_terms, log

from ..algebra.inverses import invert
from ..algebra.logarithms import is_left_plain, log_quotient, may_cancel, to_relative_accuracy
from ..algebra.rewrites import areas_as_tails, inner_logs, log_of
from ..families.symbolic import SymbolicFamily
from ..functions.areas import Area, Tail
from ..functions.primitives import flip, logtail, scaledtail, softplus, untail
from ..functions.sums import logexprel, logsoftplus, logsum
from ..syntax.parsing import evaluated

# A probability u enters as v = ln(-ln u), which resolves both of its tails.
v = Symbol("v", real=True)

Item = TypeVar("Item")


class Derivation:
    """The formulas of one family, each in stable form and derived when first asked for."""

    def __init__(self, family: SymbolicFamily) -> None:
        self.family = family
        self.x = family.variable
        self.parameters = family.parameters

    @cached_property
    def rough_log_cdf(self) -> Expr:
        """Where it nears 0 its error may be only absolute, which is enough for a likelihood."""
        return _without_underflow(log_of(inner_logs(self.family.cdf)))

    @cached_property
    def rough_log_sf(self) -> Expr:
        return _without_underflow(log_of(1 - inner_logs(self.family.cdf)))

    @cached_property
    def log_cdf(self) -> Expr:
        return to_relative_accuracy(self.rough_log_cdf, self.rough_log_sf)

    @cached_property
    def log_sf(self) -> Expr:
        return to_relative_accuracy(self.rough_log_sf, self.rough_log_cdf)

    @cached_property
    def log_cumulative_hazard(self) -> Expr:
        if isinstance(self.log_sf, Tail | logtail):  # which underflows early in life
            return logsoftplus(self.log_cdf - self.log_sf)
        return _without_underflow(log_of(-self.log_sf))

    @cached_property
    def log_pdf(self) -> Expr:
        """From whichever of F and 1 - F has the shorter logarithm, unless that is a sum."""
        log_cdf, log_sf = self.rough_log_cdf, self.rough_log_sf
        shorter = min(log_cdf, log_sf, key=count_ops)
        is_plain = isinstance(log_cdf, log) and isinstance(log_sf, log)
        if is_plain or self._is_sum_or_area or may_cancel(shorter):
            slope = evaluated(factor_terms(self.family.cdf.diff(self.x)))
            return _collected(_without_underflow(log_of(slope)), self.x)
        if shorter == log_sf:
            whole = log_sf + self.log_hazard
        else:
            whole = log_cdf + log_of(factor_terms(log_cdf.diff(self.x)))
        # Written out, a normal tail cancels exactly.
        return whole.replace(scaledtail, lambda z: z**2 + logtail(z))

    @cached_property
    def log_hazard(self) -> Expr:
        """From ln(1 - F), unless that is a sum: the terms of ln f - ln(1 - F) cancel far out."""
        if self._is_sum_or_area:
            return log_quotient(self.log_pdf, self.rough_log_sf)
        direct = log_of(factor_terms(-self.rough_log_sf.diff(self.x)))
        if not may_cancel(self.rough_log_sf):
            return direct
        quotient = log_quotient(self.log_pdf, self.rough_log_sf)
        return quotient if is_left_plain(direct) else min(direct, quotient, key=count_ops)

    @cached_property
    def _is_sum_or_area(self) -> bool:
        """Then the density is simpler than the derivative of either logarithm."""
        logs, sums = [self.rough_log_cdf, self.rough_log_sf], (logsum, logexprel)
        factors = (f for each in logs for t in Add.make_args(each) for f in Mul.make_args(t))
        is_sum = any(isinstance(f, sums) for f in factors) or min(logs, key=count_ops).has(*sums)
        return bool(is_sum or self.family.cdf.has(Area))

    @cached_property
    def hazard_derivative(self) -> Expr:
        if not self.x.is_positive:
            return exp(self.log_hazard) * self.log_hazard.diff(self.x)
        return exp(self.log_hazard) * self.hazard_elasticity / self.x

    @cached_property
    def hazard_elasticity(self) -> Expr:
        """d ln h / d ln x, which has the sign of the hazard's derivative."""
        return Add(*(self.x * term for term in Add.make_args(self.log_hazard.diff(self.x))))

    @cached_property
    def log_hazard_gradient(self) -> list[Expr]:
        return self.gradient(self.log_hazard)

    @cached_property
    def quantile(self) -> Expr | None:
        """The x at which ln(-ln F) = v, or None if `invert` cannot undo F or 1 - F."""
        found = invert(log_of(-self.rough_log_cdf), self.x, v)
        if found is None and self.family.line:
            found = invert(log_of(-self.rough_log_sf), self.x, flip(v))
        # The code of a user's family takes only an elementary inverse as closed.
        return None if found is None or (found.has(untail) and not self.family.line) else found

    @cached_property
    def fisher_integrands(self) -> list[Expr]:
        """The upper triangle of g g' as a function of v, g being the log-hazard gradient.

        Integrated over u from 0 to p, it is the information per unit under type II censoring.
        """
        at_quantile = [g.xreplace({self.x: self.quantile}) for g in self.log_hazard_gradient]
        return [a * b for a, b in pairs([factor_terms(g) for g in at_quantile])]

    def gradient(self, expression: Expr) -> list[Expr]:
        return [expression.diff(parameter) for parameter in self.parameters]

    def hessian(self, expression: Expr) -> list[Expr]:
        """The upper triangle, row by row."""
        return [expression.diff(a).diff(b) for a, b in pairs(self.parameters)]


def pairs(items: Sequence[Item]) -> list[tuple[Item, Item]]:
    return list(combinations_with_replacement(items, 2))


def _without_underflow(logarithm: Expr) -> Expr:
    tails = areas_as_tails(logarithm)
    return tails.xreplace({log(s): logsoftplus(*s.args) for s in tails.atoms(softplus)})


def _collected(logarithm: Expr, x: Symbol) -> Expr:
    """With (k - 1) ln x + ln x as k ln x, since the two cancel for small k."""
    multiples = defaultdict(list)
    terms = [term.as_independent(x, as_Add=False) for term in Add.make_args(logarithm)]
    parts = {part for _, part in terms} - {1}
    for multiple, part in terms:
        inner = [each.as_independent(x, as_Add=False) for each in Add.make_args(part)]
        for factor, piece in inner if parts & {piece for _, piece in inner} else [(1, part)]:
            multiples[piece].append(multiple * factor)
    return Add(
        *(part * (m[0] if len(m) == 1 else expand_mul(Add(*m))) for part, m in multiples.items())
    )
