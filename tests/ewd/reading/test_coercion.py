import subprocess
import sys

import numpy as np
import pytest
from scipy.stats import CensoredData

from ewd import InputError, LifeData
from ewd.reading.coercion import as_life_data
from ewd.reading.reader import read


@pytest.fixture(params=["pandas", "polars"])
def library(request):
    return pytest.importorskip(request.param)


@pytest.mark.parametrize("times", [[3, 1.0], (3, 1), np.array([3, 1], np.uint8), LifeData([3, 1])])
def test_plain_times_are_failures(spelled, times):
    assert spelled(as_life_data(times)) == "1 3"


def test_scipy_censored_data_of_every_kind(spelled):
    data = CensoredData([5], left=[2], right=[9], interval=[[3, 4], [-np.inf, 1], [7, np.inf]])
    assert spelled(as_life_data(data)) == "0..1 0..2 3..4 5 7+ 9+"
    assert spelled(as_life_data(CensoredData.right_censored([1, 2], [0, 1]))) == "1 2+"


@pytest.mark.parametrize("data", ["times.csv", None, {"time": [1]}, [[1, 1], [2, 0]], [True]])
def test_refuses_what_is_not_life_data(data):
    with pytest.raises(InputError):
        as_life_data(data)


def test_series_and_frames(library, spelled):
    assert spelled(as_life_data(library.Series([3, 1]))) == "1 3"
    frame = library.DataFrame({"hours": [1.234, 20], "censored": [False, True], "count": [2, 1]})
    assert spelled(as_life_data(frame)) == "1.234 1.234 20+"


def test_frames_with_open_ends_and_groups(library, spelled):
    frame = library.DataFrame({"start": [None, 5, 7], "end": [2, 6, None], "lot": [9, 3, 9]})
    groups = read(frame, by="lot")
    assert [(lot, spelled(data)) for lot, data in groups.items()] == [
        ("9", "0..2 7+"),
        ("3", "5..6"),
    ]


@pytest.mark.parametrize(
    "columns",
    [
        {"time": [1, None]},
        {"time": [1, 2], "failed": [True, None]},
        {"time": [1, 2], "state": ["F", None]},
    ],
)
def test_a_missing_value_in_a_frame_is_not_dropped(library, columns):
    with pytest.raises(InputError, match="the data frame, row 2: the empty cell"):
        read(library.DataFrame(columns))


def test_a_named_index_is_a_column(spelled):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"hours": [10, 20], "failed": [1, 0], "count": [2, 1]})
    for index in ["failed", "hours", ["failed", "count"]]:
        assert spelled(as_life_data(frame.set_index(index))) == "10 10 20+"
    assert spelled(as_life_data(frame.set_index("failed", drop=False))) == "10 10 20+"
    assert spelled(as_life_data(frame.set_index("failed")["hours"])) == "10 20+"
    hours = pandas.Series([10, 10, 30], name="hours")
    assert spelled(as_life_data(hours.value_counts())) == "10 10 30"
    assert (
        spelled(as_life_data(pandas.cut(hours, [0, 20, 40]).value_counts())) == "0..20 0..20 20..40"
    )


def test_an_index_of_dates_or_serials_is_not_the_time(spelled):
    pandas = pytest.importorskip("pandas")
    dates = pandas.date_range("2020", periods=3, name="time")
    for index in [dates, pandas.RangeIndex(3, name="patient")]:
        assert spelled(as_life_data(pandas.DataFrame({"wind": [4, 7, 9]}, index))) == "4 7 9"


@pytest.mark.parametrize("zone", [None, "UTC"])
def test_dates_are_not_lifetimes(zone):
    pandas = pytest.importorskip("pandas")
    dates = pandas.date_range("2020", periods=3, tz=zone)
    for data in [dates, dates.array, pandas.Series(dates), pandas.DataFrame({"time": dates})]:
        with pytest.raises(InputError, match="date"):
            as_life_data(data)


def test_reading_text_imports_no_heavy_library():
    script = (
        "import io, sys; from ewd.reading.coercion import as_life_data, read;"
        "as_life_data([1]); read(io.StringIO('1'));"
        "print(*{'openpyxl', 'pandas', 'polars'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_a_pyarrow_table(spelled):
    class Table:
        """As much of pyarrow's as is used."""

        columns = column_names = ("time", "failed")

        def to_pandas(self):
            return pytest.importorskip("pandas").DataFrame({"time": [10, 20], "failed": [1, 0]})

    assert spelled(as_life_data(Table())) == "10 20+"
    del Table.to_pandas
    with pytest.raises(InputError, match="not from pandas, polars or pyarrow; convert"):
        as_life_data(Table())


def test_integers_of_128_bits(spelled):
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame({"time": [10, 20], "failed": [1, 0]}).cast(polars.Int128)
    assert spelled(as_life_data(frame)) == "10 20+"
