"""The log-likelihood of right-censored data under a user's family."""

from dataclasses import dataclass
from typing import Self

import mpmath as mp
import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.data.scheme import censoring_scheme
from ewd.errors import ConvergenceError, InputError, NoEstimateError
from ewd.families.member import Code, Member
from ewd.fisher.matrices import from_triangle
from ewd.numerics import working

# The emitted term, gradient and Hessian of a failure, and those of a survivor.
ROUTINES = (("logpdf", "score_pdf", "hessian_pdf"), ("logsf", "score_sf", "hessian_sf"))
AUDITED = 25  # rows of each kind
TOLERANCE = 1e-10


@dataclass(frozen=True)
class Likelihood:
    """`rows` has the sorted times and the counts of the failures, then of the survivors."""

    code: Code
    rows: list[tuple[Floats, Floats]]

    @classmethod
    def of(cls, code: Code, data: LifeData) -> Self:
        if censoring_scheme(data) == "interval":
            raise InputError(
                "a cdf of your own is fitted to exact and right-censored times only, but these "
                "data have intervals; use a built-in model"
            )
        if not data.failures:
            raise NoEstimateError("no unit has failed, so there is no estimate; test for longer")
        order = np.argsort(data.lower)
        times, counts, failed = data.lower[order], data.counts[order], data.failed[order]
        present = data._informative[order]
        return cls(
            code, [(times[kind], counts[kind]) for kind in (present & failed, present & ~failed)]
        )

    @np.errstate(all="ignore")
    def at(self, values: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, its gradient and its Hessian."""
        kinds = [
            [np.array(getattr(self.code.numpy, name)(times, *values)) @ counts for name in names]
            for names, (times, counts) in zip(ROUTINES, self.rows, strict=True)
        ]
        loglik, score, triangle = map(np.add, *kinds)
        return float(loglik), score, from_triangle(triangle)

    def audit(self, member: Member, units: Floats) -> None:
        """Refuse NumPy's terms unless mpmath confirms them, from the first row to the last."""
        scales = [1, units, np.outer(units, units)[np.triu_indices(len(units))]]
        for names, (times, _) in zip(ROUTINES, self.rows, strict=True):
            places = np.linspace(0, len(times) - 1, min(len(times), AUDITED)).round().astype(int)
            for x in np.unique(times[places]):
                for name, scale in zip(names, scales, strict=True):
                    _confirm(member, name, x, scale)


def _confirm(member: Member, name: str, x: float, scale: object) -> None:
    with working.digits(15):
        true = np.array(member.values(name, mp.mpf(x), -30), dtype=float) * scale
    found = np.array(member.in_doubles(name, x)) * scale
    if not abs(found - true).max() <= TOLERANCE * max(1, abs(true).max()):
        raise ConvergenceError(
            f"{name} loses too many digits in doubles at x = {x:g}, so the fit cannot be trusted; "
            "try another form of the cdf, or another start"
        )
