from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sympy import Integral, Rational, Sum, preorder_traversal

import ewd
from ewd.derive.verdicts import Verdict
from ewd.paper import asymptotics, verification
from ewd.paper.claims import Formula, Statement

PAGE = Path(__file__).parents[3] / "docs" / "paper.md"
ERRATA = {
    "density": "proved",
    "region-III": "checked",
    "region-corner": "proved",
    "region-IV-remark": "proved",
    "pa6": "proved",
    "g2": "proved",
    "update-scale": "proved",
    "theorem-3.1": "checked",
    "iteration": "checked",
    "i11-proof": "proved",
    "table-bearings-ewd-20": "checked",
    "table-fibres-ewd-20": "checked",
    "table-digits": "checked",
}


def test_every_claim_is_decided_and_the_page_is_fresh(run, tmp_path):
    outcome = run("verify", "--json", "--markdown", tmp_path / "paper.md")
    claims = outcome.json["claims"]
    refuted = [claim for claim in claims if claim["verdict"] == "refuted"]
    assert outcome.code == 0
    assert len({claim["id"] for claim in claims}) == len(claims)
    assert {claim["id"]: claim["correction"]["verdict"] for claim in refuted} == ERRATA
    assert all(claim["counterexample"] for claim in refuted)
    assert (tmp_path / "paper.md").read_bytes() == PAGE.read_bytes(), "run `make verify`"


def test_an_undecided_claim_exits_3(run, monkeypatch):
    claim = Statement("open", "Nowhere", "Unknown.", lambda: Verdict("undecided", "No test."))
    monkeypatch.setattr(verification, "claims", lambda: [claim])
    outcome = run("verify")
    assert (outcome.code, "1 undecided" in outcome.out, "open" in outcome.err) == (3, True, True)


def mutants(formula):
    """A sign, an exponent and a factor, each changed at the first place that has one."""
    nodes = [node for node in preorder_traversal(formula) if not isinstance(node, Sum | Integral)]
    sums, powers = ([node for node in nodes if getattr(node, k)] for k in ("is_Add", "is_Pow"))
    yield formula.xreplace({sums[0]: sums[0] - 2 * sums[0].args[-1]}) if sums else -formula
    yield formula.xreplace({powers[0]: powers[0] * powers[0].base}) if powers else formula**2 + 1
    yield formula * (1 + Rational(1, 10**100))


def test_every_mutant_of_a_proved_formula_is_refuted():
    formulas = [claim for claim in verification.claims() if isinstance(claim, Formula)]
    verdicts = {
        (claim.id, kind): replace(claim, printed=mutant, corrected=None).examine().verdict.word
        for claim in formulas
        for kind, mutant in enumerate(mutants(claim.corrected or claim.printed))
    }
    assert len(verdicts) > 150
    assert {key: word for key, word in verdicts.items() if word != "refuted"} == {}


@pytest.mark.parametrize(("p", "is_right"), [(0.8, True), (1, False)])
def test_the_normality_check_notices_a_wrong_covariance(p, is_right):
    covariance = np.linalg.inv(ewd.information(*asymptotics.THETA, p=0.8))
    errors = np.random.default_rng(0).multivariate_normal([0, 0, 0], covariance, asymptotics.TESTS)
    p_values = asymptotics.normality(errors, ewd.information(*asymptotics.THETA, p=p))
    assert (min(p_values) > asymptotics.LEVEL) == is_right
