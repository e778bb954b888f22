import datetime
import io
import tracemalloc
import zipfile

import openpyxl
import pytest

from ewd import InputError
from ewd.reading.tables import limits

TABLE = [["time", "failed"], [1.234, True], [20, False]]


def workbook(hidden=(), merged=(), **sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(file)
    return file.getvalue()


def edited(content, old, new, part="xl/worksheets/sheet1.xml"):
    """A workbook with some of its XML replaced."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as target:
        assert old in source.read(part)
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


def test_a_result_of_zero_is_believed_only_if_it_was_calculated(read_text, spelled):
    rows = [["time", "failed"], [10, 1], [20, "=IF(A3<15,1,0)"]]
    content = edited(workbook(Data=rows), b"</f><v />", b"</f><v>0</v>")
    with pytest.raises(InputError, match=r"line 3.*never calculated"):
        read_text(content)
    assert spelled(read_text(content, status="none")) == "10 20"
    saved_again = edited(content, b'fullCalcOnLoad="1"', b"", "xl/workbook.xml")
    assert spelled(read_text(saved_again)) == "10 20+"


def test_a_merged_cell_holds_for_all_that_it_covers(read_text, spelled):
    rows = [["Life test"], ["lot", "start", "end"], ["A", 1, 5], [None, 2], ["B", 7], [None, 8]]
    groups = read_text(
        workbook(merged=["A1:C1", "A3:A4", "A5:A6", "C3:C4", "B5:C5"], Data=rows), by="lot"
    )
    assert {lot: spelled(data) for lot, data in groups.items()} == {"A": "1..5 2..5", "B": "7 8+"}


def test_a_merged_count_is_not_counted_twice(read_text):
    with pytest.raises(InputError, match="unmerge"):
        read_text(workbook(merged=["B2:B3"], Data=[["time", "count"], [10, 5], [20]]))


@pytest.mark.parametrize("far", [b'<c r="XFD1" s="0"/>', b'<c r="XFD1" t="str"><v>x</v></c>'])
def test_a_cell_in_the_last_column_costs_no_memory(read_text, far):
    content = edited(workbook(Data=[["time"], *[[10]] * 200]), b"</row>", far + b"</row>")
    tracemalloc.start()
    units, (_, peak) = read_text(content).n, tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert units == 200
    assert peak < 200 * 16_384 * 8 / 4  # a quarter of what the padded rows would take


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


@pytest.mark.parametrize("kind", [b"str", b"b", b"e"])
@pytest.mark.parametrize(
    "rows", [[["time"], [10], ["=A2*2"]], [["start", "end"], [1, 2], [3, "=A3+1"]]]
)
def test_a_formula_of_any_type_needs_a_saved_result(read_text, rows, kind):
    content = edited(workbook(Data=rows), b'3"><f>', b'3" t="%s"><f>' % kind)
    with pytest.raises(InputError, match=r"line 3.*never calculated"):
        read_text(edited(content, b"</f><v />", b"</f>"))


def test_an_empty_result_is_believed_only_if_it_was_calculated(read_text, spelled):
    rows = [["start", "end"], [1, 2], [3, '=IF(A3<2,4,"")']]
    content = edited(workbook(Data=rows), b'3"><f>', b'3" t="str"><f>')
    with pytest.raises(InputError, match=r"line 3.*never calculated"):
        read_text(content)
    saved_again = edited(content, b'fullCalcOnLoad="1"', b"", "xl/workbook.xml")
    assert spelled(read_text(saved_again)) == "1..2 3+"


def test_escaped_characters_are_what_they_stand_for(read_text):
    rows = [["time", "lot_x000D_"], [10, "A"], [20, "A_x000D_\n"], [30, "B"]]
    groups = read_text(workbook(Data=rows), by="lot")
    assert {lot: data.n for lot, data in groups.items()} == {"A": 2, "B": 1}
