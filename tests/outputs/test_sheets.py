import io
import math
import zipfile

import numpy as np
import openpyxl
import pandas as pd

from optarch.outputs.sheets import csv_bytes, xlsx_bytes

HEADER = ["name", "value"]
ROWS = [
    ["Насос, 2", np.float64(0.1) + 0.2],
    ["=1+1", -6e-36],
    ["#N/A\x07", math.inf],
    ["x", math.nan],
]


def test_csv_reads_back_in_full():
    frame = pd.read_csv(io.BytesIO(csv_bytes(HEADER, ROWS)))
    assert list(frame) == HEADER
    assert list(frame["name"]) == ["Насос, 2", "'=1+1", "#N/A\\x07", "x"]
    np.testing.assert_allclose(frame["value"], [row[1] for row in ROWS], rtol=1e-15)
    assert b"0.30000000000000004" in csv_bytes(HEADER, ROWS)


def test_csv_has_a_mark_only_where_excel_needs_one():
    assert csv_bytes(["a", "@b"], [[np.int64(1), True]]) == b"a,'@b\n1,True\n"
    assert csv_bytes(["é"], []) == "\ufeffé\n".encode()


def test_a_workbook_holds_no_formula_and_no_time_stamp():
    content = xlsx_bytes({"a/b": (HEADER, iter(ROWS)), "Empty": (HEADER, [])})
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames == ["a b", "Empty"]
    page = book.worksheets[0]
    assert (page["A3"].value, page["A3"].data_type) == ("=1+1", "s")
    assert [page[f"B{row}"].value for row in (3, 4, 5)] == [-6e-36, "inf", None]
    assert book.properties.modified.year == 1980
    assert {part.date_time[0] for part in zipfile.ZipFile(io.BytesIO(content)).infolist()} == {1980}
