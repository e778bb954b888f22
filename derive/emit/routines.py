"""The functions of a generated module, each with its arguments and formulas."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from sympy import Expr, Symbol, exp, log
from sympy.codegen.cfunctions import log1p

from ..algebra.rewrites import log_of
from ..calculus import fixed_point, paper_variables, row_terms
from ..calculus.chain_rule import Program
from ..calculus.derivation import Derivation, pairs, v
from ..calculus.row_terms import LINE, RowTerms, offset, slope, w, width, y
from ..families.builtin import alpha, beta
from ..functions.primitives import flip
from .evaluation import keep_ratios

p = Symbol("p", positive=True)


@dataclass(frozen=True)
class Routine:
    name: str
    summary: str
    arguments: tuple[Symbol, ...]
    result: Expr | list[Expr]
    broadcasts: bool = True  # or else all its arguments have one shape
    program: Program | None = None  # if the results are the names of its steps

    @property
    def formulas(self) -> list[Expr]:
        return self.result if isinstance(self.result, list) else [self.result]

    @cached_property
    def needed_steps(self) -> dict[Symbol, Expr]:
        return self.program.needed(self.formulas) if self.program else {}

    def stepwise(
        self, variables: Sequence[Symbol] = (), orders: Collection[int] = (0,)
    ) -> "Routine":
        """As a Program. With `variables`, it gives these orders of derivative of its one result."""
        program = Program(self.arguments)
        names = [program.name(keep_ratios(formula)) for formula in self.formulas]
        if variables:
            found = [names, *program.derivatives(names[0], variables, max(orders))]
            names = [name for order in orders for name in found[order]]
        is_single = not (variables or isinstance(self.result, list))
        return replace(self, result=names[0] if is_single else names, program=program)


def distribution(law: Derivation) -> list[Routine]:
    at_x, at_p = (law.x, *law.parameters), (p, *law.parameters)
    routines = [
        Routine("logpdf", "ln f.", at_x, law.log_pdf),
        Routine("logcdf", "ln F.", at_x, law.log_cdf),
        Routine("logsf", "ln(1 - F).", at_x, law.log_sf),
        Routine("log_hazard", "ln h, where h = f / (1 - F).", at_x, law.log_hazard),
    ]
    if law.quantile is not None:
        routines += [
            Routine("ppf", "The x with F = p.", at_p, law.quantile.subs(v, log(-log(p)))),
            Routine("isf", "The x with 1 - F = p.", at_p, law.quantile.subs(v, log(-log1p(-p)))),
        ]
    return routines


def quantiles_of_logs(law: Derivation) -> list[Routine]:
    """Quantiles from a log-probability, as R's log.p = TRUE asks for."""
    if law.quantile is None:
        return []
    log_p = Symbol("log.p", negative=True)  # spelt so that no parameter can have its name
    at, depth = (log_p, *law.parameters), log(-log_p)
    return [
        Routine("ppf_of_log", "The x with ln F = log.p.", at, law.quantile.subs(v, depth)),
        Routine(
            "isf_of_log", "The x with ln(1 - F) = log.p.", at, law.quantile.subs(v, flip(depth))
        ),
    ]


def without_logs(law: Derivation) -> list[Routine]:
    at_x = (law.x, *law.parameters)
    return [
        Routine("pdf", "f.", at_x, exp(law.log_pdf)),
        Routine("cdf", "F.", at_x, exp(law.log_cdf)),
        Routine("sf", "1 - F.", at_x, exp(law.log_sf)),
        Routine("hazard", "h = f / (1 - F).", at_x, exp(law.log_hazard)),
    ]


def scores(law: Derivation, orders: Collection[int], is_stepwise: bool) -> list[Routine]:
    """The gradients (of order 1) and Hessians (2) of ln f and ln(1 - F)."""
    found, at_x = [], (law.x, *law.parameters)
    for order, (of, label) in product(orders, [("pdf", "ln f"), ("sf", "ln(1 - F)")]):
        name, summary, differentiate = [
            (f"score_{of}", f"The gradient of {label}.", law.gradient),
            (f"hessian_{of}", f"That of {label}: upper triangle, row by row.", law.hessian),
        ][order - 1]
        logarithm = law.log_pdf if of == "pdf" else law.log_sf if order == 1 else law.rough_log_sf
        if is_stepwise:
            found.append(Routine(name, summary, at_x, logarithm).stepwise(law.parameters, [order]))
        else:
            found.append(Routine(name, summary, at_x, differentiate(logarithm)))
    return found


