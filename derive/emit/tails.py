"""The tails and sums in a routine as calls, one for a function and all its derivatives."""

from collections.abc import Callable
from functools import partial

from sympy import Expr, Function, Symbol, Tuple

from ..calculus.derivation import pairs
from ..functions.areas import GAMMA, STANDARD, By, Kernel, Tail, y
from ..functions.sums import exprelbend, exprelslope, logexprel, logsum, portion
from .routines import Routine


class entry(Function):  # type: ignore[misc]
    """Of (call, index)."""


class tail_call(Function):  # type: ignore[misc]
    """Of (density, weights, side, count, y, *shapes); the first two name routines."""


class gamma_call(Function):  # type: ignore[misc]
    """Of (side, count, y, a)."""


class beta_call(Function):  # type: ignore[misc]
    """Of (side, count, y, a, b)."""


class beyond_call(tail_call):
    """Of a hazard, which has no total to take the other side from."""


class sum_call(Function):  # type: ignore[misc]
    """Of a logsum's arguments: that, and then its portions."""


class exprel_call(Function):  # type: ignore[misc]
    """Of (order, z): logexprel, or a derivative."""


_CALLS: dict[type, Callable[..., Expr]] = {
    logsum: lambda *pairs: entry(sum_call(*pairs), 0),
    portion: lambda index, *pairs: entry(sum_call(*pairs), index + 1),
    logexprel: partial(exprel_call, 0),
    exprelslope: partial(exprel_call, 1),
    exprelbend: partial(exprel_call, 2),
}


def as_calls(results: list[Expr]) -> list[Expr]:
    order = max((len(node.by) for node in Tuple(*results).atoms(Tail)), default=0)

    def call(node: Expr) -> Expr:
        if node.func in _CALLS:
            return _CALLS[node.func](*node.args)
        kernel, wanted = node.kernel, _derivatives(node.kernel, order)
        arguments = (node.side, len(wanted), *node.args)
        if kernel in STANDARD:
            found = (gamma_call if kernel == GAMMA else beta_call)(*arguments)
        else:
            kind = tail_call if kernel.is_law else beyond_call
            found = kind(*map(Symbol, _names(kernel)), *arguments)
        return entry(found, [(), *wanted].index(node.by))

    kinds = (Tail, *_CALLS)
    return [result.replace(lambda node: isinstance(node, kinds), call) for result in results]


def kernels(routines: list[Routine]) -> list[Routine]:
    """What the calls that need quadrature name."""
    formulas = Tuple(
        *(f for each in routines for f in [*each.formulas, *each.needed_steps.values()])
    )
    nodes = {node.kernel.name: node for node in formulas.atoms(Tail) if node.kernel not in STANDARD}
    found = []
    for _, node in sorted(nodes.items()):
        (density, weights), arguments = _names(node.kernel), (y, *node.kernel.shapes)
        ratios = [node.weight(by) for by in _derivatives(node.kernel, 2)]
        found += [
            Routine(density, "The log-density of y.", arguments, node.log_density),
            Routine(weights, "The density's derivatives, each over it.", arguments, ratios, False),
        ]
    return found


def _names(kernel: Kernel) -> tuple[str, str]:
    return f"_{kernel.name}_density", f"_{kernel.name}_weights"


def _derivatives(kernel: Kernel, order: int) -> list[By]:
    places = range(len(kernel.shapes))
    return [by for by in [*((i,) for i in places), *pairs(places)] if len(by) <= order]
