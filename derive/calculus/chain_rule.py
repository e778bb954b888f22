"""Formulas as a straight-line program, and their derivatives by the chain rule, step by step.

SymPy differentiates each step. The gradient is gathered in one sweep backwards, and the Hessian
with it, by edge pushing (Gower and Mello 2012). So the work grows with the number of steps, where
the derivatives of a whole formula would swell with each level of nesting.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

from sympy import Add, Expr, Function, S, Symbol, exp

from ..functions.primitives import flip, softplus
from ..functions.sums import logsum
from .derivation import pairs


class unless_idle(Function):  # type: ignore[misc]
    """Of (weight, slope): the slope, or 0 if it has overflowed in a part that has no weight."""


def fresh(stem: str, taken: set[Symbol], first: str = "0") -> Iterator[Symbol]:
    names = (f"{stem}{index or first}" for index in count())
    return (Symbol(name) for name in names if name not in {symbol.name for symbol in taken})


class Program:
    """Each step is one operation on earlier names. The first argument is the time."""

    def __init__(self, arguments: Sequence[Symbol]) -> None:
        self.time = arguments[0]
        self.steps: dict[Symbol, Expr] = {}
        self.spare = fresh("x", set(arguments))
        self._names: dict[Expr, Expr] = {}
        self._sources = {argument: {argument} for argument in arguments}

    def name(self, formula: Expr) -> Expr:
        """A number, or a name or its negative, after any steps that are still needed."""
        if formula.is_Atom or formula.is_number:
            return formula
        if formula not in self._names:
            if formula.is_Mul and formula.args[0] is S.NegativeOne:
                return -self.name(formula.func(*formula.args[1:]))
            step = formula.func(*map(self.name, formula.args))
            self._names[formula] = self._append(step) if step == formula else self.name(step)
        return self._names[formula]

    def needed(self, results: Sequence[Expr]) -> dict[Symbol, Expr]:
        """The steps that lead to these names, in order."""
        wanted = {name for result in results for name in result.free_symbols}
        for name, step in reversed(self.steps.items()):
            if name in wanted:
                wanted |= step.free_symbols
        return {name: step for name, step in self.steps.items() if name in wanted}

    def sources(self, name: Expr) -> set[Symbol]:
        """The arguments that it depends on."""
        return set().union(*(self._sources[each] for each in name.free_symbols))

    def derivatives(self, value: Expr, variables: Sequence[Symbol], order: int) -> list[list[Expr]]:
        """Of a name: its gradient and, to the second order, the upper triangle of its Hessian."""
        steps = {v: step for v, step in self.steps.items() if self.sources(v) & {*variables}}
        rank = {name: index for index, name in enumerate([*variables, *steps])}
        is_sum = any(isinstance(step, logsum) for step in steps.values())
        # The terms of the value's derivatives in one name, or in two, under the later one.
        firsts: dict[Symbol, list[Expr]] = defaultdict(list)
        seconds: dict[Symbol, dict[Symbol, list[Expr]]] = defaultdict(lambda: defaultdict(list))

        def total(terms: list[Expr]) -> Expr:
            return self.name(Add(*terms))

        def add_second(a: Symbol, b: Symbol, term: Expr) -> None:
            earlier, later = sorted((a, b), key=rank.__getitem__)
            seconds[later][earlier].append(self.name(term))

        for name in value.free_symbols:
            firsts[name].append(value.diff(name))
        for name, step in reversed(steps.items()):
            if name not in firsts:
                continue
            symbols = step.free_symbols
            weight, inputs = total(firsts[name]), [a for a in rank if a in symbols]
            may_idle = is_sum or isinstance(step, flip)
            local = {a: step.diff(a) for a in inputs}
            slopes = {a: self._slope(local[a], weight, may_idle) for a in inputs}
            for a in inputs:
                firsts[a].append(self.name(weight * slopes[a]))
            for other, terms in seconds[name].items():
                pushed = {a: self.name(total(terms) * slopes[a]) for a in inputs}
                if other == name:
                    for a, b in pairs(inputs):
                        add_second(a, b, pushed[a] * slopes[b])
                else:
                    for a in inputs:
                        add_second(a, other, pushed[a] * (2 if a == other else 1))
            for a, b in pairs(inputs) if order > 1 and not step.is_Add else ():
                if (curvature := local[a].diff(b)) != 0:
                    add_second(a, b, weight * self._slope(curvature, weight, may_idle))
        hessian = [total(seconds[b][a]) for a, b in pairs(variables)] if order > 1 else []
        return [[total(firsts[a]) for a in variables], hessian]

    def _slope(self, derivative: Expr, weight: Expr, may_idle: bool) -> Expr:
        """It may overflow harmlessly: in a part of a mixture, or where a probability is 1."""
        # Written out, the logistic function is quicker, and it is not differentiated again.
        logistic = {exp(-each): 1 / (1 + exp(*each.args)) for each in derivative.atoms(softplus)}
        slope = self.name(derivative.xreplace(logistic))
        is_guarded = may_idle and not weight.is_number and self.time in self.sources(slope)
        return self.name(unless_idle(weight, slope)) if is_guarded else slope

    def _append(self, step: Expr) -> Symbol:
        name = next(self.spare)
        self.steps[name], self._sources[name] = step, self.sources(step)
        return name
