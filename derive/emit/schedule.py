"""Common subexpression elimination: a routine's formulas as a straight-line program."""

from dataclasses import dataclass

from sympy import Expr, Symbol, cse, default_sort_key

from ..calculus.chain_rule import fresh
from ..functions.primitives import Primitive
from .evaluation import PARTS, keep_ratios, part_names
from .tails import as_calls


@dataclass(frozen=True)
class Step:
    """`name = value`, or, with `parts`, that followed by the primitives at `name`."""

    name: Symbol
    value: Expr
    parts: tuple[Symbol, ...] = ()


def schedule(results: list[Expr], taken: set[Symbol]) -> tuple[list[Step], list[Expr]]:
    """The steps in topological order, and the results in terms of them."""
    calls, results = _name_primitives([keep_ratios(result) for result in as_calls(results)], taken)
    shared, reduced = cse([call.value for call in calls] + results, fresh("x", taken))
    steps = [Step(name, value) for name, value in shared]
    steps += [Step(call.name, new, call.parts) for call, new in zip(calls, reduced, strict=False)]
    results = reduced[len(calls) :]
    return _in_topological_order(steps, results), results


def _name_primitives(results: list[Expr], taken: set[Symbol]) -> tuple[list[Step], list[Expr]]:
    """Innermost first, give each argument of a primitive a name and one evaluation."""
    calls: list[Step] = []
    inner, outer = fresh("w", taken, first=""), fresh("v", taken, first="")
    while arguments := _innermost_arguments(results):
        argument = min(arguments, key=default_sort_key)
        nested = argument.has(*(part for call in calls for part in call.parts))
        name = argument if argument in taken else next(outer if nested else inner)
        parts = part_names(name)
        calls.append(Step(name, argument, tuple(parts)))
        named = {f(argument): part for f, part in zip(PARTS, parts, strict=True)}
        named = {old: new for old, new in named.items() if old.args == (argument,)}
        results = [result.xreplace(named | {argument: name}) for result in results]
    return calls, results


def _innermost_arguments(results: list[Expr]) -> set[Expr]:
    arguments = {node.args[0] for result in results for node in result.atoms(Primitive)}
    return {argument for argument in arguments if not argument.has(Primitive)}


def _in_topological_order(steps: list[Step], results: list[Expr]) -> list[Step]:
    makers = {name: step for step in steps for name in (step.name, *step.parts)}
    rank = {step: index for index, step in enumerate(steps)}
    ordered: dict[Step, None] = {}

    def need(expression: Expr) -> None:
        wanted = {makers[symbol] for symbol in expression.free_symbols if symbol in makers}
        for step in sorted(wanted - ordered.keys(), key=rank.__getitem__):
            if step.value != step.name:
                need(step.value)
            ordered[step] = None

    for result in results:
        need(result)
    return list(ordered)
