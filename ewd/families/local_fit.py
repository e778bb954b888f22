"""A local maximum of the likelihood of a user's family."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ewd.data.life_data import LifeData
from ewd.errors import ConvergenceError
from ewd.families import algebra
from ewd.families.climbing import Climb
from ewd.families.likelihood import Likelihood
from ewd.families.member import Member
from ewd.output import text

if TYPE_CHECKING:
    from ewd.derive.families import Family

CAUTION = (
    "This is a local maximum, with no global guarantee: another start may find a higher one, and "
    "the likelihood may rise further towards an edge of the family."
)


@dataclass(frozen=True, eq=False)
class LocalFit:
    """`stderr` is from the observed information, and 0 for a parameter that is fixed."""

    model: str
    data: LifeData
    loglik: float
    params: dict[str, float]
    stderr: dict[str, float]
    fixed: dict[str, float]
    status: str = "local_maximum"

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values, under the keys of `ewd fit --json`."""
        return {
            "model": self.model,
            "fixed": dict(self.fixed),
            "status": self.status,
            "note": CAUTION,
            "loglik": self.loglik,
            "n": self.data.n,
            "failures": self.data.failures,
            "source": self.data.source,
            "params": dict(self.params),
            "stderr": dict(self.stderr),
        }

    def __str__(self) -> str:
        heading = f"Fit of F = {self.model}: {self.data.n} units, {self.data.failures} failed"
        rows = [["", "estimate", "std. error"]]
        for name, value in self.params.items():
            error = "fixed" if name in self.fixed else text.number(self.stderr[name])
            rows.append([name, text.number(value), error])
        blocks = [
            f"{heading}\n{text.paragraph(self.data.source or '')}".rstrip(),
            text.table(rows),
            f"log-likelihood {self.loglik:.6f}",
            text.paragraph(CAUTION),
        ]
        return text.inert("\n\n".join(blocks))


def fit(family: Family, start: Member, free: tuple[str, ...], data: LifeData) -> LocalFit:
    names, likelihood = list(start.point), Likelihood.of(start.code, data)
    positive = np.array([bool(symbol.is_positive) for symbol in family.parameters])
    climb = Climb(likelihood, start.doubles, positive, np.array([names.index(n) for n in free]))
    values, loglik, covariance = climb.top()
    found = dict(zip(names, values.tolist(), strict=True))
    end = Member(start.code, {name: Fraction(value) for name, value in found.items()})
    if fault := algebra.fault(family, end.point):
        raise ConvergenceError(f"the climb left the family: {fault}")
    likelihood.audit(end, climb.units(values))
    fixed = {name: found[name] for name in names if name not in free}
    errors = dict(zip(free, np.sqrt(covariance.diagonal()).tolist(), strict=True))
    params = {name: found[name] for name in free} | fixed
    return LocalFit(
        str(family.cdf), data, loglik, params, errors | dict.fromkeys(fixed, 0.0), fixed
    )
