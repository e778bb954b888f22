"""Qian's paper: its claims as printed, their verdicts, and its tables and figures."""

CITATION = (
    'L. Qian, "Fisher information matrix for three-parameter exponentiated-Weibull distribution '
    'under type II censoring"'
)
