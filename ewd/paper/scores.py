"""Section 3: the likelihood, its scores, g1 and g2; and the concavity that `ewd.fit` relies on."""

from math import factorial

from sympy import Expr, S, Symbol, exp, integrate, log, symbols

from ewd.derive import fixed_point, likelihood
from ewd.derive.calculus import Derivation
from ewd.derive.families import EWD, alpha, beta, sigma, x
from ewd.derive.fixed_point import lamda, y
from ewd.derive.likelihood import shape, w
from ewd.derive.primitives import plain
from ewd.derive.proofs import is_positive, is_zero
from ewd.derive.verdicts import Verdict
from ewd.paper.claims import Claim, Formula, Statement, verdict_if
from ewd.paper.notation import CDF, PDF, F, f, n, over_failures, r, t, x_i, x_r, y_i, y_r

BRACKET = 1 - t + (alpha - 1) * x * f / (alpha * beta * F)


def claims() -> list[Claim]:
    density = "The likelihood, with its constant n!/(n-r)!, is the density of the first r failures."
    return [
        Statement("likelihood", "Section 3", density, _integrates_to_one),
        *map(_score_equation, EWD.parameters),
        *_ratios(),
        *_transformation(),
        *_fixed_point(),
        *_concavity(),
    ]


def _integrates_to_one() -> Verdict:
    def total(n: int, r: int) -> Expr:
        u, inner = Symbol("u"), S.One
        for _ in range(r - 1):
            inner = integrate(inner, u)
        return factorial(n) // factorial(n - r) * integrate(inner * (1 - u) ** (n - r), (u, 0, 1))

    holds = all(total(n, r) == 1 for n in range(1, 6) for r in range(1, n + 1))
    return verdict_if(holds, "checked", "In u = F(x) it integrates to 1 for all r <= n <= 5.")


def _score(law: Derivation, each: Symbol, last: Symbol, by: Symbol) -> Expr:
    """The log-likelihood's derivative in `by`."""
    failure, survivor = (plain(term.diff(by)) for term in (law.log_pdf, law.log_sf))
    return over_failures(failure.subs(law.x, each)) + (n - r) * survivor.subs(law.x, last)


def _score_equation(by: Symbol) -> Claim:
    f_i, df_i, F_r, dF_r = map(Symbol, ["f(x_{i})", "f'(x_{i})", "F(x_{r})", "F'(x_{r})"])
    where = {f_i: PDF.subs(x, x_i), F_r: CDF.subs(x, x_r)}
    where |= {df_i: where[f_i].diff(by), dF_r: where[F_r].diff(by)}
    printed = over_failures(df_i / f_i) - (n - r) * dF_r / (1 - F_r)
    derived = _score(Derivation(EWD), x_i, x_r, by)
    return Formula(f"score-{by}", "Section 3", rf"\partial_\{by} \ln L", printed, derived, where)


def _ratios() -> list[Claim]:
    def ratios(by: Symbol, k: int, of_f: Expr, of_F: Expr, mended: Expr = None) -> list[Claim]:
        left, derived = rf"F'_\{by} / (1 - F)", CDF.diff(by) / (1 - CDF)
        return [
            Formula(f"pa{k}", f"Section 3, pa{k}", rf"f'_\{by} / f", of_f, PDF.diff(by) / PDF),
            Formula(f"pa{k + 1}", f"Section 3, pa{k + 1}", left, of_F, derived, corrected=mended),
        ]

    tail = x * f / (1 - F)
    return [
        *ratios(alpha, 1, (1 + log(F)) / alpha, F * log(F) / (1 - F) / alpha),
        *ratios(beta, 3, (1 + log(t) * BRACKET) / beta, log(t) * tail / beta**2),
        *ratios(sigma, 5, -beta / sigma * BRACKET, tail / sigma, mended=-tail / sigma),
    ]


def _transformation() -> list[Claim]:
    eed, of_y = (1 - exp(-y / lamda)) ** alpha, CDF.subs(x, y ** (1 / beta))
    where = {lamda: sigma**beta}
    return [
        Formula("power-is-eed", "Section 3", r"P(X^\beta \le y)", eed, of_y, where),
        Formula("sigma-of-lambda", "Section 3", r"\sigma", lamda ** (1 / beta), sigma, where),
    ]


def _fixed_point() -> list[Claim]:
    each, last = 1 - exp(-y_i / lamda), 1 - exp(-y_r / lamda)
    g1 = (n - r) * last**alpha * log(last) / (1 - last**alpha) - over_failures(log(each))
    censored = (n - r) * alpha * y_r * exp(-y_r / lamda) * last ** (alpha - 1) / (1 - last**alpha)
    middle = (alpha - 1) * over_failures(y_i * exp(-y_i / lamda) / each)
    g2, mended = ((censored + sign * middle + over_failures(y_i)) / r**2 for sign in (1, -1))
    first, second = (
        over_failures(plain(failure).subs(y, y_i)) + (n - r) * plain(survivor).subs(y, y_r)
        for failure, survivor in zip(
            fixed_point.shares(True), fixed_point.shares(False), strict=True
        )
    )
    # Each of these returns its own parameter just where that parameter's score is zero.
    law, (g_1, g_2) = Derivation(fixed_point.EED), symbols("g_1 g_2")
    new_alpha = 1 / (1 / alpha - _score(law, y_i, y_r, alpha) / r)
    new_lambda = lamda + lamda**2 * _score(law, y_i, y_r, lamda) / r
    place, where = "Section 3, iterative", {g_1: g1, g_2: mended}
    tied = "The counterexample has its first r - 1 failures at y_i."
    slip = f"The paper calls this update sigma. Here g2 has its sign corrected. {tied}"
    return [
        Formula("g1", place, "g_1", g1, first),
        Formula("g2", place, "g_2", g2, second / r**2, corrected=mended, note=tied),
        Formula("update-alpha", place, r"\alpha^{(k)}", r / g_1, new_alpha, where),
        Formula("update-scale", place, r"\lambda^{(k)}", r / g_2, new_lambda, where, r * g_2, slip),
    ]


def _concavity() -> list[Claim]:
    t, q = symbols("t q", positive=True)
    second = likelihood.standardised(EWD).log_pdf.diff(w, 2).subs(shape, log(alpha))
    stated, q_of_t = -(t + q) * (1 - q) + alpha * q * (1 - t - q), t / (exp(t) - 1)
    where = {t: exp(w), q: q_of_t.subs(t, exp(w))}

    def is_negative() -> Verdict:
        gaps = [((exp(t) - 1) * gap).simplify() for gap in (1 - q_of_t, t + q_of_t - 1)]
        holds = all(is_zero(gap.subs(t, 0)) and is_positive(gap.diff(t)) for gap in gaps)
        reason = "Times e^t - 1, both 1 - q and t + q - 1 rise from 0, so both terms are negative."
        return verdict_if(holds, "proved", reason)

    place, left = "Not in the paper", r"\partial_w^2 \ln f_W"
    note = "Here w = beta ln(x/sigma), t = e^w and q = t / (e^t - 1)."
    words = "The log-density of w is concave for every alpha, so a fit at fixed alpha has one peak."
    return [
        Formula("concavity-identity", place, left, stated, second, where, note=note),
        Statement("concavity", place, words, is_negative),
    ]
