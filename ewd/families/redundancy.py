"""Parameter redundancy: the information is singular when the scores are linearly dependent."""

from dataclasses import replace
from fractions import Fraction

import mpmath as mp
import numpy as np

from ewd.errors import ConvergenceError
from ewd.families.algebra import described
from ewd.families.member import NEGLIGIBLE, Member, smaller_tail
from ewd.models.model import Model
from ewd.numerics import working
from ewd.numerics.precision import Matrix
from ewd.search.climbing import scatter

SUSPECT = 1e-7  # a singular value of the scaled scores that is no more than their rounding
DIGITS = 120  # so many that a merely ill-conditioned family is not taken for a redundant one
ZERO_EIGENVALUE = mp.mpf("1e-100")
ZERO_LOADING = 1e-20  # of a parameter in the null vector


def is_suspected(model: Model) -> bool:
    """A quick look in doubles: whether the free scores are dependent at most random points."""
    held = tuple(sorted(model.indices[name] for name in model.fixed))
    return not np.quantile(scatter.members(model.law, held).independence, 0.9) > SUSPECT


def finding(member: Member, free: tuple[str, ...]) -> str | None:
    """In words, why the information is singular; None if it is not."""
    if not (names := _dependent(member, free)):
        return None
    listed, alone = " and ".join(names), len(names) == 1
    if is_dependent_nearby(member, free):
        cause = "does not change the cdf" if alone else "act only in combination"
        return (
            f"the information is singular, because a parameter is redundant: {listed} {cause}; "
            f"write the cdf without {names[-1]}, or fix it"
        )
    cause = "has no effect" if alone else "cannot be told apart"
    return (
        f"the information is singular at {described(member.point)}, where a parameter is "
        f"redundant: {listed} {cause} there; choose other values, or fix {names[-1]}"
    )


def everywhere(member: Member) -> list[str]:
    """The redundant parameters, unless they are so only at this point."""
    free = tuple(member.point)
    names = _dependent(member, free)
    return names if names and is_dependent_nearby(member, free) else []


def is_dependent_nearby(member: Member, free: tuple[str, ...]) -> bool:
    """At a point about 1% away, moved unevenly so that no symmetry is kept."""
    moved = {
        name: value - (value or 1) * Fraction(1, 97 + 4 * index)
        for index, (name, value) in enumerate(member.point.items())
    }
    try:
        return bool(_dependent(replace(member, point=moved), free))
    except ConvergenceError:
        return False


def _dependent(member: Member, free: tuple[str, ...]) -> list[str]:
    """The parameters in a combination of scores that vanishes from one tail to the other."""
    columns = [list(member.point).index(name) for name in free]
    with working.digits(15):
        vs = [mp.mpf(v) for v in [-25, -12, *np.linspace(-5, 3, len(free) + 4)]]
        vs = [mp.log(mp.exp(v) - member.log_mass) for v in vs]  # of the units that ever fail
        places = [(member.rough_quantile(v), smaller_tail(v)) for v in vs]
    with working.digits(DIGITS):
        g = np.array([member.values("score_pdf", *each) for each in places])[:, columns]
        scaled = _unit_rows(_unit_rows(np.where(abs(g) < NEGLIGIBLE, 0, g).T).T)
        eigenvalues, vectors = mp.eigsy(mp.matrix((scaled.T @ scaled).tolist()))
        loadings = vectors[:, 0] if eigenvalues[0] < ZERO_EIGENVALUE else []
        return [
            name for name, each in zip(free, loadings, strict=False) if abs(each) > ZERO_LOADING
        ]


def _unit_rows(array: Matrix) -> Matrix:
    return np.array([row / (mp.norm(row) or 1) for row in array])
