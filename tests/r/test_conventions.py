from dataclasses import replace

import pytest
import sympy

import ewd
from ewd.derive import driver
from ewd.derive.syntax.parsing import FormulaError
from tests import formulas

EXPONENTIAL = ["--cdf", "1-exp(-x/s)"]


def test_odd_arguments_are_treated_as_rs_own_treats_them(rscript):
    rscript(
        """
        cases <- list(
          list(c(0.2, 0.5, 0.7), c(1, 2), 3), list(0.5, 1:4, 1:2), list(TRUE, 2L, 1),
          list(numeric(0), 1, 1), list(0.5, numeric(0), 1),
          list(c(NA, NaN, 0.5), 2, 1), list(0.5, c(NA, NaN, 2), 1), list(NA, -1, 1),
          list(0.5, c(-1, 0, 2), 1), list(c(-1, 2), 2, c(1, 1, -1)),
          list(c(a = 0.1, b = 0.2), 2, 1), list(0.5, matrix(1:4, 2), c(z = 1))
        )
        for (case in cases) for (prefix in c("d", "p", "q")) {
          ours <- warned(do.call(paste0(prefix, "mine"), case))
          own <- warned(do.call(paste0(prefix, "weibull"), case))
          same(all.equal(ours, own, tolerance = 1e-13), TRUE)
          same(is.nan(ours[[1]]), is.nan(own[[1]]))
        }
        for (case in list(list(0, 1, 1), list(c(7, 7), 1:5, 1), list(3, 1:2, c(1, 1, -1)))) {
          set.seed(1); ours <- warned(do.call(rmine, case))
          set.seed(1); same(all.equal(ours, warned(do.call(rweibull, case))), TRUE)
        }
        for (f in c(hmine, Hmine)) {
          same(warned(f(c(NA, 1, 1), c(1, -1, Inf), 1)), list(c(NA, NaN, NaN), "NaNs produced"))
          same(f(numeric(0), 1, 1), numeric(0))
        }
        same(warned(qmine(0.1, 1, 1, log.p = TRUE)), list(NaN, "NaNs produced"))
        same(tryCatch(dmine(1, -1, 1), warning = conditionCall), quote(dmine(1, -1, 1)))
        for (bad in list("1", factor(1), NULL)) {
          said <- tryCatch(dmine(bad, 1, 1), error = conditionMessage)
          same(said, "Non-numeric argument to mathematical function")
        }""",
        mine="1-exp(-(x/s)**k)",
    )


@pytest.mark.parametrize(
    ("names", "spelt"),
    [
        ("if log q", "if_ log_ q_"),
        ("NA pi T", "NA_ pi_ T"),
        ("c exp list", "c exp list"),
        ("lambda p p_", "lambda p__ p_"),
        ("flip_w w x0", "flip_w_ w x0"),
        ("n v volatile", "n_ v_ volatile"),
    ],
)
@pytest.mark.slow
def test_any_parameter_name_gives_the_same_numbers(rscript, names, spelt):
    x, a, b, s = sympy.symbols(f"x {names}")
    family = formulas.family((1 - sympy.exp(-((x / s) ** b))) ** a)
    given = "{} = 2, {} = 1.5, {} = 3".format(*spelt.split())
    rscript(
        f"""
        true <- (1 - exp(-(0.7 / 3)^1.5))^2
        exp <- log1p <- pmin <- primitives <- function(...) stop("this is the user's")
        near(pmine(q = 0.7, {given}), true)
        near(qmine(p = true, {given}), 0.7)
        near(length(rmine(n = 2, {given})), 2)""",
        mine=family,
    )


@pytest.mark.slow
def test_the_command_writes_one_file_that_says_what_it_hides(rscript, run, tmp_path):
    folder = tmp_path / "out"
    outcome = run("derive", *EXPONENTIAL, "--language", "R", "--name", "exp", "--out", folder)
    assert (outcome.code, list(folder.iterdir())) == (0, [folder / "exp.R"])
    said = rscript(f'source("{folder.as_posix()}/exp.R"); near(Hexp(3, s = 2), 1.5)').stderr
    assert said == "These now mask R's own functions: dexp, pexp, qexp, rexp\n"


@pytest.mark.slow
def test_a_tail_that_cancels_is_warned_of(run, tmp_path):
    options = ["--language", "r", "--name", "half", "--out", tmp_path]
    assert "loses digits in hhalf, phalf" in run("derive", "--cdf", "2/pi*atan(x/s)", *options).err
    assert "fails" in (tmp_path / "half.R").read_text()
    assert run("derive", *EXPONENTIAL, *options).err == ""


@pytest.mark.parametrize("name", ["", "a b", "../up", "a\n", 'a");q("', "é", "a" * 61, "epeat"])
def test_a_name_is_checked(name, tmp_path):
    with pytest.raises(ewd.InputError, match=r"cannot name R functions|reserves the word repeat"):
        ewd.Family("1-exp(-x/s)").write(tmp_path, language="r", name=name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--language", "r"], "needs a name"),
        (["--name", "mine"], "add --language r"),
        (["--language", "julia"], "python"),
    ],
)
def test_options_that_do_not_go_together(run, tmp_path, options, words):
    outcome = run("derive", *EXPONENTIAL, *options, "--out", tmp_path)
    assert outcome.code == 2
    assert words in outcome.err


@pytest.mark.parametrize("function", [sympy.LambertW, sympy.erfi])
def test_a_function_that_r_lacks_is_refused_by_name(function):
    family = formulas.family("1-exp(-x/s)")
    cdf = 1 - sympy.exp(-function(family.variable / family.parameters[0]))
    with pytest.raises(FormulaError, match=f"need {function.__name__};"):
        driver.r_file(replace(family, cdf=cdf), "mine")
