import os
import shutil
import subprocess
from pathlib import Path

import pytest

from ewd.derive import driver
from tests import formulas

ROOT = Path(__file__).parents[2]
PRELUDE = """
options(warn = 2)
near <- function(found, true, tolerance = 1e-11) {
  is_near <- found == true | (is.finite(true) & abs(found - true) <= tolerance * abs(true))
  bad <- which(!is_near | is.na(is_near))
  if (length(found) != length(true) || !length(true) || length(bad)) {
    stop(deparse1(sys.call()), " at ", toString(bad), ": ", toString(found[bad]), " for ",
         toString(true[bad]))
  }
}
same <- function(found, true) if (!identical(found, true)) stop(deparse1(list(sys.call(), found)))
warned <- function(value) {
  said <- character()
  note <- function(w) { said <<- c(said, conditionMessage(w)); invokeRestart("muffleWarning") }
  list(withCallingHandlers(value, warning = note), said)
}
"""
ABSENT = 77


def absent(what):
    stop = pytest.fail if os.environ.get("EWD_REQUIRE_R") else pytest.skip
    stop(f"{what} is not installed, so the emitted R was not run")


@pytest.fixture
def rscript(tmp_path):
    """Run R from the root of the project, with each keyword's family derived and loaded."""
    if not shutil.which("Rscript"):
        absent("R")

    def rscript(code, needs="base", **families):
        sources = [
            driver.r_file(formulas.family(each) if isinstance(each, str) else each, name)
            for name, each in families.items()
        ]
        check = f'if (!nzchar(system.file(package = "{needs}"))) quit(status = {ABSENT})'
        (script := tmp_path / "script.R").write_text("\n".join([check, PRELUDE, *sources, code]))
        done = subprocess.run(
            ["Rscript", "--vanilla", script], cwd=ROOT, capture_output=True, text=True, timeout=300
        )
        if done.returncode == ABSENT:
            absent(needs)
        assert done.returncode == 0, done.stderr
        return done

    return rscript
