"""Each remedy that a refusal offers, followed, gives the units that it promises."""

import pytest

from ewd import InputError

SPAN = "\n0,10,1\n5,20,0\n"
QUESTIONS = {  # a file, then each remedy and its outcome; @ gives the entry ages
    "hours,inspected,failed\n10,5,1\n20,3,2\n": {
        "--inspected once": "0..10 0..20 0..20 10+ 10+ 10+ 10+ 20+",
        "--inspected repeatedly": "0..10 10..20 10..20 10+ 20+",
        "--inspected never": "10 10+ 20 20 20+",
    },
    "time,failures,survivors\n10,1,4\n20,3,1\n": {
        "--inspected once": "0..10 0..20 0..20 0..20 10+ 10+ 10+ 10+ 20+",
        "--inspected repeatedly": "0..10 10..20 10..20 10..20 20+",
    },
    "time,failed,removed\n10,1,3\n20,1,0\n": {
        "--inspected never": "10 10+ 10+ 10+ 20",
        "--status 2": "10 20",
    },
    "time,n.risk,n.event\n10,4,1\n20,2,1\n": {"--inspected never": "10 10+ 20 20+"},
    "hours,wheels,failed\n10,1,0\n20,4,3\n": {"--inspected once": "0..20 0..20 0..20 10+ 20+"},
    "age at inspection,failed\n10,1\n20,0\n": {
        "--inspected once": "0..10 20+",
        "--inspected never": "10 20+",
    },
    "hours,failed\n10,3\n20,0\n": {"--count 2": "10 10 10"},
    "hours,remaining\n10,90\n20,80\n": {"--count none": "10 20"},
    "time,k\n10,1\n20,3\n30,1\n": {"--count 2": "10 20 20 20 30", "--count none": "10 20 30"},
    "hours,lamps\n0-2,1\n2-4,3\n": {"--count 2": "0..2 2..4 2..4 2..4"},
    "time,censor\n10,0\n20,1\n": {"--failure-code 0": "10 20+", "--status none": "10 20"},
    "x,c\n10,-1\n20,0\n30,1\n": {"--failure-code 0,-1=left": "0..10 20 30+"},
    "time,state\n10,Left\n20,Failed\n30,Running\n": {
        "--failure-code Failed,Left=left": "0..10 20 30+"
    },
    "time,side\n10,left\n20,right\n": {
        "--failure-code left=left": "0..10 20+",
        "--status none": "10 20",
    },
    "age,tenure,event\n51,3,1\n63,14,0\n": {"--time age": "51 63+", "--time tenure": "3 14+"},
    "T,strength\n20,300\n40,200\n": {"--time strength": "200 300"},
    "year,flow\n2001,30\n2002,50\n": {"--time flow": "30 50"},
    "time,wind\n2020-01-01 00:00,3.2\n2020-01-01 01:00,4.5\n": {"--time wind": "3.2 4.5"},
    "time,wind\n1577836800,3.2\n1577840400,4.5\n": {"--time wind": "3.2 4.5"},
    "round,failures,survivors\n10,3,20\n25,4,16\n": {"--time 2,3": "3 4 16+ 20+"},
    "speed\n0\n1.5\n0\n": {"--zeros drop": "1.5", "--zeros 0.1": "0..0.1 0..0.1 1.5"},
    "failures,survivors\n0,5\n2,\n": {"--zeros drop": "2 5+"},
    "start,end,event" + SPAN: {"--entry 1 --time 2": "10 20+ @0 @5", "--entry none": "0..10 20+"},
    "start,stop,event\n0,10,1\n5,20,1\n": {
        "--entry 1 --time 2": "10 20 @0 @5",
        "--entry none": "0..10 5..20",
    },
    "start,time,event" + SPAN: {"--entry 1": "10 20+ @0 @5", "--entry none": "10 20+"},
    "entry age,time,event" + SPAN: {"--entry 1": "10 20+ @0 @5", "--entry none": "10 20+"},
    "truncation,time,event" + SPAN: {"--entry 1": "10 20+ @0 @5", "--entry none": "10 20+"},
    "entry,time\n30,10\n2,20\n": {"--entry none": "10 20"},
    "entry,exit,time\n5,10,5\n2,20,18\n": {"--time exit": "10 20 @5 @2"},
}
FREE_CHOICE = ("--time", "--failure-code", "--zeros")  # the message cannot give their values


@pytest.mark.parametrize(
    ("content", "remedy", "units"),
    [(content, *answer) for content, answers in QUESTIONS.items() for answer in answers.items()],
)
def test_following_a_remedy(read_text, spelled, content, remedy, units):
    words = remedy.split()
    with pytest.raises(InputError, match=words[0] if words[0] in FREE_CHOICE else remedy):
        read_text(content)
    names = [flag[2:].replace("-", "_") for flag in words[::2]]
    data = read_text(content, **dict(zip(names, words[1::2], strict=True)))
    ages = "" if data.entry is None else "".join(f" @{age:g}" for age in data.entry)
    assert spelled(data) + ages == units


def test_the_source_says_what_became_of_zeros(read_text):
    content = "time,count\n0,3\n1,2\n"
    assert "3 failure(s) at time 0 dropped" in read_text(content, zeros="drop").source
    assert "3 failure(s) at time 0 taken as below 0.5" in read_text(content, zeros=0.5).source
