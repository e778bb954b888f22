"""Everything that follows from a cdf by differentiation and inversion."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from typing import TypeVar

from sympy import Add, Expr, Symbol, count_ops, exp, factor_terms, log

from ..algebra.inverses import invert
from ..algebra.rewrites import areas_as_tails, inner_logs, log_of
from ..families.symbolic import SymbolicFamily
from ..functions.areas import Area
from ..functions.primitives import logtail, scaledtail, untail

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
    def log_cdf(self) -> Expr:
        return areas_as_tails(log_of(inner_logs(self.family.cdf)))

    @cached_property
    def log_sf(self) -> Expr:
        return areas_as_tails(log_of(1 - inner_logs(self.family.cdf)))

    @cached_property
    def log_pdf(self) -> Expr:
        """From whichever of F and 1 - F has the shorter logarithm, if either has a stable one."""
        is_plain = isinstance(self.log_cdf, log) and isinstance(self.log_sf, log)
        if is_plain or self.family.cdf.has(Area):
            return areas_as_tails(log_of(factor_terms(self.family.cdf.diff(self.x))))
        if count_ops(self.log_sf) < count_ops(self.log_cdf):
            whole = self.log_sf + self.log_hazard
        else:
            whole = self.log_cdf + log_of(factor_terms(self.log_cdf.diff(self.x)))
        # Written out, a normal tail cancels exactly.
        return whole.replace(scaledtail, lambda z: z**2 + logtail(z))

    @cached_property
    def log_hazard(self) -> Expr:
        if self.family.cdf.has(Area):
            return self.log_pdf - self.log_sf
        # Not ln f - ln(1 - F), whose terms cancel far out.
        return log_of(factor_terms(-self.log_sf.diff(self.x)))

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
        """The x at which ln(-ln F) = v, or None if the cdf has no closed inverse."""
        found = invert(log_of(-self.log_cdf), self.x, v)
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
