import numpy as np
import pytest

from ewd import InputError, LifeData


def test_constructors(spelled):
    assert spelled(LifeData([2, 1], [True, False], [2, 1])) == "1+ 2 2"
    assert spelled(LifeData.type2([3, 1], n=4)) == "1 3 3+ 3+"
    assert spelled(LifeData.progressive([1, 2, 3], [1, 0, 2])) == "1 1+ 2 3 3+ 3+"
    assert spelled(LifeData.intervals([0, 2, 3], [1, 2, np.inf])) == "0..1 2 3+"


def test_units_and_failures():
    data = LifeData.intervals([0, 2, 3], [1, 2, np.inf], [2, 0, 5])
    assert (data.n, data.failures, repr(data)) == (7, 2, "<LifeData: 7 units, 2 failed>")


@pytest.mark.parametrize("r", range(1, 7))
def test_stopping_counted_rows_matches_stopping_single_units(spelled, r):
    counted = LifeData([5, 1, 3, 4], counts=[2, 1, 3, 0])
    assert spelled(counted.stop_after(r)) == spelled(LifeData.type2([1, 3, 3, 3, 5, 5][:r], 6))


def test_keeps_its_own_unchangeable_copy():
    times = np.array([1.0, 2.0])
    data = LifeData(times)
    times[0] = 9
    assert data.lower[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        data.lower[0] = 9


@pytest.mark.parametrize(
    ("build", "says"),
    [
        (lambda: LifeData([]), "empty"),
        (lambda: LifeData([1, np.nan]), r"times\[1\] is nan"),
        (lambda: LifeData([-1]), "negative"),
        (lambda: LifeData([np.inf]), "finite running time"),
        (lambda: LifeData([0]), "failure at time 0"),
        (lambda: LifeData(["soon"]), "plain numbers"),
        (lambda: LifeData([True, True]), "flags"),
        (lambda: LifeData(np.array([1], "timedelta64[h]")), "plain numbers"),
        (lambda: LifeData(np.ma.array([1, 2], mask=[0, 1])), "masked"),
        (lambda: LifeData([[1, 2]]), "single column"),
        (lambda: LifeData([1, 2], [1]), "1 entries for 2 times"),
        (lambda: LifeData([1, 2], [1, 2]), "True or 1 for a failure"),
        (lambda: LifeData([1], counts=[0.5]), "whole number"),
        (lambda: LifeData.intervals([2], [1]), "swapped"),
        (lambda: LifeData.intervals([2], [np.nan]), "inf for an open end"),
        (lambda: LifeData.type2([1, 2], 1), "every unit on test"),
        (lambda: LifeData.type2([1, 2], 2.5), "whole number"),
        (lambda: LifeData.progressive([1], [-1]), "removals"),
        (lambda: LifeData([1, 2], [1, 0]).stop_after(1), "censored"),
        (lambda: LifeData([1, 2]).stop_after(3), "from 1 to 2"),
    ],
)
def test_refuses_bad_arrays(build, says):
    with pytest.raises(InputError, match=says):
        build()
