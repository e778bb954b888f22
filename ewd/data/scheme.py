"""Recognise the censoring scheme that produced some data."""

from typing import Literal

import numpy as np

from ewd.data.life_data import LifeData
from ewd.data.rows import informative_rows, last_rows

Scheme = Literal["complete", "type II", "type I", "progressive type II", "random", "interval"]


def censoring_scheme(data: LifeData) -> Scheme:
    present = informative_rows(data) & last_rows(data)
    lower, upper = data.lower[present], data.upper[present]
    exact, survived = lower == upper, upper == np.inf
    if not (exact | survived).all():
        return "interval"
    if not survived.any():
        return "complete"
    failures, removals = lower[exact], np.unique(lower[survived])
    last_failure = failures.max(initial=0)
    if len(removals) == 1 and removals[0] >= last_failure:
        return "type II" if removals[0] == last_failure else "type I"
    return "progressive type II" if np.isin(removals, failures).all() else "random"
