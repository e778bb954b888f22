"""Section 5: the entries of the two tables, and what the paper concludes from them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import mpmath as mp
import numpy as np

from ewd.data.life_data import LifeData
from ewd.derive.counterexamples import Counterexample
from ewd.derive.verdicts import Verdict
from ewd.fitting import wording
from ewd.fitting.estimation import quiet_fit
from ewd.models.builtin import PARAMETERS
from ewd.paper.cases import (
    CASES,
    DATASETS,
    PERCENTS,
    Case,
    exact_loglik,
    likelihood_ratio,
    select,
)
from ewd.paper.claims import Claim, Statement, verdict_if

LAST_PLACE = 1e-4


def claims() -> list[Claim]:
    digits = "Where the likelihood is the maximum, so are the estimates, to their four decimals."
    close = "They are within 0.3% of the maximum likelihood estimates."
    robust = "Censoring moves the EED's estimates little, and the EWD's much."
    test = "The likelihood-ratio test {} beta = 1 for the {}, at each rate of censoring."
    return [
        *map(_entry, CASES),
        Statement("table-digits", "Tables 1 and 2", digits, _digits, (close, _are_close)),
        *(
            Statement(
                f"test-{data}", "Section 5", test.format(verb, data), partial(_test, data, no)
            )
            for data, verb, no in [("bearings", "keeps", False), ("fibres", "rejects", True)]
        ),
        Statement("robustness", "Sections 5 and 6", robust, _is_robust),
    ]


def outdone(data: LifeData, stated: Iterable[float], rival: Iterable[float]) -> Verdict:
    """Refuted if, in 40 digits, the likelihood is higher at `rival` than at `stated`."""
    stated, rival = ([float(f"{value:.7g}") for value in theta] for theta in (stated, rival))
    low, high = (exact_loglik(data, theta) for theta in (stated, rival))
    at = dict(zip(PARAMETERS, map(str, rival), strict=True))
    example = Counterexample(at, mp.nstr(low, 20), mp.nstr(high, 20), mp.nstr(low - high, 5))
    reason = (
        f"The log-likelihood is {example.stated} at {_point(stated)}, "
        f"but {example.derived} at {_point(rival)}."
    )
    return verdict_if(high - low > 1e-20, "refuted", reason, example)


def _point(theta: Iterable[float], digits: int = 7) -> str:
    return f"({', '.join(f'{value:.{digits}g}' for value in theta)})"


def _entry(case: Case) -> Claim:
    name = f"table-{case.dataset}-{case.model}-{case.percent}"
    words = (
        f"For the {case.name} (r = {case.data.failures}), the maximum is at "
        f"{_point(case.printed)}, with -ln L = {case.printed_loss:.4f}."
    )
    mended = "The supremum is what the global search finds.", partial(_supremum, case)
    return Statement(name, f"Table {case.table}", words, partial(_is_maximum, case), mended)


def _agrees(case: Case) -> bool:
    values = case.fit.loglik, exact_loglik(case.data, case.printed)
    return all(abs(value + case.printed_loss) <= LAST_PLACE / 2 for value in values)


def _is_maximum(case: Case) -> Verdict:
    if _agrees(case):
        return Verdict("checked", f"The maximum has -ln L = {-case.fit.loglik:.6f}.")
    rival = (
        case.fit if case.fit.status == "interior" else quiet_fit(case.data, fixed={"alpha": 0.01})
    )
    return outdone(case.data, case.printed, rival.params.values())


def _supremum(case: Case) -> Verdict:
    fit, loss = case.fit, f"-ln L = {-case.fit.loglik:.6f}"
    if fit.status == "interior":
        holds = abs(exact_loglik(case.data, fit.params.values()) - fit.loglik) < 1e-9
        return verdict_if(
            holds, "checked", f"It is at {_point(fit.params.values(), 5)}, with {loss}."
        )
    profile = [
        quiet_fit(case.data, fixed={"alpha": alpha}).loglik for alpha in np.geomspace(10, 0.02, 12)
    ]
    finding, law, _ = wording.limit_sentences(fit)
    rises = (np.diff([*profile, fit.loglik]) > 0).all()
    return verdict_if(rises, "checked", f"{finding} {law}, with {loss}.")


def _error(case: Case) -> float:
    return float(abs(np.divide(case.printed, list(case.fit.params.values())) - 1).max())


def _digits() -> Verdict:
    case = max(filter(_agrees, CASES), key=_error)
    best = list(case.fit.params.values())
    if np.allclose(case.printed, best, rtol=0, atol=LAST_PLACE):
        return Verdict("checked", "They agree with the global search.")
    verdict = outdone(case.data, case.printed, best)
    return replace(verdict, reason=f"Take the {case.name}. {verdict.reason}")


def _are_close() -> Verdict:
    errors = [_error(case) for case in CASES if _agrees(case)]
    reason = f"The largest error in these {len(errors)} cases is {max(errors):.2%}."
    return verdict_if(max(errors) < 0.003, "checked", reason)


def _test(dataset: str, rejects: bool) -> Verdict:
    p_values = [likelihood_ratio(dataset, percent)[1] for percent in PERCENTS]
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
