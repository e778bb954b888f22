"""A family of distributions as SymPy expressions: what every derivation starts from."""

from dataclasses import dataclass

from sympy import Expr, Symbol

from ..syntax.ranges import interval_of

x = Symbol("x", positive=True)

Range = tuple[Expr, Expr]  # the lower and the upper end


@dataclass(frozen=True)
class SymbolicFamily:
    """Each symbol carries its own range, and that of `variable` is the support."""

    name: str
    title: str
    cdf: Expr
    parameters: tuple[Symbol, ...]
    variable: Symbol = x
    # Fisher information exists only if the support does not move with a parameter.
    regular: bool = True
    # Of a log-location-scale family: the slope and scale in slope ln(x / scale).
    line: tuple[Expr, Expr] | None = None
    # How a user gave it: as its cdf, pdf, sf or hazard, and that formula as it was read.
    given: str = "cdf"
    text: str = ""

    @property
    def support(self) -> Range:
        return self.range_of(self.variable)

    def range_of(self, symbol: Symbol) -> Range:
        return interval_of(symbol).args[:2]  # type: ignore[no-any-return]
