"""Slips of the pen, made in a claim's text."""

import re
from dataclasses import replace

from ewd.derive.checking.verdicts import check


def mutants(formula, tiny):
    """A sign, a bracket's power and a factor, each changed at the first place that has one."""
    signed = re.sub(r" ([-+]) ", lambda m: " + " if m[1] == "-" else " - ", formula, count=1)
    yield signed if signed != formula else f"-({formula})"
    raised = re.sub(r"\^(?=[\w(])", "^1.5^", formula, count=1)
    yield raised if raised != formula else f"({formula})^2 + 1"
    yield f"({formula})*(1 + {tiny})"


def mutant_verdicts(claims, tiny):
    """Of each claim's correction, if it has one."""
    questions = {
        claim.id: replace(
            claim.question, formula=claim.corrected or claim.question.typed(), is_latex=False
        )
        for claim in claims
    }
    return {
        (name, mutant): check(replace(question, formula=mutant), None).word
        for name, question in questions.items()
        for mutant in mutants(question.formula, tiny)
    }
