"""Section 5: the entries of the two tables, and what the paper concludes from them."""

from collections.abc import Iterable
from functools import partial

import mpmath as mp
import numpy as np

from ewd.data.life_data import LifeData
from ewd.derive.checking.counterexamples import Counterexample
from ewd.derive.checking.verdicts import Verdict
from ewd.fitting import wording
from ewd.fitting.estimation import quiet_fit
from ewd.fitting.result import Fit
from ewd.models.builtin import PARAMETERS
from ewd.paper.claims import Statement, verdict_if
from ewd.paper.qian import cases, second_search
from ewd.paper.qian.cases import CASES, DATASETS, PERCENTS, Case, select

LAST_PLACE = 1e-4


def claims() -> list[Statement]:
    robust = "Censoring moves the EED's estimates little, and the EWD's much."
    test = "The likelihood-ratio test {} beta = 1 for the {}, at each rate of censoring."
    tests = [
        Statement(f"test-{data}", "Section 5", test.format(verb, data), partial(_test, data, no))
        for data, verb, no in [("bearings", "keeps", False), ("fibres", "rejects", True)]
    ]
    robustness = Statement("robustness", "Sections 5 and 6", robust, _is_robust)
    return [*map(_entry, CASES), *tests, robustness]


def rounding() -> Statement:
    words = (
        "Where a printed likelihood is the maximum, the estimates are within 0.3% of the "
        "maximiser: the likelihood is too flat to fix all their four decimals."
    )
    return Statement("table-digits", "Tables 1 and 2", words, _are_close)


def outdone(data: LifeData, stated: Iterable[float], rival: Iterable[float]) -> Verdict:
    """Refuted if, in 40 digits, the likelihood is higher at `rival` than at `stated`."""
    stated, rival = ([float(f"{value:.7g}") for value in theta] for theta in (stated, rival))
    low, high = (cases.exact_loglik(data, theta) for theta in (stated, rival))
    at = dict(zip(PARAMETERS, map(str, rival), strict=True))
    example = Counterexample(at, mp.nstr(low, 20), mp.nstr(high, 20), mp.nstr(low - high, 5))
    reason = (
        f"The log-likelihood is {example.stated} at {_point(stated)}, "
        f"but {example.derived} at {_point(rival)}."
    )
    return verdict_if(high - low > 1e-20, "refuted", reason, example)


def _point(theta: Iterable[float], digits: int = 7) -> str:
    return f"({', '.join(f'{value:.{digits}g}' for value in theta)})"


def _entry(case: Case) -> Statement:
    name = f"table-{case.dataset}-{case.model}-{case.percent}"
    words = (
        f"For the {case.name} (r = {case.data.failures}), the estimates {_point(case.printed)} "
        f"attain the greatest likelihood to the four decimals of -ln L = {case.printed_loss:.4f}."
    )
    mended = _supremum(case.fit), partial(is_supremum, case.fit)
    return Statement(name, f"Table {case.table}", words, partial(_is_maximum, case), mended)


def _agrees(case: Case) -> bool:
    values = case.fit.loglik, cases.exact_loglik(case.data, case.printed)
    return all(abs(value + case.printed_loss) <= LAST_PLACE / 2 for value in values)


def _is_maximum(case: Case) -> Verdict:
    if _agrees(case):
        return Verdict("checked", f"The maximum has -ln L = {-case.fit.loglik:.6f}.")
    has_maximum = case.fit.status == "interior"
    rival = case.fit if has_maximum else quiet_fit(case.data, fixed={"alpha": 0.01})
    return outdone(case.data, case.printed, rival.params.values())


def _supremum(fit: Fit) -> str:
    loss = f"-ln L = {-fit.loglik:.6f}"
    if fit.status == "interior":
        return f"The maximum is at {_point(fit.params.values(), 5)}, with {loss}."
    finding, law, _ = wording.limit_message(fit._inner)
    return f"{finding} {law}, with {loss}."


def is_supremum(fit: Fit) -> Verdict:
    """By a search that shares no code with the one that made `fit`."""
    best, limit = second_search.best(fit.data), second_search.best_power_function(fit.data)
    reason = (
        f"Nelder-Mead on scipy's exponweib, from {len(second_search.SHAPES)} starts, reaches "
        f"-ln L = {-best:.6f}, and on its powerlaw {-limit:.6f}."
    )
    own, other = (best, limit) if fit.status == "interior" else (limit, best)
    return verdict_if(abs(own - fit.loglik) < 1e-7 and other < fit.loglik + 1e-7, "checked", reason)


def _error(case: Case) -> float:
    return float(abs(np.divide(case.printed, list(case.fit.params.values())) - 1).max())


def _are_close() -> Verdict:
    errors = [_error(case) for case in CASES if _agrees(case)]
    reason = f"The largest error in these {len(errors)} cases is {max(errors):.2%}."
    return verdict_if(max(errors) < 0.003, "checked", reason)


def _test(dataset: str, rejects: bool) -> Verdict:
    p_values = [cases.likelihood_ratio(dataset, percent)[1] for percent in PERCENTS]
    reason = f"At 0%, 10% and 20% censoring, p = {', '.join(f'{p:.2g}' for p in p_values)}."
    return verdict_if(all((p < 0.05) == rejects for p in p_values), "checked", reason)


def _is_robust() -> Verdict:
    def moves(dataset: str, model: str) -> float:
        alphas = [case.fit.params["alpha"] for case in select(dataset=dataset, model=model)]
        return 1 - min(alphas) / max(alphas)

    eed, full = ([moves(dataset, model) for dataset in DATASETS] for model in ("eed", "ewd"))
    reason = (
        f"Over the three rates alpha varies by at most {max(eed):.0%} of its largest value for "
        f"the EED, and by at least {min(full):.0%} for the EWD."
    )
    return verdict_if(2 * max(eed) < min(full), "checked", reason)
