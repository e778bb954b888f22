"""A claim as text: that a formula equals a quantity of a family, under some conditions."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from sympy import Expr, Integer, Sum, Symbol

from ..families import baselines
from ..families.builtin import EWD
from ..families.symbolic import SymbolicFamily
from ..syntax.notation import Meaning, Notation, Scope
from ..syntax.parsing import NAME, FormulaError, evaluated, inside
from . import conditions, display, samples
from .counterexamples import Identity
from .domain import Domain, Point
from .quantities import Quantity, n, quantities, r, sample_times

OF_TIME = {"F": "cdf", "f": "pdf", "S": "sf", "h": "hazard"}
# Qian's paper has two variables called z.
_Z_IN_S, _Z = "exp((x/sigma)**beta)", "1 - exp(-(x/sigma)**beta)"


@dataclass(frozen=True)
class Question:
    """`quantity` is a name, or a formula in such names. `known` has valid parameters.

    It holds only text until it is asked, since unpickling a formula would simplify it.
    """

    family: SymbolicFamily
    quantity: str
    formula: str = "0"
    is_latex: bool = False
    where: str = ""
    notation: Notation = field(default_factory=Notation)
    known: tuple[Point, ...] = ()

    def typed(self) -> str:
        """The formula as it is read. A fault anywhere in the question raises FormulaError."""
        self.comparison()
        return self._scope().typed(self.formula, self.is_latex)

    def as_latex(self) -> str:
        """The formula as it is read, in the author's names."""
        return display.as_written(self._scope().written(self.typed()))

    def abbreviations(self) -> dict[str, str]:
        """The definitions as they are read, by head."""
        return self._scope().typed_definitions()

    def comparison(self) -> Identity:
        (stated, derived, used), (positive, held) = self._sides, self._conditions
        shown = self._shown(stated.free_symbols | derived.free_symbols)
        domain = Domain(self.family, positive, held, self.known)
        comparison = Identity(stated, derived, shown, domain)
        if self._is_of_sample:
            comparison = samples.on_two_times(comparison, is_complete=not used & {"r", "x_r"})
        return conditions.holding(comparison, held)

    def derived(self, as_latex: bool = False) -> dict[str, str]:
        """The quantity's meaning, and its formula in the author's abbreviations."""
        named, formula = self._quantities().get(self.quantity), self._abbreviated
        shown = display.as_latex if as_latex else display.as_text
        needed = {*map(str, formula.atoms(Symbol)), *"z" * (self.family == EWD)}
        where = [f"{k} = {shown(value)}" for k, value in self._definitions.items() if k in needed]
        return {
            "quantity": self.quantity,
            "meaning": named.meaning if named else "as derived",
            "derived": shown(formula),
            "where": ", ".join(where),
        }

    @cached_property
    def _abbreviated(self) -> Expr:
        (_, formula, used), (_, held) = self._sides, self._conditions
        if (named := self._quantities().get(self.quantity)) and named.where:
            return named.formula()
        if self.quantity == "ppf":
            return display.inverse(self.family).xreplace(held)
        if not used & {"r", "x_r"}:
            formula = formula.xreplace({r: n})
        others = {name: of for name, of in OF_TIME.items() if name in used and of != self.quantity}
        short = {name: self._quantities()[of].value() for name, of in others.items()}
        values = {name: v.xreplace(held) for name, v in (short | self._definitions).items()}
        return display.abbreviated(formula.xreplace(held), values)

    @cached_property
    def _sides(self) -> tuple[Expr, Expr, set[str]]:
        """Stated and derived, and the names that the two use other than parameters."""
        scope, own = self._scope(), set(map(str, self.family.parameters))
        stated = scope.read(scope.typed(self.formula, self.is_latex))
        used = scope.used - own
        known = self._quantities(is_censored=bool(used & {"x", "p", *OF_TIME}))
        if self.quantity == "ppf" and (timed := sorted(used & {"x", "f", "h"})):
            raise FormulaError(f"a quantile cannot depend on {timed[0]}; write it in F")
        if self.quantity in known:
            return stated, known[self.quantity].value(), used
        is_defined = self.quantity in (*scope.known, *scope.abbreviations)
        if re.fullmatch(NAME, self.quantity) and not is_defined:
            listed = ", ".join(name for name, each in known.items() if each.is_listed)
            raise FormulaError(f"the quantity is {self.quantity!r}; choose one of {listed}")
        wider = self._scope({name: each.value for name, each in known.items()})
        with inside("the quantity"):
            return stated, evaluated(wider.read(self.quantity)), used | wider.used - own

    @cached_property
    def _conditions(self) -> tuple[tuple[Expr, ...], dict[Symbol, Expr]]:
        return conditions.read(self.where, self._scope(), self.family)

    @cached_property
    def _definitions(self) -> dict[str, Expr]:
        """The abbreviations that are plain formulas here. A faulty one is refused if it is used."""
        scope, found = self._scope(), {}
        for name in (name for name, (arguments, _) in scope.abbreviations.items() if not arguments):
            with suppress(FormulaError):
                found[name] = evaluated(scope.read(name))
        return found

    @property
    def _is_of_sample(self) -> bool:
        return "loglik" in self.quantity

    @property
    def _powers(self) -> dict[str, Expr]:
        """Of the moments that are named, as in moment_3 or moment_r."""
        named = {symbol.name: symbol for symbol in self.family.parameters}
        return {
            name: Integer(name) if name.isdigit() else named.get(name, Symbol(name, positive=True))
            for name in re.findall(r"\bmoment_([0-9]{1,3}|[a-wyz])\b", self.quantity)
        }

    def _quantities(self, is_censored: bool = False) -> dict[str, Quantity]:
        return quantities(self.family, is_censored, self._powers)

    def _scope(self, more: Mapping[str, Meaning] | None = None) -> Scope:
        family, general = self.family, self._quantities()
        known: dict[str, Meaning] = {s.name: s for s in (family.variable, *family.parameters)}
        known |= {name: power for name, power in self._powers.items() if power.is_Symbol}
        if self._is_of_sample:
            each, last = sample_times(family)
            sample = {"x_i": each, "x_r": last, "x_n": last, "n": n, "r": r}
            if taken := sorted(known.keys() & sample):
                raise FormulaError(f"{taken[0]} describes the sample; rename that parameter")
            known |= sample
        steady = [] if "p" in known else ["p"]
        usual = {short: general[name].value for short, name in OF_TIME.items()}
        usual |= baselines.meanings(family)
        for name, meaning in {**usual, "p": family.cdf, **(more or {})}.items():
            known.setdefault(name, meaning)
        z = [("z", _Z_IN_S if self.quantity == "s" else _Z)] if family == EWD else []
        bar = [("Gbar", "1 - G")] if "G" in usual and "Gbar" not in known else []
        notation = replace(self.notation, definitions=(*z, *bar, *self.notation.definitions))
        return Scope(notation, known, steady)

    def _shown(self, symbols: set[Symbol]) -> dict[str, Expr]:
        """x and the parameters, then whatever else a reader needs to follow a counterexample."""
        family = self.family
        first = [*symbols & {family.variable}, *family.parameters]
        shown = {s.name: s for s in [*first, *sorted(symbols - {*first}, key=str)]}
        for name, value in self._definitions.items():
            if value.free_symbols <= {*first, *symbols} and not value.has(Sum):
                shown[name] = value
        shares = {"p", "F"} if self.quantity == "ppf" else {"p"}
        is_censored = "information" in self.quantity and family.variable in symbols
        used = self._sides[2] | ({"p"} - shown.keys() if is_censored else set())
        return dict.fromkeys(sorted(shares & used), family.cdf) | shown
