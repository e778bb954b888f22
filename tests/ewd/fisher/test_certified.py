from fractions import Fraction
from itertools import combinations_with_replacement

import mpmath as mp
import pytest
from flint import acb, arb, ctx

import ewd
from ewd.fisher import certified, laws, schemes
from ewd.generated import ewd_arb, ewd_mpmath
from tests import reference

ENTRIES = list(combinations_with_replacement(range(3), 2))


@pytest.mark.parametrize("row", reference.rows("information"), ids=lambda row: row["alpha"])
def test_enclosures_hold_the_reference_values(row):
    law = laws.built_in({name: row[name] for name in ("alpha", "beta", "sigma")}, "ewd")
    middle, radius = certified.enclosure(law, schemes.per_unit(row["p"]), 30)
    for i, j in ENTRIES:
        value = Fraction(row[f"I{i + 1}{j + 1}"])
        assert abs(Fraction(middle[i][j]) - value) <= Fraction(radius[i][j]) < abs(value) / 10**28


@pytest.mark.parametrize(
    "scheme", [{"n": 7, "time": 2}, {"n": 7, "time": 1e9}, {"removals": [2, 0, 3]}], ids=str
)
def test_whole_tests_of_a_submodel(scheme):
    law = laws.built_in({"alpha": 2, "sigma": 3}, "burr10")
    test = schemes.whole_test(*map(scheme.get, ["n", "r", "time", "removals"]))
    middle, radius = certified.enclosure(law, test, 8)
    matrix = ewd.exact_information(2, None, 3, **scheme, model="burr10", digits=20)
    with mp.workdps(25):
        for i, j in [(0, 0), (1, 0), (1, 1)]:
            assert abs(mp.mpf(middle[i][j]) - matrix[i, j]) <= mp.mpf(radius[i][j]) < 1e-6


@pytest.mark.parametrize("alpha", [0.001, 1, 1e6])
@pytest.mark.parametrize(("cut", "far"), [(-8, -60), (2.8, 5)])
def test_the_end_bounds_exceed_the_ends(alpha, cut, far):
    values = [mp.mpf(alpha), mp.mpf(2), mp.mpf(3)]
    nodes = mp.linspace(cut, far, 100)
    terms = [
        [abs(g) * mp.exp(v - mp.exp(v)) for g in ewd_mpmath.fisher_integrands(v, *values)]
        for v in nodes
    ]
    scales, bound = certified.scales(*map(arb, values)), certified.end_bound(arb(cut), arb(alpha))
    for (i, j), column in zip(ENTRIES, zip(*terms, strict=True), strict=True):
        assert arb(sum(column) * abs(nodes[1] - nodes[0])) < scales[i] * scales[j] * bound


@pytest.mark.parametrize("w", [-300, -3, -0.1, 0, 0.1, 3, 4])
def test_a_wide_ball_holds_the_primitives_at_its_points(w):
    balls = ewd_arb._primitives(acb(arb(w, 0.01), arb(0, 0.01)))
    for point in (w - 0.009, w + 0.009):
        with mp.workdps(200), ctx.workdps(200):
            values = ewd_mpmath._primitives(mp.mpf(point))
            assert all(
                b.is_finite() and b.contains(acb(x)) for b, x in zip(balls, values, strict=True)
            )


def test_a_ball_across_a_branch_cut_is_not_finite():
    # Here exp(w) is negative, so 1 - exp(-exp(w)) is on the cut of the logarithm.
    on_the_cut = acb(arb(1, 0.01), arb(3.14, 0.01))
    assert not ewd_arb._primitives(on_the_cut)[1].is_finite()
    assert not ewd_arb._log(acb(-1, arb(0, 0.01))).is_finite()
