import datetime
import io
import zipfile

import openpyxl
import pytest

from ewd import InputError
from ewd.reading.tables import limits

TABLE = [["time", "failed"], [1.234, True], [20, False]]


def workbook(hidden=(), **sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def edited(content, old, new):
    """A workbook with part of its first sheet's XML replaced."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as target:
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()


def test_finds_the_one_sheet_of_data(read_text, spelled):
    rows = [["Life test"], [], *([None, *row] for row in TABLE), ["# checked twice"]]
    data = read_text(workbook(hidden=["Old"], Notes=[["Read me"]], Old=TABLE, Data=rows))
    assert spelled(data) == "1.234 20+"
    assert 'sheet "Data"' in data.source


def test_asks_which_of_several_sheets(read_text, spelled):
    content = workbook(First=TABLE, Second=[[5], ["6+"]])
    with pytest.raises(InputError, match=r'"First", "Second".*--sheet'):
        read_text(content)
    with pytest.raises(InputError, match='no sheet "Third"'):
        read_text(content, sheet="Third")
    for sheet in ["second", 2]:
        assert spelled(read_text(content, sheet=sheet)) == "5 6+"


def test_a_decimal_comma_applies_only_to_numbers_typed_as_text(read_text, spelled):
    content = workbook(Data=[["time"], [1.234], ["2,5"], ["1.200"]])
    assert spelled(read_text(content)) == "1.234 2.5 1200"


def test_a_formula_gives_its_saved_result_or_a_refusal(read_text, spelled):
    content = workbook(Data=[["time"], [10], ["=A2*2"]])
    with pytest.raises(InputError, match=r"line 3.*formula with no saved result"):
        read_text(content)
    assert spelled(read_text(edited(content, b"</f><v />", b"</f><v>20</v>"))) == "10 20"


def test_a_wrong_recorded_size_loses_no_rows(read_text):
    assert read_text(edited(workbook(Data=TABLE), b'ref="A1:B3"', b'ref="A1:A2"')).failures == 1


@pytest.mark.parametrize(
    "cell", [datetime.datetime(2024, 1, 5), datetime.time(10, 30), datetime.timedelta(hours=30)]
)
def test_dates_and_clock_times_are_not_lifetimes(read_text, cell):
    with pytest.raises(InputError, match=r"line 3.*date or a clock time"):
        read_text(workbook(Data=[["time"], [10], [cell]]))


def test_refuses_past_its_limits(read_text, monkeypatch):
    content = workbook(Data=TABLE)
    with pytest.raises(InputError, match="sheet is too large"):
        read_text(edited(content, b'<row r="3"', b'<row r="999999999"'))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to over"):
        read_text(content)
