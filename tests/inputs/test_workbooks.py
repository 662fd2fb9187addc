import zipfile
from datetime import date, datetime, timedelta

import pytest

from optarch.inputs.errors import InputError
from optarch.inputs.parts.catalogues import read_problem_table
from optarch.inputs.quantities import parse_probability, parse_time
from optarch.inputs.table_numbers import TableNumbers
from optarch.inputs.table_paths import is_table
from optarch.inputs.tables import read_table
from tests.inputs.files import notices, write, write_workbook

HEADER = ["Block", "Name", "MTBF", "Cost"]
SHEET = "xl/worksheets/sheet1.xml"


def parts(path):
    blocks = read_problem_table(path, [])["blocks"]
    return [part for pool in blocks.values() for part in pool["parts"]]


def edit(path, part, change):
    with zipfile.ZipFile(path) as archive:
        content = {name: archive.read(name) for name in archive.namelist()}
    content[part] = change(content[part])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in content.items():
            archive.writestr(name, data)


def test_merged_cells_run_down(tmp_path):
    def merge(page):
        for cells in ("A1:D1", "A3:A4", "D3:D4"):
            page.merge_cells(cells)

    rows = [["Skid"], HEADER, ["Pump", "a", 1, 5], [None, "b", 2], ["Valve", "c", 3, 6]]
    assert [p["cost"] for p in parts(write_workbook(tmp_path, {"S": rows}, merge))] == [5, 5, 6]


def test_stored_numbers_ignore_the_style_of_text(tmp_path):
    rows = [HEADER, ["Pump", "a", 1.125, "2,5"], ["Pump", "b", 0.5, "1,250"]]
    found = parts(write_workbook(tmp_path, {"S": rows}))
    assert [(p["mtbf"], p["cost"]) for p in found] == [(1.125, 2.5), (0.5, 1.25)]


def test_cells_mean_what_they_show(tmp_path):
    def show(page):
        page["B2"].number_format = "0.000%"
        page["C2"].number_format = '0 "min"'

    rows = [
        ["Block", "Reliability (%)", "MTTR"],
        ["a", 0.99999, 480],
        ["b", 99.9, timedelta(hours=36)],
    ]
    found = parts(write_workbook(tmp_path, {"S": rows}, show))
    assert [parse_probability(p["reliability"]).down for p in found] == [1e-5, 1e-3]
    assert [parse_time(p["mttr"]) for p in found] == [8, 36]


def test_dates_are_iso_text_and_no_numbers(tmp_path):
    rows = [["date"], [date(2024, 1, 2)], [datetime(2024, 1, 2, 10, 30)]]
    table = read_table(write_workbook(tmp_path, {"S": rows}), {"date"}.__contains__)
    (column,) = table.columns
    assert [table.text(row, column) for row in table.rows] == ["2024-01-02", "2024-01-02T10:30:00"]
    with pytest.raises(InputError, match="the date '2024-01-02' is not a number"):
        TableNumbers(table, [column]).number(table.rows[0], column)


def test_a_formula_needs_its_saved_value(tmp_path):
    path = write_workbook(tmp_path, {"S": [HEADER, ["Pump", "a", 1, "=2*3"]]})
    said = r"line 2, column Cost: the formula '=2\*3' has no saved value"
    with pytest.raises(InputError, match=said):
        parts(path)
    edit(
        path,
        SHEET,
        lambda xml: xml.replace(b"</f><v />", b"</f><v></v>").replace(b"<v></v>", b"<v>0</v>"),
    )
    with pytest.raises(InputError, match=said):  # the workbook asks to be calculated
        parts(path)
    edit(path, SHEET, lambda xml: xml.replace(b"<v>0</v>", b"<v>6</v>"))
    assert parts(path)[0]["cost"] == 6


def test_the_sheet_with_the_table_is_found(tmp_path):
    sheets = {
        "Read me": [["Name", "Cost"], ["Supplier", 3]],
        "Parts": [HEADER, ["Pump", "a", 1, 5]],
        "Empty": [],
    }
    with notices() as told:
        assert parts(write_workbook(tmp_path, sheets))[0]["name"] == "a"
    assert told[0].endswith("unused sheets: 'Read me'")


def test_two_such_sheets_need_a_choice(tmp_path):
    sheets = {"Old": [HEADER, ["Pump", "a", 1, 5]], "New": [HEADER, ["Pump", "b", 1, 5]]}
    path = write_workbook(tmp_path, sheets)
    with pytest.raises(InputError, match=r"'Old', 'New'. Name one, as in parts.xlsx#Old"):
        parts(path)
    assert is_table(tmp_path / "parts.xlsx#new")
    assert parts(tmp_path / "parts.xlsx#new")[0]["name"] == "b"
    with pytest.raises(InputError, match="Did you mean 'New'"):
        parts(tmp_path / "parts.xlsx#Neww")
    hidden = write_workbook(tmp_path, sheets, lambda page: setattr(page, "sheet_state", "hidden"))
    assert parts(hidden)[0]["name"] == "b"


def test_vast_ranges_cost_nothing(tmp_path):
    path = write_workbook(tmp_path, {"S": [HEADER, ["Pump", "a", 1, 5]]})
    merged = b'</sheetData><mergeCells><mergeCell ref="A3:XFD1048576"/></mergeCells>'
    edit(
        path,
        SHEET,
        lambda xml: xml.replace(b"</sheetData>", merged).replace(b"A1:D2", b"A1:XFD1048576"),
    )
    assert len(parts(path)) == 1


def test_a_file_that_unpacks_past_the_limit_is_refused(tmp_path):
    path = write_workbook(tmp_path, {"S": [HEADER]})
    edit(path, SHEET, lambda xml: xml + b" " * 50_000_000)
    with pytest.raises(InputError, match="unpacked, the file is over the limit of 50 MB"):
        parts(path)


def test_damaged_and_old_workbooks(tmp_path):
    path = write_workbook(tmp_path, {"S": [HEADER, ["Pump", "a", 1, 5]]})
    edit(path, SHEET, lambda xml: xml[: xml.index(b"</sheetData>") - 9])
    with pytest.raises(InputError, match="damaged"):
        parts(path)
    with pytest.raises(InputError, match="old XLS"):
        parts(write(tmp_path, "old.xlsx", b"\xd0\xcf\x11\xe0" + bytes(100)))
