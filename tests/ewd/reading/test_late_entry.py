import numpy as np
import pytest

from ewd import InputError, LifeData
from ewd.data.scheme import censoring_scheme

ROWS = "\n0,10,1\n5,20,0\n"


def test_entry_ages_are_a_read_only_copy_or_none():
    data = LifeData([10, 20], [1, 0], entry=[0, 5])
    assert (data.entry.tolist(), data.entry.flags.writeable) == ([0, 5], False)
    assert censoring_scheme(data) == "type I"
    assert LifeData([10]).entry is None
    assert LifeData([0, 20], [0, 1], entry=[0, 0]).entry is None


def test_a_unit_found_failed_failed_after_its_entry(spelled):
    assert spelled(LifeData.intervals([0, 4], [10, 6], entry=[3, 4])) == "3..10 4..6"


@pytest.mark.parametrize(
    ("lower", "upper", "entry"),
    [(5, 5, 5), (5, np.inf, 5), (0, np.inf, 1), (0, 5, 5), (2, 5, 3), (5, 5, -1), (5, 5, np.nan)],
)
def test_refuses_an_impossible_entry(lower, upper, entry):
    with pytest.raises(InputError, match=r"entry\[0\]"):
        LifeData.intervals([lower], [upper], entry=[entry])


def test_cannot_be_stopped_early():
    with pytest.raises(InputError, match="late entry"):
        LifeData([10, 20], entry=[0, 5]).stop_after(1)


@pytest.mark.parametrize(
    "header",
    [
        *["entry,time,event", "start,stop,event", "tstart,tstop,status", "enter,exit,event"],
        *["Entry age,Exit age,dead", "age_at_entry,age,failed", "left_truncation,hours,failed"],
        *["Start time (h),Stop time (h),failed", "entry_time,time,event"],
    ],
)
def test_reads_entry_ages(read_text, spelled, header):
    data = read_text(header + ROWS)
    assert (spelled(data), data.entry.tolist()) == ("10 20+", [0, 5])
    assert f'entry ages from "{header.split(",")[0]}"' in data.source


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("entry,time\n1,10\n\n20,20\n", 'line 4: "20" under "entry" is an entry no earlier'),
        ("start,stop,event" + ROWS + "7,7,1\n", "line 4.*no earlier"),
        ("entry,time\n1,10\n,20\n", "line 3: the empty cell"),
        ("entry (days),time (h)\n1,10\n", "different units"),
    ],
)
def test_refuses_a_bad_entry_with_its_line(read_text, content, says):
    with pytest.raises(InputError, match=says):
        read_text(content)


@pytest.mark.parametrize(
    "content",
    [
        "entry,time\n1,10\n2,20\n3,30\n",
        "entry,time\n2020-01-01,10\n2020-01-02,20\n2020-01-05,30\n",
        "age at entry,time\n61,10\n55,20\n70,30\n",
        "start year,time\n2001,10\n2005,20\n2003,30\n",
    ],
)
def test_other_entries_and_starts_are_left_alone(read_text, spelled, content):
    data = read_text(content)
    assert (spelled(data), data.entry) == ("10 20 30", None)


def test_each_group_has_its_own_entry_ages(read_text):
    groups = read_text("lot,entry,time\nA,0,10\nB,5,20\nA,0,30\n", by="lot")
    assert (groups["A"].entry, groups["B"].entry.tolist()) == (None, [5])
