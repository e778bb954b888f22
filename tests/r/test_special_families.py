import mpmath as mp
import pytest

from ewd.derive.families import custom
from tests.r.comparing import AGREE

pytestmark = pytest.mark.slow
LINE = {"real": ["m"], "support": "(-inf, inf)"}
GAMMA = "x**(k-1)*exp(-x/s)/gamma(k)/s**k"
BETA = "x**(a-1)*(1-x)**(b-1)/beta(a,b)"


def family(formula, given="cdf", **options):
    return custom.defined(custom.Definition(formula, given, **options))


def test_the_whole_line(rscript):
    rscript(
        AGREE
        + """
        x <- c(-Inf, -1e5, -70, -1, 0, 3, 70, 1e5, Inf)
        agree("mylogis", "logis", x, -1, 2)
        agree("mynorm", "norm", x, -1, 2)
        near(hmylogis(c(-Inf, Inf), -1, 2), c(0, 0.5))
        near(hmynorm(c(-Inf, Inf), -1, 2), c(0, Inf))""",
        mylogis=family("1/(1+exp(-(x-m)/s))", **LINE),
        mynorm=family("exp(-(x-m)**2/2/s**2)/s/sqrt(2*pi)", "pdf", **LINE),
    )


def test_the_unit_interval(rscript):
    rscript(
        """
        x <- c(-1, 0, 1e-100, 0.3, 1 - 1e-12, 1, 2)
        for (shape in c(0.5, 1, 2)) {
          near(dkuma(x, shape, 1), dbeta(x, shape, 1))
          near(dkuma(x, 1, shape), dbeta(x, 1, shape))
          near(pkuma(x, 1, shape, FALSE), pbeta(x, 1, shape, lower.tail = FALSE))
        }
        near(qkuma(c(0, 0.3, 1), 2, 3), c(0, sqrt(1 - 0.7^(1 / 3)), 1))
        near(hkuma(c(-1, 0.5, 1, 2), 1, 3), c(0, 6, Inf, Inf))""",
        kuma=family("1-(1-x**a)**b", support="(0, 1)"),
    )


def test_a_range_keeps_its_open_and_closed_ends(rscript):
    rscript(
        """
        found <- warned(pmine(log(2), p_ = c(-1.1, -1, 0, 0.9, 1)))
        same(list(is.nan(found[[1]]), found[[2]]), list(c(TRUE, logical(3), TRUE), "NaNs produced"))
        near(found[[1]][2:4], 0.5 + 0.25 * c(-1, 0, 0.9))""",
        mine=family("(1+p)*(1-exp(-x))-p*(1-exp(-x))**2", ranges={"p": "[-1, 1)"}),
    )


def test_the_gamma_and_beta_match_rs_own(rscript):
    rscript(
        """
        for (k in c(0.5, 1, 40)) for (lower in c(TRUE, FALSE)) {
          x <- c(-1, 0, 1e-200, 0.1, 30, 900, 1e9, Inf)
          near(dmyg(x, k, 2), dgamma(x, k, scale = 2))
          near(pmyg(x, k, 2, lower, TRUE), pgamma(x, k, 0.5, lower.tail = lower, log.p = TRUE))
          p <- c(0, 1e-100, 0.3, 1)
          near(qmyg(p, k, 2, lower), qgamma(p, k, 0.5, lower.tail = lower), 1e-9)
          x <- c(-1, 0, 1e-305, 0.1, 0.9, 1 - 1e-12, 1, 2)
          near(dmyb(x, k, 3), dbeta(x, k, 3))
          near(pmyb(x, k, 3, lower, TRUE), pbeta(x, k, 3, lower.tail = lower, log.p = TRUE))
        }
        near(hmyg(c(1, 1e3), 2, 1), c(1 / 2, 1e3 / 1001))
        same(warned(hmyg(1e17, 2, 3)), list(NaN, "NaNs produced"))
        entry <- function(p) myg_fisher_integrands(p, 2.5, 3)[, "k", "k"]
        near(integrate(entry, 0, 1, rel.tol = 1e-8)$value, trigamma(2.5), 1e-7)""",
        myg=family(GAMMA, "pdf"),
        myb=family(BETA, "pdf", support="(0, 1)"),
    )


def test_derivatives_in_a_shape(rscript):
    survivors = {
        "myg": lambda x, k, s: mp.gammainc(k, x / s, regularized=True),
        "myb": lambda x, a, b: mp.betainc(b, a, 0, 1 - mp.mpf(x), regularized=True),
    }
    cases = [("myg", x, k, 2) for x in (1e-9, 3, 70, 900) for k in (1e-4, 0.01, 2.5, 3, 40)]
    cases += [("myb", x, a, 3) for x in (0.01, 0.6, 1 - 1e-9) for a in (1e-4, 0.05, 2.5, 40)]
    checks = []
    for name, x, *theta in cases:

        def log_sf(*at, name=name, x=x):
            return mp.log(survivors[name](x, *at))

        for kind, orders in [("score", "10 01"), ("hessian", "20 11 11 02")]:
            with mp.workdps(40):
                true = [float(mp.diff(log_sf, theta, list(map(int, o)))) for o in orders.split()]
            found = f"{name}_{kind}_sf({x!r}, {theta[0]}, {theta[1]})"
            checks.append(f"stopifnot(all(gap({found}, c({str(true)[1:-1]})) < 1e-9))")
    rscript(
        "gap <- function(found, true) abs(c(found) - true) / pmax(abs(true), 1e-3)\n"
        + "\n".join(checks),
        myg=family(GAMMA, "pdf"),
        myb=family(BETA, "pdf", support="(0, 1)"),
    )


def test_an_integral_that_r_lacks_is_refused(run, tmp_path):
    options = ["--language", "r", "--name", "mine", "--out", tmp_path / "out"]
    outcome = run("derive", "--hazard", "a*exp(sin(x))", *options)
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert "need an integral that is neither" in outcome.err
