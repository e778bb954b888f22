import re
from pathlib import Path

import mpmath as mp
import pytest

from tests import formulas, reference
from tests.r.comparing import AGREE

EWD = 'source("generated/ewd.R")\n'
WEIBULL = "1-exp(-(x/s)**k)"


def test_the_ewd_meets_the_reference_values(rscript):
    rscript(
        EWD
        + """with(read.csv("tests/reference/functions.csv"), {
          near(dewd(x, alpha, beta, sigma), pdf)
          near(dewd(x, alpha, beta, sigma, log = TRUE), logpdf)
          near(pewd(x, alpha, beta, sigma), cdf)
          near(pewd(x, alpha, beta, sigma, log.p = TRUE), logcdf)
          near(pewd(x, alpha, beta, sigma, FALSE), sf)
          near(pewd(x, alpha, beta, sigma, FALSE, TRUE), logsf)
          near(hewd(x, alpha, beta, sigma), hazard)
          near(Hewd(x, alpha, beta, sigma), -logsf)
          low <- logcdf < logsf
          near(qewd(logcdf, alpha, beta, sigma, TRUE, TRUE)[low], x[low])
          near(qewd(logsf, alpha, beta, sigma, FALSE, TRUE)[!low], x[!low])
        })"""
    )


def test_the_weibull_matches_rs_own(rscript):
    rscript(
        AGREE
        + """
        for (k in c(0.5, 1, 2.5)) {
          x <- 3 * c(1e-280, 1e-9, 1.1, 600, 1e90)^(1 / max(k, 1))
          agree("mine", "weibull", c(-Inf, -1, 0, x, Inf), k, 3)
          set.seed(1); ours <- rmine(50, k, 3)
          set.seed(1); near(ours, rweibull(50, k, 3))
        }
        near(hmine(0, c(0.5, 0.999, 1, 1.001, 2), 4), c(Inf, Inf, 0.25, 0, 0))
        near(hmine(Inf, c(0.5, 0.999, 1, 1.001, 2), 4), c(0, 0, 0.25, Inf, Inf))
        near(Hmine(c(0, 1e-200, 1e10, Inf), 2, 1, log = TRUE), 2 * log(c(0, 1e-200, 1e10, Inf)))
        near(qmine(-1e4, 50, 1, log.p = TRUE), exp(-200))
        near(pmine(1e-300, 2, 1e100, log.p = TRUE), -800 * log(10))""",
        mine=WEIBULL,
    )


@pytest.mark.slow
def test_the_lognormal_matches_rs_own_through_a_numerical_quantile(rscript):
    rscript(
        AGREE
        + """
        x <- c(-1, 0, 1e-300, 1e-40, 1e-7, 0.3, 2, 1e7, 1e40, 1e300, Inf)
        for (sigma in c(0.5, 3)) agree("mine", "lnorm", x, -0.7, sigma)
        near(plnorm(qmine(-1e5, 1, 0.5, FALSE, TRUE), 1, 0.5, FALSE, TRUE), -1e5)
        near(qmine(-1e7, 0, 1, log.p = TRUE), 0)
        near(qmine(-1e7, 0, 1, FALSE, TRUE), Inf)
        near(hmine(c(0, 1e-300, Inf), 0, 1), c(0, 0, 0))
        # Far out the normal hazard is z + 1/z.
        near(hmine(exp(100), 0, 1e-4), (1e6 + 1e-6) / 1e-4 / exp(100))""",
        mine=formulas.family("(1+erf((log(x)-mu)/(sigma*sqrt(2))))/2", ["mu"]),
    )


def test_the_ewd_at_and_beyond_its_ends(rscript):
    rscript(
        EWD
        + """
        near(dewd(0, c(0.1, 10, 0.5, 3, 1e4), c(2, 0.1, 2, 0.5, 0.01), 4), c(Inf, 0.25, 0.25, 0, 0))
        near(hewd(Inf, c(0.01, 7, 1e4, 0.01), c(0.9, 1, 1.1, 10), 4), c(0, 0.25, Inf, Inf))
        near(dewd(c(-Inf, -1, 1e300, Inf), 2, 3, 4, log = TRUE), rep(-Inf, 4))
        near(pewd(c(-Inf, 0, 1e300, Inf), 2, 3, 4), c(0, 0, 1, 1))
        near(hewd(-1, 2, 3, 4), 0)
        near(ewd_score_sf(0, 2, 3, 4), c(0, 0, 0))
        # It falls at every double, and yet ends by rising.
        same(warned(dewd(0, 199.9, 0.005, 1)), list(NaN, "NaNs produced"))"""
    )


