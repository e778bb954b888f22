"""Qian's paper: the formulas of qian.toml, and the statements that are made in words."""

from dataclasses import replace
from pathlib import Path

from ewd.paper import CITATION, claims_file
from ewd.paper.claims import Paper
from ewd.paper.qian import algorithm, asymptotics, concavity, examples, regions

FORMULAS = Path(__file__).with_name("qian.toml")
PREFACE = f"""\
<!-- Generated from ewd/paper/ by `make verify`. Do not edit. -->

# The paper, claim by claim

These are the statements of {CITATION}, compared with what is derived from the cdf. Equations are \
named by the labels in the paper's LaTeX source. To do the same for another paper, see \
[refereeing](refereeing.md).

In Proposition 2.1 and the regions, z = exp((x/sigma)^beta); in section 4, \
z = 1 - exp(-(x/sigma)^beta). A point (a, b, c) is (alpha, beta, sigma)."""


def paper() -> Paper:
    formulas = claims_file.load(FORMULAS, seconds=None)
    parts = [regions, concavity, algorithm, asymptotics, examples]
    statements = [claim for part in parts for claim in part.claims()]
    remarks = regions.corner(), examples.rounding(), concavity.concavity()
    claims = [*formulas.claims, *statements]
    return replace(formulas, title=CITATION, claims=claims, remarks=remarks, preface=PREFACE)
