"""Files that must be read, each beside the units it holds."""

import pytest

TIMES_ALONE = [
    ("10\n20\n30", "10 20 30"),
    ("7", "7"),
    ("Breaking stress\n1.5\n2\n", "1.5 2"),
    ("Time to failure (h)\n10\n20\n", "10 20"),
    ("Rig 4, 2020\n\ntime\n10\n20\n", "10 20"),
    ("Operator,Kim\nUnits,20\n\ntime\n10\n20\n30\n", "10 20 30"),
    ("Bearing test, 2024\n10\n20\n", "10 20"),
    ("unit,time\n1,10\n2,20\n3,30\n", "10 20 30"),
    ("serial,stress\n7,10\n8,20\n9,30\n", "10 20 30"),
    (",x\n0,10\n1,20\n2,30\n", "10 20 30"),
    ("time,supplier\n10,A\n20,B\n30,A\n", "10 20 30"),
    ("time,Frequency (Hz)\n10,50\n20,60\n", "10 20"),
    ("failures\n10\n20\n", "10 20"),
    ("time\n10\n20+\n30 +\n", "10 20+ 30+"),
    ("time\n0+\n20\n", "0+ 20"),
    *[(f"{name}\n10\n20\n", "10 20") for name in ["PM2.5", "Rp0.2 (MPa)", "Stress at 0.2%"]],
    ("season,rain\n2019-2020,300\n2020-2021,400\n", "300 400"),
    ("time,part\n10,IC\n20,relay\n30,fuse\n", "10 20 30"),
    ("time,sample\n10,1-2\n20,1-3\n30,2-3\n", "10 20 30"),
]
LISTS = [
    ("10, 20, 30+", "10 20 30+"),
    ("30,10,20\n", "10 20 30"),
    ("300,100,200\n", "100 200 300"),
    ("30 10  20\n", "10 20 30"),
    ("300 100 200\n", "100 200 300"),
    ("30\t10\t20\n", "10 20 30"),
    ("1,5; 2,5; 3+", "1.5 2.5 3+"),
    ("1,5 2,5 3,5", "1.5 2.5 3.5"),
    ("[3.5, 1, 2]", "1 2 3.5"),
    ("c(3, 1, 2)\n", "1 2 3"),
    ("1 2 3\n4 5 6\n", "1 2 3 4 5 6"),
    ("9,8,7,6,5\n4,3\n", "3 4 5 6 7 8 9"),
    ("9, 8, 7, 6,\n5, 4, 3, 2\n", "2 3 4 5 6 7 8 9"),
    ("Failure times in hours\n1 2 3 4\n5 6 7 8\n", "1 2 3 4 5 6 7 8"),
    ("Failure times\n1 2 3 4\n5 6 7 8\n", "1 2 3 4 5 6 7 8"),
    ("Lives:\n3, 1, 2\n", "1 2 3"),
]
NUMBERS = [
    ("time\n112,5\n187,25\n", "112.5 187.25"),
    ("Time, h\n112,5\n187,25\n", "112.5 187.25"),
    ("Rig 4, life test\n\nTime\n112,5\n187,25\n", "112.5 187.25"),
    ("112,5\n240\n187,25\n", "112.5 187.25 240"),
    ("950.5\n1,210.5\n", "950.5 1210.5"),
    ("cycles\n1,234,567\n950,000\n", "950000 1234567"),
    ("time\n950\n1 200\n1 500\n", "950 1200 1500"),
    ("time\n1 200,5\n1 500\n", "1200.5 1500"),
    ("time;failed\n1.210,5;1\n1.500;0\n", "1210.5 1500+"),
    ("time;failed\n1'210.5;1\n1\u202f500;0\n", "1210.5 1500+"),
    ('time,failed\n"1,210.5",1\n"1,500",0\n', "1210.5 1500+"),
    ('time,failed\n"12,5",1\n"1,500",0\n', "1.5+ 12.5"),
    ("time,failed\n1.250,1\n2,0\n", "1.25 2+"),
    ("1.250\n2.500\n", "1.25 2.5"),
    ("time\n1.5E+02\n.5\n3.\n", "0.5 3 150"),
    ("time,failed,count\n10,1.0,2.0\n20,0.0,1.0\n", "10 10 20+"),
]
WORDS = [
    ("F", "S"),
    ("f", "c"),
    ("Failed", "Suspended"),
    ("fail", "susp"),
    ("FAILURE", "Right Censored"),
    ("F", "UF"),
]
STATUSES = [
    *[(f"time,{name}\n10,1\n20,0\n", "10 20+") for name in ["failed", "Event", "STATUS"]],
    *[(f"time,{name}\n10,1\n20,0\n", "10 20+") for name in ["isFailed", "Failed (1=yes)"]],
    *[(f"time,{name}\n10,0\n20,1\n", "10 20+") for name in ["censored", "Suspended?"]],
    *[(f"time,{name}\n10,0\n20,1\n", "10 20+") for name in ["right_censored", "is censored"]],
    *[
        (f"time,{name}\n10,{failed}\n20,{survived}\n", "10 20+")
        for name in ["censor", "status", "xyz"]
        for failed, survived in WORDS
    ],
    ("time,failed\n10,T\n20,F\n", "10 20+"),
    ("time,censored\n10,F\n20,T\n", "10 20+"),
    ("time,censored\n10,no\n20,Yes\n", "10 20+"),
    ("time,status\n10,2\n20,1\n", "10 20+"),
    ("time,status\n10,1\n20,1\n", "10 20"),
    ("time,state\n10,F\n20,F\n", "10 20"),
    ("Failed,time\nFailed,10\nCensored,20\n", "10 20+"),
    ("time,label\n10,F\n20,S\n", "10 20+"),
    ("# 1 = failed\ntime,status\n10,1\n20,0\n", "10 20+"),
    ("10,F\n20,S\n", "10 20+"),
    ("F\t10\nS\t20\n", "10 20+"),
    ("10 F\n20 S\n", "10 20+"),
    ("Bearings\n10,F\n20,S\n", "10 20+"),
    ("failure time,censored\n10,0\n20,1\n", "10 20+"),
    ("failures,censored\n10,0\n20,1\n", "10 20+"),
    ("running hours,failed\n10,1\n20,0\n", "10 20+"),
    ("survival time,dead\n10,1\n20,0\n", "10 20+"),
    ("age,time,status,sex\n70,10,2,1\n60,20,1,2\n", "10 20+"),
    ("time,failed,coated\n10,1,1\n20,0,0\n30,0,1\n", "10 20+ 30+"),
    ("Torque,Event\n10,Failed\n20,Censored\n", "10 20+"),
    ("Torque,Failure\n10,F\n20,S\n", "10 20+"),
    ("time,failed,months from sale\n10,1,1\n20,0,1\n30,0,4\n", "10 20+ 30+"),
    ("age,failed,temp_c\n10,1,40\n20,0,60\n", "10 20+"),
    ("time,failed,age\n10,1,20-29\n20,0,30-39\n", "10 20+"),
    ("time,failed,side\n10,1,left\n20,0,right\n", "10 20+"),
    ("time,failed,type\n10,1,L\n20,1,R\n30,0,L\n", "10 20 30+"),
    ("time,failed,mode\n10,1,2\n20,0,\n", "10 20+"),
    ("time,failed,failure mode,failure date\n10,1,wear,2020-01-02\n20,0,,\n", "10 20+"),
]
COUNTS = [
    ("time,count\n10,2\n20,0\n0,0\n", "10 10"),
    ("x,n\n10,2\n20,3\n", "10 10 20 20 20"),
    ("time,n\n10,2\n20,1\n", "10 10 20"),
    ("Number in State,State F or S,State End Time\n2,F,10\n1,S,20\n", "10 10 20+"),
    ("# in state,F/S,Time to F or S\n2,F,10\n1,S,20\n", "10 10 20+"),
    ("event time,censor code,number of events\n10,F,2\n20,C,1\n", "10 10 20+"),
    ("time,censored,number of events\n10,0,2\n20,1,1\n", "10 10 20+"),
    ("category,time,quantity\nF,10,2\nC,20,1\n", "10 10 20+"),
    ("number of cycles,number failed\n10,2\n20,1\n", "10 10 20"),
]
INTERVALS = [
    ("start,end\n*,10\n10,20\n20,20\n30,*\n", "0..10 10..20 20 30+"),
    ("Lower (h);Upper (h);Freq\n;10;2\n30;;1\n", "0..10 0..10 30+"),
    ("left,right\n0,10\n30,Inf\n", "0..10 30+"),
    ("end time,start time\n10,NA\nNA,30\n", "0..10 30+"),
    *[(f"start,end\n{no},10\n30,{no}\n", "0..10 30+") for no in ["NULL", "None", "N/A", "-", "."]],
    ("start\tend\tcount\n\t10\t1\n30\t\t1\n", "0..10 30+"),
    ("lower,upper,xyz\n10,10,L\n20,20,R\n5,8,I\n", "0..10 5..8 20+"),
    ("from,to\n-inf,10\n100,200\n", "0..10 100..200"),
    ("start,end,status\n0,10,Left\n10,20,Interval\n30,30,Right\n", "0..10 10..20 30+"),
    ("Last Inspected,State F or S,State End Time\n5,F,10\n15,S,20\n", "5..10 20+"),
    ("start,end,hours\n2020-01-01,2020-01-02,24\n", "24"),
]
FOUND_FAILED = [
    *[
        (f"time,{name}\n10,{left}\n20,{exact}\n30,{right}\n", "0..10 20 30+")
        for name, left, exact, right in [
            ("status", "Left Censored", "Failed", "Censored"),
            ("xyz", "left", "exact", "right"),
            ("state", "L", "F", "R"),
            ("censoring", "left", "none", "right"),
            ("qualifier", "<", "=", ">"),
            ("remark", "<", "", ">"),
            ("left_censored,right_censored", "1,0", "0,0", "0,1"),
            ("event,nondetect", "0,TRUE", "1,FALSE", "0,FALSE"),
            ("failed,type", "1,left", "1,exact", "0,right"),
        ]
    ],
    *[
        (f"lower,upper,event\n{left},left\n20,25,interval\n{right},right\n", "0..10 20..25 30+")
        for left, right in [("10,10", "30,30"), ("10,", "30,"), (",10", ",30")]
    ],
    *[
        (text, "0..10 20 30+")
        for text in ["time\n<10\n20\n>30\n", "< 10\n20\n> 30\n", "≤10, 20, 30+", "<=10 20 >30"]
    ],
    ("time,left_censored\n10,1\n20,0\n", "0..10 20"),
    ("time,failed\n<10,1\n>20,0\n", "0..10 20+"),
    ("time;n\n<1,5;2\n25;1\n", "0..1.5 0..1.5 25"),
    ("<10,left\n20,right\n", "0..10 20+"),
    ("hours,inspected,failed\n10,1,0\n20,4,3\n", "0..20 0..20 0..20 10+ 20+"),
    ("age,no. cracked,no. examined\n20,2,3\n10,0,1\n", "0..20 0..20 10+ 20+"),
]
CLASSES = [
    (f"{header}\n{first},3\n{last},1\n", units)
    for header in ["Class,Amount", "hours,failures", "age group,deaths", "wind,frequency"]
    for first, last, units in [
        ("0-2", "2-4.5", "0..2 0..2 0..2 2..4.5"),
        ("0 \u2013 2", "2+", "0..2 0..2 0..2 2+"),
        ("under 2", "2 to 4", "0..2 0..2 0..2 2..4"),
        ('"(0, 2]"', "2 or more", "0..2 0..2 0..2 2+"),
    ]
]
TWO_COLUMNS = [
    ("failures,right censored\n10,15\n20,\n", "10 15+ 20"),
    ("Suspensions\tFailures\n15\t10\n25\t*\n", "10 15+ 25+"),
    ("failure times,censored times\n10,15\n20\n", "10 15+ 20"),
    ("failures,survivors\n100,150\n200,250\n", "100 150+ 200 250+"),
    ("failures,survivors\n10,\n20,\n", "10 20"),
    ("failures,survivors,count\n10,,2\n,20,1\n", "10 10 20+"),
    (
        "failures,number of failures,right censored,number of right censored\n10,2,15,1\n20,1,,\n",
        "10 10 15+ 20",
    ),
]
SURROUNDINGS = [
    "Life test\n\ntime,failed\n\n10,1\n  \n20,0\n,\n",
    "Start time,10:30\nTemperature,85\n\ntime,failed\n10,1\n20,0\n",
    '# it, "was hot\ntime,failed\n10,1\n# 15,1\n20,0\n#end\n',
    "# time,failed\n10,1\n20,0\n",
    "# time failed\n1.0e+01 1.0e+00\n2.0e+01 0.0e+00\n",
    "#,time,failed\n1,10,1\n2,20,0\n",
    "serial,time,failed\n#1,10,1\n#2,20,0\n",
    "sep=;\ntime;failed\n10;1\n20;0\n",
    "```csv\ntime,failed\n10,1\n20,0\n```\n",
    "| time | failed |\n|---|---|\n| 10 | 1 |\n| 20 | 0 |\n",
    "time,failed\nhours,\n10,1\n20,0\n",
    "time,failed\n[h],-\n10,1\n20,0\n",
    "time  failed\n----  ------\n  10       1\n  20       0\n",
    "Time to failure (h)  Status\n10  F\n20  S\n",
    '"time" "status"\n"1" 10 2\n"2" 20 1\n',
    ' "time" , "failed" \n 10 , "1"\n 20 , "0"\n',
    'time,failed,note\n10,1,"cracked, then\nseized; 3 times"\n20,0,5" pipe\n',
    "time\t\tfailed\n10\t1\n20\t\t\t0\n",
    "time\tstate\n10\t\tF\n20\tRight Censored\n",
    "Time (h) state\n10\tF\n20\tRight Censored\n",
    "time\tfailed\n10 1\n20\t0\n",
    "time,failed,\n10,1,\n20,0,,\n",
    "Notes,Hours,State\nfailed at 3 bar 4 V,10,F\nran 2 or 3 days,20,S\n",
]
WITH_OPTIONS = [
    ("x,c,n\n10,0,1\n20,1,1\n30,1,3\n", {"failure_code": 0}, "10 20+ 30+ 30+ 30+"),
    ("time,c\n10,0\n20,1\n", {"failure_code": 0}, "10 20+"),
    ("time,failed\n10,0\n20,1\n", {"failure_code": "0"}, "10 20+"),
    ("time,censor\n10,False\n20,True\n", {"failure_code": False}, "10 20+"),
    ("time,Zustand\n10,Ausfall\n20,läuft\n30,läuft\n", {"failure_code": "ausfall"}, "10 20+ 30+"),
    ("time,censored\n10,\n20,x\n", {"failure_code": ""}, "10 20+"),
    ("time,mode\n10,1\n15,2\n20,\n", {"failure_code": "1,2"}, "10 15 20+"),
    ("time,flag\n10,1\n20,0\n", {"status": "none"}, "10 20"),
    ("time,count\n10,3\n20,4\n", {"count": "None"}, "10 20"),
    ("a,b,k\n10,F,2\n20,S,1\n", {"time": "A", "status": "b", "count": "k"}, "10 10 20+"),
    ("10,1,2\n20,0,1\n", {"time": 1, "status": 2, "count": 3, "failure_code": 1}, "10 10 20+"),
    ("hours (h),cycles\n10,500\n", {"time": "hours"}, "10"),
    ("a,b\n10,20\n", {"time": "a,b"}, "10..20"),
    ("time,status\n10,left\n20,stayed\n", {"failure_code": "left"}, "10 20+"),
    ("time,event\n10,left\n20,right\n", {"failure_code": "left"}, "0..10 20+"),
    ("time,failed\n10,1\n20,1\n20,0\n", {"inspected": "repeatedly"}, "0..10 10..20 20+"),
    ("4 3\n2 1\n", {"time": "all"}, "1 2 3 4"),
    ("112,5\n187,25\n", {"decimal": "comma"}, "112.5 187.25"),
    ("time;failed\n1.200;1\n", {"decimal": "comma"}, "1200"),
    ("time;failed\n1.200;1\n", {"decimal": "point"}, "1.2"),
    ("time\n950\n1,200\n", {"decimal": "."}, "950 1200"),
    ("x,время\n5,10\n".encode("cp1251"), {"time": "время", "encoding": "cp1251"}, "10"),
]


