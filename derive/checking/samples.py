"""Claims about a whole sample, whose sums run over its failures."""

from dataclasses import replace

from sympy import Dummy, Expr, Sum

from ..syntax.parsing import FormulaError, evaluated
from .counterexamples import Identity
from .quantities import n, r, sample_times


def on_two_times(comparison: Identity, is_complete: bool) -> Identity:
    """With all but the last failure at x_i. What is linear in sums then holds for any sample."""
    each, last = sample_times(comparison.domain.family)
    count, tied = n if is_complete else r, Dummy(**each.assumptions0)
    sides = [evaluated(side) for side in (comparison.stated, comparison.derived)]
    sides = [side.xreplace({r: count}) for side in sides]
    sums = (sides[0] - sides[1]).atoms(Sum)
    if any(limit[2] != count for node in sums for limit in node.limits):
        raise FormulaError("r of the n units fail here, so sum from 1 to r")
    names = {node: Dummy() for node in sums}
    top = (sides[0] - sides[1]).xreplace(names).as_numer_denom()[0]
    if top.has(each):
        raise FormulaError("x_i stands outside a sum; put brackets round what is summed")
    is_linear = not any(top.diff(name).has(*names.values()) for name in names.values())
    is_nested = any(node.function.has(Sum) or len(node.limits) > 1 for node in sums)

    def expanded(term: Expr, *limits: object) -> Expr:
        for _ in limits:
            term = (count - 1) * term.xreplace({each: tied}) + term.xreplace({each: last})
        return term

    stated, derived = (side.replace(Sum, expanded).xreplace({tied: each}) for side in sides)
    of_sample = n, r, each, last
    shown = {name: value for name, value in comparison.shown.items() if value not in of_sample}
    shown |= {"n": n, **({} if is_complete else {"r": r}), "x_i": each, f"x_{count}": last}
    given = [condition.xreplace({r: count}) for condition in comparison.domain.conditions]
    domain = replace(comparison.domain, conditions=(*given, last - each, n + 1 - count))
    return Identity(stated, derived, shown, domain, is_linear and not is_nested)
