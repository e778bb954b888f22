"""A generator on its baselines, derived from the two separately.

The generator is taken as a family in w = ln(-ln(1 - G)), the logarithm of each baseline's
cumulative hazard. Its stable forms are then functions of the baselines' own, to any depth.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from sympy import Add, Expr, Lambda, Symbol, exp

from ..algebra.logarithms import log_total
from ..families.symbolic import Part, SymbolicFamily
from ..functions.primitives import flip
from .derivation import Derivation, v


@lru_cache(maxsize=64)
def derived(family: SymbolicFamily) -> Derivation:
    return Composition(family) if family.generator else Derivation(family)


@dataclass(frozen=True)
class _Link:
    """A baseline, and the generator as a family in that one's w."""

    part: Part
    outer: Derivation

    @property
    def w(self) -> Symbol:
        return self.outer.x

    def inner(self, formula: str) -> Expr:
        return self.part.adopted(getattr(derived(self.part.family), formula))


class Composition(Derivation):
    @cached_property
    def rough_log_cdf(self) -> Expr:
        return self._in_time(self._links[0].outer.rough_log_cdf)

    @cached_property
    def rough_log_sf(self) -> Expr:
        return self._in_time(self._links[0].outer.rough_log_sf)

    @cached_property
    def log_cdf(self) -> Expr:
        return self._in_time(self._links[0].outer.log_cdf)

    @cached_property
    def log_sf(self) -> Expr:
        return self._in_time(self._links[0].outer.log_sf)

    @cached_property
    def log_pdf(self) -> Expr:
        return self._by_chain_rule([link.outer.log_pdf for link in self._links])

    @cached_property
    def log_hazard(self) -> Expr:
        return self._by_chain_rule([link.outer.log_hazard for link in self._links])

    @cached_property
    def quantile(self) -> Expr | None:
        link, *others = self._links
        if others or self.family.mass != 1:
            return None
        w, x = link.outer.quantile, derived(link.part.family).quantile
        return None if w is None or x is None else link.part.adopted(x).xreplace({v: flip(w)})

    @cached_property
    def _links(self) -> list[_Link]:
        outers = _in_cumulative_hazards(self.family.generator)
        return [_Link(*each) for each in zip(self.family.parts, outers, strict=True)]

    def _by_chain_rule(self, log_rates: list[Expr]) -> Expr:
        """A rate in x from those in each w, where dw/dx = h / e^w = g / ((1 - G) e^w)."""
        terms = []
        for link, rate in zip(self._links, log_rates, strict=True):
            if -exp(link.w) in Add.make_args(rate):
                terms.append(self._in_time(rate + exp(link.w) - link.w) + link.inner("log_pdf"))
            else:
                terms.append(self._in_time(rate - link.w) + link.inner("log_hazard"))
        return log_total(terms)

    def _in_time(self, formula: Expr) -> Expr:
        return formula.xreplace(self._meanings)

    @cached_property
    def _meanings(self) -> dict[Expr, Expr]:
        def of(link: _Link) -> Iterator[tuple[Expr, Expr]]:
            yield exp(flip(link.w)), -link.inner("log_cdf")
            yield exp(link.w), -link.inner("log_sf")
            yield link.w, link.inner("log_cumulative_hazard")

        return dict(pair for link in self._links for pair in of(link))


@lru_cache(maxsize=64)
def _in_cumulative_hazards(generator: Lambda) -> list[Derivation]:
    ws = [Symbol(f"_w{index}", real=True) for index, _ in enumerate(generator.variables)]
    cdf = generator(*(1 - exp(-exp(w)) for w in ws))
    return [Derivation(SymbolicFamily("generator", "generator", cdf, (), w)) for w in ws]
