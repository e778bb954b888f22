"""How the primitives are evaluated: carefully at any argument, or cheaply at an ordinary one."""

from sympy import Dummy, Expr, Function, Max, Min, Symbol, exp, expand_log, log, symbols
from sympy.codegen.cfunctions import expm1, log1p

from ..functions.primitives import Primitive, bend, flip, q, rate

# The values that one careful evaluation at w returns, in order.
PARTS = {exp: "exp", flip: "flip", rate: "rate", bend: "bend", q: "q"}


def careful(w: Symbol, edge: Expr) -> list[tuple[Symbol, Expr]]:
    """Steps that give every primitive at any w, with an error of about exp(-edge).

    With t = exp(w), depth = -ln(1 - exp(-t)) is asymptotically linear in w on the left, and its
    logarithm is linear in t right of t = edge. So t is clamped to `core`, and the asymptotes are
    added on, which needs no branch. Only q has none added: past the right edge its error is
    absolute. The left edge is ten times as far out, as second derivatives there are near 1/w^2.
    """
    core, excess, odds, depth, core_rate, shortfall = symbols(
        "core excess odds depth core_rate shortfall"
    )
    t, flip_w, rate_w, bend_w, q_w = part_names(w)
    return [
        (t, exp(w)),
        (core, Min(Max(t, exp(-10 * edge), evaluate=False), edge, evaluate=False)),
        (excess, Max(t - edge, 0)),
        (odds, expm1(core)),
        (depth, log1p(1 / odds) + Max(-10 * edge - w, 0)),
        (q_w, core / odds),
        (core_rate, q_w / depth),
        (shortfall, 1 - q_w),
        (flip_w, log(depth) - excess),
        (rate_w, core_rate + excess),
        (bend_w, shortfall + core_rate - core),
    ]


def part_names(argument: Symbol) -> list[Symbol]:
    return [Symbol(f"{part}_{argument}") for part in PARTS.values()]


def cheap(expression: Expr) -> Expr:
    """Primitives written out, which is as accurate while exp(w) lies in (1e-300, 700)."""
    expression = keep_ratios(expression)
    # Split into its factors, ln rate shares its terms with flip.
    logs = {log(r): _log_rate(r.args[0]) for r in expression.atoms(rate)}
    return expression.xreplace(logs).replace(lambda node: isinstance(node, Primitive), _direct)


def _log_rate(w: Expr) -> Expr:
    unknown = Dummy(real=True)
    return expand_log(log(_direct(rate(unknown))), force=True).xreplace({unknown: w})


def _direct(primitive: Primitive) -> Expr:
    t = exp(*primitive.args)
    depth, q_t = log1p(1 / expm1(t)), t / expm1(t)
    forms = {flip: log(depth), rate: q_t / depth, bend: 1 - t - q_t + q_t / depth, q: q_t}
    return forms[primitive.func]


class log_ratio(Function):  # type: ignore[misc]
    """ln(a/b) without rounding a/b, whose error a large exponent would multiply."""

    is_real = is_extended_real = is_finite = True

    def fdiff(self, argindex: int = 1) -> Expr:
        return (1 if argindex == 1 else -1) / self.args[argindex - 1]


def keep_ratios(expression: Expr) -> Expr:
    def is_log_ratio(node: Expr) -> bool:
        return isinstance(node, log) and all(
            side.is_Symbol and side.is_positive for side in node.args[0].as_numer_denom()
        )

    return expression.replace(is_log_ratio, lambda node: log_ratio(*node.args[0].as_numer_denom()))
