import pytest

from ewd.derive import driver
from ewd.families.member import Code
from tests import catalogue_oracle as oracle
from tests.tail_cases import LOGS, TYPED, cases, family

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@pytest.mark.slow
@pytest.mark.parametrize("name", [*oracle.NAMES, *TYPED])
def test_both_tails_in_the_written_code(name, rscript):
    written, lines = Code.load(driver.custom_modules(family(name))).numpy, []
    for values, x, true in cases(name):
        found = {key: getattr(written, key)(x, *values) for key in LOGS}
        assert found == pytest.approx(true, rel=1e-11, abs=0)
        at = ", ".join(map(str, [x, *values]))
        calls = f"dmy({at}), pmy({at}), pmy({at}, lower.tail = FALSE), hmy({at})"
        lines.append(f"near(c({calls}), c({', '.join(map(str, true.values()))}))")
        for function in ("score_pdf", "score_sf", "hessian_pdf", "hessian_sf") * (
            true["cdf"] > 0.1
        ):
            size = max(map(abs, entries := getattr(written, function)(x, *values)))
            lines.append(f"stopifnot(abs(my_{function}({at})[1] - {entries[0]}) <= 1e-8 * {size})")
    rscript("\n".join(lines), my=family(name))


@pytest.mark.slow
def test_those_that_never_fail_are_at_infinity(rscript):
    code = """
    near(qmy(c(0.15, 0.4), 0.3, 2), c(2 * log(2), Inf))
    near(pmy(c(1e6, Inf), 0.3, 2), c(0.3, 1))
    near(hmy(1e3, 1, 2), 0.5)
    """
    rscript(code, my=family("cure(exponential)"))