@pytest.mark.parametrize(
    ("content", "units"),
    TIMES_ALONE
    + LISTS
    + NUMBERS
    + STATUSES
    + COUNTS
    + INTERVALS
    + FOUND_FAILED
    + CLASSES
    + TWO_COLUMNS,
)
def test_reads_without_options(read_text, spelled, content, units):
    assert spelled(read_text(content)) == units


@pytest.mark.parametrize("content", SURROUNDINGS)
def test_finds_the_table_in_what_surrounds_it(read_text, spelled, content):
    assert spelled(read_text(content)) == "10 20+"


@pytest.mark.parametrize(("content", "options", "units"), WITH_OPTIONS)
def test_options_settle_what_the_file_does_not(read_text, spelled, content, options, units):
    assert spelled(read_text(content, **options)) == units


def test_counts_are_not_expanded(read_text):
    data = read_text("time,count\n10,4000000000000\n20,1\n")
    assert (data.n, len(data.lower)) == (4_000_000_000_001, 2)


def test_source_tells_how_it_was_read(read_text):
    data = read_text("Rig\nid;Life (h);Censored;Qty\nA;1,5;0;2\n# lost\nB;2;1;3\n")
    assert data.source == (
        'Read the input as 5 units, 2 failed: times from "Life (h)"; status from "Censored" '
        '(0 = failed, 1 = survived); counts from "Qty"; unit of time: h; not used: "id"; '
        "decimal commas; comments skipped: line 4; data start on line 3."
    )


def test_source_tells_what_was_assumed(read_text):
    assert "the point in 1.250 taken as a decimal point" in read_text("1.250\n2.500\n").source
    assert "empty cells skipped: 1" in read_text('time\n10\n""\n20\n').source


def test_groups_come_in_the_order_of_the_file(read_text, spelled):
    groups = read_text("lot,time,status\n1.10,10,2\n1.1,20,1\n1.10,30,1\n", by="lot")
    assert [(name, spelled(data)) for name, data in groups.items()] == [
        ("1.10", "10 30+"),
        ("1.1", "20+"),  # 1 is a survivor here too: the codes are those of the whole column
    ]
    assert 'where "lot" is "1.1" as 1 unit, 0 failed' in groups["1.1"].source


def test_groups_of_two_columns(read_text, spelled):
    groups = read_text("lot,failures,survivors\nB,10,15\nA,20,\n", by="lot")
    assert {name: spelled(data) for name, data in groups.items()} == {"B": "10 15+", "A": "20"}
