"""Section 3: the likelihood; and the concavity that `ewd.fit` relies on."""

from math import factorial

from sympy import Expr, S, Symbol, exp, integrate, log, symbols

from ewd.derive.algebra.proofs import is_positive, is_zero
from ewd.derive.calculus import row_terms
from ewd.derive.calculus.row_terms import shape, w
from ewd.derive.checking.verdicts import Verdict
from ewd.derive.families.builtin import EWD, alpha
from ewd.paper.claims import Statement, verdict_if


def claims() -> list[Statement]:
    density = "The likelihood, with its constant n!/(n-r)!, is the density of the first r failures."
    return [Statement("likelihood", "Section 3", density, _integrates_to_one)]


def concavity() -> Statement:
    words = (
        "The log-density of w = beta ln(x/sigma) is concave for every alpha, so a fit at fixed "
        "alpha has one peak."
    )
    return Statement("concavity", "Not in the paper", words, _is_concave)


def _integrates_to_one() -> Verdict:
    def total(n: int, r: int) -> Expr:
        u, inner = Symbol("u"), S.One
        for _ in range(r - 1):
            inner = integrate(inner, u)
        return factorial(n) // factorial(n - r) * integrate(inner * (1 - u) ** (n - r), (u, 0, 1))

    holds = all(total(n, r) == 1 for n in range(1, 6) for r in range(1, n + 1))
    return verdict_if(holds, "checked", "In u = F(x) it integrates to 1 for all r <= n <= 5.")


def _is_concave() -> Verdict:
    t = symbols("t", positive=True)
    q = t / (exp(t) - 1)
    second = row_terms.standardised(EWD).log_pdf.diff(w, 2).subs(shape, log(alpha))
    stated = -(t + q) * (1 - q) + alpha * q * (1 - t - q)
    gaps = [((exp(t) - 1) * gap).simplify() for gap in (1 - q, t + q - 1)]
    holds = is_zero(stated.subs(t, exp(w)) - second)
    holds &= all(is_zero(gap.subs(t, 0)) and is_positive(gap.diff(t)) for gap in gaps)
    reason = (
        "With t = e^w and q = t / (e^t - 1), its second derivative is -(t + q) (1 - q) - "
        "alpha q (t + q - 1). Times e^t - 1, both 1 - q and t + q - 1 rise from 0."
    )
    return verdict_if(holds, "proved", reason)
