"""Random data in random dialects come back unchanged, and damage gives only InputError."""

import csv
import io
import random
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ewd import InputError
from ewd.reading.tables.text import bulk

SAMPLES = sorted(path for path in (Path(__file__).parent / "inputs").glob("*.*") if path.suffix)
STATUSES = [  # header, failure, survivor
    ("failed", "1", "0"),
    ("Event", "TRUE", "FALSE"),
    ("CENSORED", "0", "1"),
    ("suspended", "no", "yes"),
    ("Censor", "F", "C"),
    ("State", "Failed", "Suspended"),
    ("xyz", "fail", "susp"),
]
NUMBER_STYLES = [(".", ""), (".", ","), (".", " "), (",", ""), (",", "."), (",", "\u00a0")]

unit_rows = st.lists(
    st.tuples(st.integers(1, 10**9), st.booleans(), st.integers(1, 500)), min_size=1, max_size=12
)
dialects = st.fixed_dictionaries(
    {
        "layout": st.sampled_from(["status", "plus", "intervals", "two columns"]),
        "status": st.sampled_from(STATUSES),
        "numbers": st.sampled_from(NUMBER_STYLES),
        "separator": st.sampled_from(",;\t|"),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
        "title": st.sampled_from(["", "Prüfstand 4, Lebensdauer\n\n", "# exported, 2024\n"]),
        "padding": st.sampled_from(["", " "]),
        "empty_row": st.booleans(),
        "order": st.permutations(range(4)),
        "repeats": st.sampled_from([1, 1, 1, 1, 210]),  # enough rows to be loaded in bulk
    }
)


def cells_of(time, failed, layout, status):
    """The two columns that hold a lifetime, as (name, cell)."""
    return {
        "status": [("Time (h)", time), (status[0], status[1] if failed else status[2])],
        "plus": [("hours", time if failed else time + "+"), ("Remarks", "seen; twice, über")],
        "intervals": [("Start", time), ("End", time if failed else "*")],
        "two columns": [("failures", time * failed), ("survivors", time * (not failed))],
    }[layout]


def table_of(rows, dialect):
    mark, grouping = dialect["numbers"]
    for serial, (hundredths, failed, count) in enumerate(rows):
        time = f"{hundredths / 100 + 5:,.2f}".translate({44: grouping, 46: mark})
        pairs = cells_of(time, failed, dialect["layout"], dialect["status"])
        pairs += [("Qty", str(count)), ("serial", f"A{serial}")]
        names, cells = zip(*(pairs[index] for index in dialect["order"]), strict=True)
        if serial == 0:
            yield names
        yield [dialect["padding"] + cell for cell in cells]
        if serial == 0 and dialect["empty_row"]:
            yield [""] * 4


def saved(rows, dialect):
    file = io.StringIO()
    style = {"delimiter": dialect["separator"], "quoting": dialect["quoting"]}
    csv.writer(file, lineterminator="\n", **style).writerows(table_of(rows, dialect))
    text = dialect["title"] + file.getvalue()
    return text.replace("\n", dialect["line_end"]).encode(dialect["encoding"])


@pytest.mark.slow
@settings(max_examples=200)
@given(unit_rows, dialects)
def test_any_dialect_gives_the_data_back(read_text, rows, dialect):
    rows = (rows * dialect["repeats"])[:250]
    data = read_text(saved(rows, dialect))
    written = [(round(time / 100 + 5, 2), failed, count) for time, failed, count in rows]
    assert sorted(zip(data.lower, data.failed, data.counts, strict=True)) == sorted(written)
    assert np.all((data.upper == data.lower) | ~data.failed)


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(content) + 1)
        junk = rng.choice([b"", rng.randbytes(2), bytes(rng.choices(b'\n\r\t ,;."#+-*|09eF', k=2))])
        content[start : start + rng.choice([0, 1, 1, 5, 1000])] = junk
    return bytes(content)


def workbook_bytes():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [["time", "failed"], [10.5, True], [20, False]]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "sample",
    [*SAMPLES[::2], None, *(pytest.param(path, marks=pytest.mark.slow) for path in SAMPLES[1::2])],
    ids=lambda path: getattr(path, "name", "xlsx"),
)
def test_damage_gives_data_or_the_librarys_own_error(read_text, sample):
    content, rng = sample.read_bytes() if sample else workbook_bytes(), random.Random(0)
    for _ in range(60):
        try:
            told = read_text(damaged(content, rng)).source
        except InputError as error:
            told = str(error)
        assert "the input" in told
        assert told.isprintable()


LONG_TABLES = [
    ("time,failed,count", "{}.5,1,2"),
    ("time;state", "{},5;F"),
    ("time\tfailed", "{}\t0"),
    ("time failed", "{}.25 1"),
    ("time", "{}"),
    ('"id","time","state"', '"a",{}.5,"S"'),
    ("start,end", "{},9999"),
]
ODD_LINES = ["", " ", ",,", ";", "# note", "nan", "inf", "-1", "1.200", "1,200", "7+", '"', "1_0"]


@pytest.mark.filterwarnings("ignore")  # as for a user: old NumPy only warns as it truncates
@pytest.mark.parametrize("separator", ["\t", ";", " "])
def test_a_fraction_after_many_whole_numbers_is_kept(read_text, separator):
    text = "time,failed\n" + "7,1\n" * 300 + "7.9,1\n"
    assert read_text(text.replace(",", separator)).lower[-1] == 7.9


def outcome(read_text, content):
    try:
        data = read_text(content)
    except InputError as error:
        return str(error)
    return data.source, data.lower.tolist(), data.upper.tolist(), data.counts.tolist()


@pytest.mark.slow
@pytest.mark.parametrize(("header", "row"), LONG_TABLES)
@pytest.mark.filterwarnings("ignore::ewd.DataWarning")  # one id on every row
def test_bulk_loading_agrees_with_reading_row_by_row(read_text, monkeypatch, header, row):
    lines = [header, *map(row.format, range(1, 221))]
    odd_lines = ODD_LINES + [row.replace("{}.5", "{}").format(odd) for odd in ODD_LINES[5:]]
    files = ["\n".join([*lines[:210], odd, *lines[210:]]) for odd in odd_lines]
    in_bulk = [outcome(read_text, file) for file in files]
    monkeypatch.setattr(bulk, "load_columns", lambda *_: [])
    assert in_bulk == [outcome(read_text, file) for file in files]
