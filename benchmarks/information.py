"""The information matrix against six separate quadratures."""

from typing import Any

import mpmath as mp
import numpy as np
from scipy import integrate
from sympy import lambdify

import ewd
from benchmarks.common import markdown, race, versus
from ewd.derive.calculus import paper_variables
from ewd.derive.families.builtin import EWD
from ewd.generated import ewd_mpmath, ewd_numpy
from ewd.numerics import working

POINT, P = (2.0, 1.5, 3.0), 0.8
_UPPER = np.triu_indices(3)


def quad_on_generated(_: object) -> list[float]:
    def entry(u: float, index: int) -> Any:
        return ewd_numpy.fisher_integrands(np.log(-np.log(u)), *POINT)[index]

    return [integrate.quad(entry, 0, P, (index,), epsrel=1e-12)[0] for index in range(6)]


def in_doubles() -> list[list[str]]:
    arguments = (paper_variables.z, *EWD.parameters)
    scalar = [lambdify(arguments, each, "math") for each in paper_variables.fisher_integrands()]

    def quad_on_scalars(_: object) -> list[float]:
        return [integrate.quad(f, 0, P ** (1 / POINT[0]), POINT, epsrel=1e-12)[0] for f in scalar]

    tools = [lambda _: ewd.information(*POINT, P)[_UPPER], quad_on_generated, quad_on_scalars]
    (ours,), ((matrix, *_),) = race(tools[:1], range(201))
    seconds, results = race(tools[1:], range(11))
    names = ["on the generated integrands", "on the paper's integrands as scalar code"]
    return [
        [
            "in doubles",
            f"`scipy.integrate.quad` {name}",
            *versus(ours, peer),
            _gap(matrix, found[0]),
        ]
        for name, peer, found in zip(names, seconds, results, strict=True)
    ]


def to_fifty_digits() -> list[str]:
    def quad(_: object) -> list[Any]:
        def entry(index: int) -> Any:
            return mp.quad(
                lambda u: ewd_mpmath.fisher_integrands(mp.log(-mp.log(u)), *point)[index],
                [0, mp.mpf(str(P))],
            )

        with working.digits(50):
            point = list(map(mp.mpf, POINT))
            return list(map(entry, range(6)))

    tools = [lambda _: np.array(ewd.information(*POINT, P, digits=50).tolist())[_UPPER], quad]
    seconds, (ours, peers) = race(tools, [None], rounds=7)
    against = "`mpmath.quad` on the generated integrands"
    return ["to 50 digits", against, *versus(*seconds), _gap(ours[0], peers[0])]


def _gap(ours: Any, peers: Any) -> str:
    return f"{float(max(abs((a - b) / b) for a, b in zip(ours, peers, strict=True))):.0e}"


def main() -> None:
    heading = ["information", "against six calls of", "ewd", "peer", "ratio", "difference"]
    print(markdown([heading, *in_doubles(), to_fifty_digits()]))
