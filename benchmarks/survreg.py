"""R's survreg, in a session that stays open so that it can take turns with the other tools."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import Sample

ABSENT = "survreg is skipped: it needs R and its survival package (Debian's r-cran-survival).\n"
FUNCTIONS = """
library(survival)
load_sample <- function(path, rows, columns)
    as.data.frame(matrix(readBin(path, "double", rows * columns), rows))
fit <- function(i) {
    model <- survreg(Surv(V1, V2) ~ ., samples[[i]])
    errors <- sqrt(diag(model$var))
    cat(format(model$loglik[2], digits = 15), "\\n")
}
samples <- list()
"""


def is_installed() -> bool:
    probe = ["Rscript", "-e", "library(survival)"]
    return bool(shutil.which("R")) and not subprocess.run(probe, capture_output=True).returncode


@contextmanager
def holding(samples: Sequence[Sample]) -> Iterator[Any]:
    """A function from one of `samples` to its Weibull's log-likelihood. Loading is not timed."""
    command, pipe = ["R", "--no-echo", "--vanilla"], subprocess.PIPE
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=folder) as session,
    ):

        def ask(code: str) -> str:
            assert session.stdout is not None
            print(code, file=session.stdin, flush=True)
            return session.stdout.readline()

        places = {id(sample): place for place, sample in enumerate(samples, 1)}
        ask(FUNCTIONS + "cat('\\n')")
        for place, sample in enumerate(samples, 1):
            table = np.array([sample.times, sample.failed, *sample.covariates], dtype=float)
            table.tofile(Path(folder, "sample"))
            columns, rows = table.shape
            ask(f"samples[[{place}]] <- load_sample('sample', {rows}, {columns}); cat('\\n')")
        yield lambda sample: float(ask(f"fit({places[id(sample)]})"))