def hazard_slopes(law: Derivation) -> list[Routine]:
    at_x = (law.x, *law.parameters)
    return [
        Routine("log_hazard_gradient", "g, the gradient of ln h.", at_x, law.log_hazard_gradient),
        Routine("hazard_derivative", "dh/dx.", at_x, law.hazard_derivative),
        Routine("hazard_elasticity", "d ln h / d ln x.", at_x, law.hazard_elasticity),
    ]


def fisher(law: Derivation) -> list[Routine]:
    """In v = ln(-ln F) where the cdf has a closed inverse, and otherwise in x."""
    if not law.family.regular:
        return []
    if law.quantile is None:
        variable, integrands = law.x, [a * b for a, b in pairs(law.log_hazard_gradient)]
    else:
        variable, integrands = v, law.fisher_integrands
    where = "v = ln(-ln F)" if variable == v else "x"
    summary = f"The upper triangle of g g' at {where}, to be integrated over F."
    return [Routine("fisher_integrands", summary, (variable, *law.parameters), integrands)]


def paper() -> list[Routine]:
    z, at_y = paper_variables.z, (fixed_point.y, *fixed_point.EED.parameters)
    shares = "at y = x^beta adds to g1 and to r^2 g2."
    return [
        Routine("psi", "psi(z; alpha), for 0 < z < 1.", (z, alpha), paper_variables.stable_psi()),
        Routine("s", "s(z), for z > 1.", (z, alpha, beta), paper_variables.stable_s()),
        Routine("g_failure", f"What a failure {shares}", at_y, fixed_point.shares(True)),
        Routine("g_survivor", f"What a survivor {shares}", at_y, fixed_point.shares(False)),
    ]


def rows(rows: RowTerms, constants: tuple[Symbol, ...] = ()) -> list[Routine]:
    """Each kind of row's log-likelihood, gradient and Hessian triangle, in that order."""
    point = (*constants, *rows.coordinates)
    derivatives = ", gradient and Hessian triangle" if rows.coordinates else ""
    return [
        Routine(
            f"{kind}_row",
            f"The {kind} row's log-likelihood{derivatives}.",
            (y, width, *point) if kind == "interval" else (y, *point),
            rows.with_derivatives(term),
        )
        for kind, term in rows.terms.items()
    ]


def stepwise_rows(rows: RowTerms, kinds: Collection[str]) -> list[Routine]:
    """The same, for a family of any size."""
    at, summary = (y, *rows.coordinates), "Log-likelihood, gradient and Hessian triangle."
    plain = (Routine(f"{kind}_row", summary, at, rows.terms[kind]) for kind in kinds)
    return [each.stepwise(rows.coordinates, [0, 1, 2]) for each in plain]


def remainder(rows: RowTerms) -> Routine:
    derivatives = " with its derivatives, from the gap's" if rows.coordinates else ""
    summary = f"ln(1 - exp(-gap)){derivatives}."
    arguments, entries = row_terms.remainder(rows.coordinates)
    return Routine("remainder_row", summary, arguments, entries, broadcasts=False)


def estimands(standard: Derivation) -> list[Routine]:
    """What a fit reports, as functions of the working coordinates."""
    point = (*standard.parameters, slope, offset)
    quantile, outer = standard.quantile, standard.parameters

    def with_gradient(name: str, what: str, first: tuple[Symbol, ...], value: Expr) -> Routine:
        entries = [value, *(value.diff(coordinate) for coordinate in point)]
        return Routine(name, f"{what}, and its gradient.", (*first, *point), entries)

    log_cumulative_hazard = log_of(-standard.log_sf).subs(w, LINE[w])
    return [
        Routine("complement", "ln(-ln(1 - u)) at v = ln(-ln u), and back.", (v,), flip(v)),
        Routine(
            "standard_quantile",
            "The w with ln(-ln F) = v, and its gradient.",
            (v, *outer),
            [quantile, *standard.gradient(quantile)],
        ),
        with_gradient("log_slope", "The logarithm of the slope", (), log(slope)),
        with_gradient("log_scale", "The y with w = 0", (), -offset / slope),
        with_gradient(
            "log_quantile", "The y with ln(-ln F) = v", (v,), (quantile - offset) / slope
        ),
        with_gradient("log_cumulative_hazard", "ln(-ln(1 - F))", (y,), log_cumulative_hazard),
    ]
