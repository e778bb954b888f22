"""Files that must not be read, each beside what its message has to say."""

import gzip
import io

import pytest

from ewd import InputError
from ewd.reading.reader import read
from ewd.reading.tables import limits

DIRECTIONS = [
    *[
        (f"time,{name}\n10,1\n20,0\n", "runs either way; give --failure-code")
        for name in [
            *["censor", "c", "cens", "flag", "xyz", "state", "not failed", "failures"],
            *["status (0=failed)", "status (1 = censored)", "censored (1=no)", "censoring status"],
        ]
    ],
    ("time,status (censored)\n10,1\n20,0\n", "runs either way"),
    ("# 0 = failed\ntime,status\n10,1\n20,0\n", 'it says "0 = failed"'),
    ("Key: 1=failure 2=censored\ntime,status\n10,1\n20,2\n", "--failure-code"),
    ("time,failed part\n10,1\n20,0\n", "runs either way"),
    ("time,censor\n10,TRUE\n20,FALSE\n", "runs either way"),
    ("time,censor\n10,1\n20,1\n", "runs either way"),
    ("time,failed\n10,F\n20,F\n", "runs either way"),
    ("time,failed\n10,1\n20,2\n", "runs either way"),
    ("time,Zustand\n10,Ausfall\n20,läuft\n30,läuft\n", "runs either way"),
    ("10.5,1\n20.5,0\n", "under column 2 runs either way"),
]
STATUSES = [
    ("time,status\n10,0\n20,1\n30,2\n", 'line 4: "2" under "status" is not a known status'),
    ("time,status\n10,F\n20,S\n30,X\n", 'line 4: "X"'),
    ("time,xyz\n10,F\n20,S\n30,X\n", 'line 4: "X"'),
    ("time,status\n10,F\n20,0\n", 'line 3: "0"'),
    ("time,failed\n10,1\n20,\n", 'line 3: the empty cell under "failed" gives no status'),
    ("failure time,censored\n10,\n20,1\n", "gives no status"),
    ("failure time,censored\n10,0\n20,1\n30,0\n40,11\n", 'line 5: "11"'),
    ("time,failed\n10\n20\n", "gives no status"),
    ("time,notes\n10,\n20,suspended\n", "gives no status"),
    ("time,mode\n10,wear\n20,\n", "gives no status"),
    ("time,failed,censored\n10,1,0\n20,0,1\n", "choose one with --status"),
    ("time,failures,survivors\n10,3,20\n20,4,16\n", "--inspected once"),
    ("time,removed\n10,0\n20,3\n30,5\n", '"removed"'),
    ("time,failed\n10+,1\n", "is a failure, but its time is a survivor's"),
    ("start,end,event\n0,10,1\n5,20,0\n", "--entry 1 --time 2"),
    ("failures,left censored\n10,5\n20,6\n", "cannot tell which"),
    ("time,status\n10,interval\n20,failed\n", "line 2.*needs two times"),
    ("time,censored\n<10,1\n20,0\n", "line 2.*is a survivor, but its time is a failure's"),
    ("start,end,status\n5,10,left\n", "line 2.*left-censored, but has a start"),
    ("time,failed,censoring\n10,1,left\n20,1,right\n", "line 3.*but a failure under"),
    ("suspensions\n10\n20\n", "cannot tell which"),
]
COUNTS = [
    ("time,failed,k\n10,1,1\n20,1,1\n30,0,7\n", '"k" may count the units'),
    ("number,time\n1003,10\n1001,20\n1007,30\n", '"number" may count the units'),
    ("n,time\n3,10\n1,20\n2,30\n", '"n" may count the units'),
    ("time,weight\n10,3\n20,7\n", '"weight" may count the units'),
    ("stress,N\n300,15000\n250,82000\n", 'which of "stress", "N"'),
    ("time,cumulative count\n10,1\n20,3\n", "may count the units"),
    ("time,number of repairs\n10,1\n20,3\n", "may count the units"),
    ("start,end,cracked\n0,10,5\n10,20,16\n", "may count the units"),
    ("start,end,failures\n0,10,5\n10,20,16\n", "--count 3 if this column counts failures"),
    ("time,n.risk,n.event\n10,30,1\n20,25,2\n30,9,1\n", '"n.risk"'),
    ("hours,inspected,failed\n10,2,3\n20,9,1\n", "line 2.*more than the number"),
    ("hours,inspected,broke\n10,20,2\n20,34,10\n", '"inspected" seems to count'),
    ("Class,Amount\n0-2,17 pcs\n2-4,63 pcs\n", '"Amount" may count the units'),
    ("time,count,qty\n10,1,2\n", "choose one with --count"),
    ("start,end,number failed,number suspended\n0,10,1,2\n", "counts survivors only"),
    ("time,count\n10,1.5\n", 'line 2: "1.5" under "count" is not a whole number'),
    ("time,count\n10,-1\n", "not a whole number"),
    ("time,count\n10,1\n20,\n", "line 3: the empty cell"),
    ("time,count\n10,0\n", "no units"),
    ("failures,survivors,count\n10,20,3\n", "give each a line of its own"),
]
TIMES = [
    *[
        (f"{header}{cell}{rest}\n20{rest}\n30{rest}\n", f'"{cell}"')
        for cell in ["54-12", "n/a", "NaN", "#N/A", "#DIV/0!", "inf", "-3", "about 1.5", "1_0"]
        for header, rest in [("", ""), ("time\n", ""), ("time,state\n", ",Failed"), ("", ",F")]
    ],
    ("x,state\n,Failed\n20,Failed\n", "line 2: the empty cell"),
    ("id,time\n1,10\n2,\n", "line 3: the empty cell"),
    ("time\n10\n12-54\n30\n", 'line 3: "12-54".*not a number'),
    ("time\n01-05\n02-05\n", 'line 2: "01-05"'),
    ("class,count\n0-9,3\n10-19,4\n", "gap from 9 to 10"),
    ("time;n\n<1,500;2\n25;2\n", "line 2.*--decimal"),
    ("a\tb\n" + "1\t\t2\n" * 300 + "3\n", "line 302.*which is missing"),
    ("time\n10\n1e999\n", "is not finite"),
    ("time,failed\n2024-01-05,1\n", "is a date"),
    ("time\n10 h\n20 h\n", "line 2"),
    ("time\n10\ntime\n20\n", 'line 3: "time"'),
    ("unit,time\nA,10\nB,20\nTotal,30\n", 'line 4: "Total" under "unit" marks a summary'),
    ("hours,cycles\n10,500\n", 'which of "hours", "cycles"'),
    ("start,end,time\n0,10,10\n", "--time START,END"),
    ("start,end\n20,10\n", "are the two swapped"),
    ("start,end\n1,2\n*,*\n", "line 3.*both ends open"),
    ("start,end\n0,0\n", "failure at time 0"),
    ("time,unit\n10,h\n20,days\n", "different units"),
    ("start (h),end (days)\n1,2\n", "different units"),
    ("failures,survivors\n10+,20\n", "has a \\+"),
    ("failures,survivors\nNaN,15\n10,25\n", 'line 2: "NaN".*missing time'),
    ("failures,survivors\n10,2O\n", '"2O"'),
]
DIALECTS = [
    ("time;failed\n950;1\n1.200;0\n", 'line 3: "1.200".*--decimal'),
    ("time\n950\n1.200\n", "--decimal"),
    ("time\n950\n1,200\n", "--decimal"),
    ('time,failed\n"1,200",1\n', "--decimal"),
    ("time;failed\n1,5;1\n2.5;0\n", "line 3.*one decimal mark throughout"),
    ("112,1\n187,0\n", "one number or two columns"),
    ("Rig 4, life test\n112,5\n187,25\n", "one number or two columns"),
    ("1,200, 1,500, 1,700", "one number or two"),
    ("40 30 20\n10 50 60\n", "--time all"),
    ("0.5,99.5\n99.5,200\n", "--time"),
    ("time,failed\n112,5,1\n", 'line 2: "1" lies beyond'),
    ("failures survivors\n10 15\n25\n", "spaces do not show which is missing"),
    ('time,failed,note\n10,1,"\n20,0,\n30,1,"\n', "line 2: a quote opens"),
    ('time,note\n10,"open\n20,x\n', "line 2: a quote opens"),
]
FILES = [
    ("", "it is empty"),
    ("time,failed\n", "no rows of data"),
    (gzip.compress(b"time\n10\n", mtime=0), "binary file"),
    (b"\x7fELF" + bytes(100), "binary file"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as xlsx or CSV"),
    (b"PK\x03\x04 cut short", "damaged workbook"),
    ("time\n10\n".encode("utf-16")[:-1], "not valid utf-16"),
]
OPTIONS = [
    ("time\n10\n", {"time": "age"}, 'no column "age"; choose from "time"'),
    ("t,t\n10,20\n", {"time": "t"}, "give one's number"),
    ("time\n10\n", {"time": "time", "count": 1}, "named twice"),
    ("time\n10\n", {"failure_code": 1}, "needs a status column"),
    ("time,c\n10,0\n20,1\n", {"failure_code": "F"}, 'choose from "0", "1"'),
    ("time,c\n10,0\n20,1\n30,-1\n", {"failure_code": 0}, "may not be a survivor"),
    ("time,c\n10,F\n20,Failed\n", {"failure_code": "F"}, 'line 3: "Failed"'),
    ("time,lot\n10,A\n20,\n", {"by": "lot"}, "line 3.*names no group"),
    ("time\n10\n", {"by": "time"}, "no column for the times"),
    ("10,F,5\n20,S,7\n", {"time": 1}, "column 3 may count the units"),
    ("time\n10\n", {"by": "none"}, 'no column "none"'),
    ("time\n0\n", {"zeros": 0}, "give drop, or a limit"),
    ("time\n10\n", {"inspected": "twice"}, "choose one of once"),
    ("start,end\n1,2\n", {"inspected": "once"}, "needs one column of times"),
    ("time,lot\n1,A\n", {"inspected": "repeatedly", "by": "lot"}, "each group"),
    ("time,inspected,failed\n1,9,3\n2,9,5\n", {"inspected": "repeatedly"}, "too few are left"),
    ("time,at risk,failed,lot\n1,9,3,A\n2,4,4,B\n", {"inspected": "never", "by": 4}, "each group"),
    ("time,cumulative failures\n1,3\n2,5\n", {"count": 2}, "running total"),
    ("start,end,failed,censored\n0,1,3,1\n1,2,4,0\n", {"count": 3}, '"censored" seems to count'),
    ("failures,left censored\n10,5\n", {"time": 1}, "write its time as <10"),
    ("time\n10\n", {"sheet": "Data"}, "not a workbook"),
    ("time\n10\n", {"decimal": "dot"}, "point or comma"),
    ("time\n10\n", {"encoding": "rot13"}, "unknown"),
]


@pytest.mark.parametrize(
    ("content", "says"), DIRECTIONS + STATUSES + COUNTS + TIMES + DIALECTS + FILES
)
def test_refuses_and_says_why(read_text, content, says):
    with pytest.raises(InputError, match=says):
        read_text(content)


@pytest.mark.parametrize(("content", "options", "says"), OPTIONS)
def test_refuses_options_that_do_not_fit(read_text, content, options, says):
    with pytest.raises(InputError, match=says):
        read_text(content, **options)


def test_names_what_is_not_a_file(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: cannot read it \(No such file"):
        read(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="is a folder"):
        read(tmp_path)
    with pytest.raises(InputError, match="give a path, an open file or a data frame"):
        read([1, 2, 3])


def test_a_message_is_one_short_inert_line(read_text):
    with pytest.raises(InputError) as refusal:
        read_text("time\n10\n\x1b[2J" + "x" * 5000)
    assert str(refusal.value).isprintable()
    assert len(str(refusal.value)) < 200


def test_refuses_a_long_line(read_text):
    with pytest.raises(InputError, match="line 3: it has over 100,000 characters"):
        read_text("time\n10\n" + "1 " * 50_001)


def test_refuses_a_large_file_or_stream(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10**6)
    content = b"1\n" * 500_001
    (tmp_path / "large.csv").write_bytes(content)
    for source in [tmp_path / "large.csv", io.BytesIO(content)]:
        with pytest.raises(InputError, match="over 1 MB"):
            read(source)


def test_a_long_regular_table_meets_the_cell_limit(read_text, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 1000)
    assert read_text("time,failed\n" + "1,1\n\n" * 500).n == 500
    with pytest.raises(InputError, match="over 1,000 cells"):
        read_text("time,failed\n" + "1,1\n" * 501)


def test_short_rows_under_a_wide_header_meet_a_limit(read_text, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 1000)
    with pytest.raises(InputError, match="over 1,000 cells"):
        read_text("time" + ",note" * 100 + "\n" + "1,a\n" * 20)
