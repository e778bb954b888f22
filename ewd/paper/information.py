"""Section 4: the log-hazard gradient, the change of variable, and the information."""

from sympy import Expr, Integral, S, Symbol, log

from ewd.derive import paper_variables
from ewd.derive.calculus import pairs
from ewd.derive.families import EWD, alpha, beta, sigma, x
from ewd.derive.paper_variables import HAZARD, WEIBULL_CDF, z
from ewd.paper import asymptotics
from ewd.paper.claims import Claim, Formula, Statement
from ewd.paper.notation import CDF, PDF, F, f, p, printed_psi, psi, t
from ewd.paper.scores import BRACKET

GRADIENT = [log(HAZARD).diff(parameter) for parameter in EWD.parameters]
FULL_BRACKET = BRACKET + x * f / (beta * (1 - F))


def claims() -> list[Claim]:
    lemma = "The information is the integral of g g' f up to the p-quantile, g being d ln h."
    normal = "sqrt(n) (estimate - theta) tends to a normal law with mean 0 and covariance I_p^-1."
    return [
        Statement("lemma-4.1", "Lemma 4.1", lemma, asymptotics.is_the_scores_covariance),
        *_gradient(),
        *_change_of_variable(),
        *_integrals(),
        Statement("theorem-4.2", "Theorem 4.2", normal, asymptotics.is_normal),
    ]


def _gradient() -> list[Claim]:
    df, dF = Symbol("f'"), Symbol("F'")
    printed = [
        (1 + log(F) / (1 - F)) / alpha,
        (1 + log(t) * FULL_BRACKET) / beta,
        -beta / sigma * FULL_BRACKET,
    ]
    found: list[Claim] = []
    for k, (by, formula, derived) in enumerate(zip(EWD.parameters, printed, GRADIENT, strict=True)):
        left, where = rf"\partial_\{by} \ln h", {df: PDF.diff(by), dF: CDF.diff(by)}
        found += [
            Formula(
                f"hazard-{by}", "Section 4, hazard", left, df / f + dF / (1 - F), derived, where
            ),
            Formula(f"h{k + 1}", f"Section 4, h{k + 1}", left, formula, derived),
        ]
    return found


def _change_of_variable() -> list[Claim]:
    proof, shrink = "Theorem 4.1, proof", (1 - z) * log(1 - z)
    late = -alpha * z ** (alpha - 1) * shrink / (1 - z**alpha)
    early_left, late_left = r"\frac{x f}{\alpha \beta F}", r"\frac{x f}{\beta (1 - F)}"
    sum_left = rf"1 - (x/\sigma)^\beta + (\alpha - 1) {early_left} + {late_left}"
    derived_psi = paper_variables.psi()
    return [
        Formula("psi", "Section 4", r"\psi(z, \alpha)", printed_psi(z), derived_psi),
        Formula("psi-at-1", "Section 4", r"\psi(z, 1)", S.One, derived_psi.subs(alpha, 1)),
        Formula("cdf-in-z", proof, "F", z**alpha, CDF),
        Formula("power-in-z", proof, r"(x/\sigma)^\beta", -log(1 - z), t),
        Formula("dz", proof, r"f \, dx/dz", alpha * z ** (alpha - 1), PDF / WEIBULL_CDF.diff(x)),
        Formula("eq1", f"{proof}, eq1", early_left, -shrink / z, x * f / (alpha * beta * F)),
        Formula("eq2", f"{proof}, eq2", late_left, late, x * f / (beta * (1 - F))),
        Formula("eq3", f"{proof}, eq3", sum_left, psi(z, alpha), FULL_BRACKET),
    ]


def _integrals() -> list[Claim]:
    """Each is compared through its derivative in p, which by Lemma 4.1 is g g'."""
    u = Symbol("x")  # the paper's variable of integration

    def over_z(integrand: Expr) -> Expr:
        return Integral(integrand * u ** (alpha - 1), (u, 0, p ** (1 / alpha)))

    in_alpha, in_sigma = 1 / alpha + log(u) / (1 - u**alpha), psi(u, alpha)
    in_beta = 1 + log(-log(1 - u)) * in_sigma
    printed = {
        "11": Integral((1 + log(u) / (1 - u)) ** 2, (u, 0, p)) / alpha**2,
        "12": alpha / beta * over_z(in_alpha * in_beta),
        "13": -alpha * beta / sigma * over_z(in_alpha * in_sigma),
        "22": alpha / beta**2 * over_z(in_beta**2),
        "23": -alpha / sigma * over_z(in_beta * in_sigma),
        "33": alpha * (beta / sigma) ** 2 * over_z(in_sigma**2),
    }
    found: list[Claim] = [
        Formula(f"i{ij}", "Theorem 4.1", f"I_p^{{{ij}}}", integral, a * b)
        for (ij, integral), (a, b) in zip(printed.items(), pairs(GRADIENT), strict=True)
    ]
    line, mended = (Integral(((1 + log(F) / (1 - F)) / alpha) ** k, (F, 0, p)) for k in (1, 2))
    note = "The second line of the proof; the values compared are derivatives in p."
    sides = "I_p^{11}", line, GRADIENT[0] ** 2
    return [*found, Formula("i11-proof", "Theorem 4.1, proof", *sides, {}, mended, note)]