@pytest.mark.slow
def test_derivatives_and_information(rscript):
    def cdf(x, alpha, beta, sigma):
        return (1 - mp.exp(-((x / sigma) ** beta))) ** alpha

    logs = {
        "pdf": lambda *theta: mp.log(mp.diff(lambda x: cdf(x, *theta), 2)),
        "sf": lambda *theta: mp.log(1 - cdf(2, *theta)),
    }
    checks = []
    for kind, log in logs.items():
        for name, picks in [("score", "0 1 2"), ("hessian", "00 01 02 10 11 12 20 21 22")]:
            orders = [[pick.count(index) for index in "012"] for pick in picks.split()]
            true = ", ".join(str(float(mp.diff(log, (2, 1.5, 3), order))) for order in orders)
            row = "2, " if name == "score" else "2, , "
            checks.append(f"near(ewd_{name}_{kind}(1:3, 2, 1.5, 3)[{row}], c({true}))")
    checks.append("""
        # The exponential's information is p / s^2; this form of it has no closed inverse.
        integrand <- function(p) mine_fisher_integrands(p, 3)[, "s", "s"]
        near(integrate(integrand, 0, 0.8)$value, 0.8 / 9, 1e-9)
        same(.mine_code$has_inverse, FALSE)
        same(dim(ewd_hessian_pdf(numeric(0), 1, 1, 1)), c(0L, 3L, 3L))
        same(colnames(ewd_score_pdf(1, 1, 1, 1)), c("alpha", "beta", "sigma"))
        with(read.csv("tests/reference/information.csv")[1, ], {
          entry <- function(u) ewd_fisher_integrands(u, alpha, beta, sigma)[, "sigma", "beta"]
          near(integrate(entry, 0, p, rel.tol = 1e-11)$value, I23, 1e-9)
        })""")
    rscript(EWD + "\n".join(checks), mine="2*tanh(x/s/2)/(1+tanh(x/s/2))")


@pytest.mark.slow
def test_other_families_against_closed_forms(rscript):
    rscript(
        """
        x <- c(1e-30, 0.1, 2, 30)
        near(plindley(x, 2, FALSE), (1 + 2 * x / 3) * exp(-2 * x))
        near(qlindley(plindley(x, 2, FALSE, TRUE), 2, FALSE, TRUE), x)
        near(hlindley(c(0, Inf), 2), c(4 / 3, 2))
        near(hgompertz(c(0, 3, Inf), 2, 0.5), c(2, 2 * exp(1.5), Inf))
        near(dfrechet(c(0, 1e-200, 2), 2), c(0, 0, exp(-0.25) / 4))
        near(hfrechet(c(0, 1e-200, Inf), 2), c(0, 0, 0))
        near(qlogl(-1e3, 4, 2, FALSE, TRUE), 2 * exp(250))
        near(phalf(x, 2), pchisq((x / 2)^2, 1))
        near(dhalf(c(0, x), 2), 2 * dnorm(c(0, x), sd = 2))
        # This upper tail cancels, so it has no quantile to give.
        same(warned(qcauchy2(1e-30, 2, FALSE)), list(NaN, "NaNs produced"))""",
        lindley="1-(1+t*x/(1+t))*exp(-t*x)",
        gompertz="1-exp(-a/b*(exp(b*x)-1))",
        frechet="exp(-x**(-k))",
        logl="1/(1+(x/s)**(-k))",
        half="erf(x/s/sqrt(2))",
        cauchy2="2/pi*atan(x/s)",
    )


@pytest.mark.slow
def test_the_manuals_example_reaches_ewds_fit(rscript):
    page = (Path(__file__).parents[2] / "docs/r.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"^```r\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
    (best,) = (
        row
        for row in reference.rows("fits")
        if (row["dataset"], row["stop_after"], row["model"]) == ("carbon_fibres", "90", "ewd")
    )
    checks = """
        near(fit$loglik, {loglik}, 1e-8)
        near(fit$estimate, c({alpha}, {beta}, {sigma}), 2e-5)"""
    printed = rscript(code + checks.format(**best), needs="fitdistrplus").stdout
    assert printed.split() == " ".join(re.findall("^#>(.*)", code, re.MULTILINE)).split()
