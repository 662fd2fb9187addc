"""Tables for spreadsheets and for pandas. Text stays text: it never becomes a formula."""

import csv
import io
import math
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from itertools import chain
from numbers import Integral, Real
from typing import Any

from optarch.inputs.errors import InputError
from optarch.outputs.text import printable

_FORMULA_START = re.compile(r"\s*[=+\-@]")
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_WIDEST = 50
_NO_DATE = datetime(1980, 1, 1)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """CSV in UTF-8, with numbers in full. Text that looks like a formula gets an apostrophe."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerows([_defused(_plain(cell)) for cell in row] for row in chain([header], rows))
    text = buffer.getvalue()
    # Excel needs the mark to read anything but ASCII; simpler readers trip over it.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, tuple[Sequence[str], Iterable[Sequence[object]]]]) -> bytes:
    """A workbook with a sheet for each name, from its header and rows."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for name, (header, rows) in sheets.items():
        title = re.sub(r"[\\/*?:\[\]]", " ", printable(name)).strip("' ")[:31]
        _fill(book.create_sheet(title or None), [header, *rows])
    return _packed(book)


def _plain(cell: Any) -> Any:
    """A cell as None, a bool, a number or printable text."""
    cell = cell.item() if hasattr(cell, "item") else cell  # numpy's scalars
    if cell is None or isinstance(cell, bool):
        return cell
    if isinstance(cell, Integral):
        return int(cell)
    if isinstance(cell, Real):
        return None if math.isnan(cell) else float(cell)
    return printable(str(cell))


def _defused(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell


def _fill(page: Any, rows: Sequence[Sequence[object]]) -> None:
    from openpyxl.styles import Font

    if len(rows) > _MOST_ROWS or len(rows[0]) > _MOST_COLUMNS:
        cause = f"a sheet holds at most {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns"
        raise InputError(cause, "Write CSV instead.")
    for number, row in enumerate(rows, 1):
        for position, value in enumerate(map(_plain, row), 1):
            infinite = isinstance(value, float) and math.isinf(value)
            cell = page.cell(number, position, str(value) if infinite else value)
            if isinstance(cell.value, str):
                cell.data_type = "s"
    bold = Font(bold=True)
    for cells in page.iter_cols(max_row=min(len(rows), 100)):
        cells[0].font = bold
        longest = max(len(str(cell.value or "")) for cell in cells)
        page.column_dimensions[cells[0].column_letter].width = min(max(longest, 8) + 2, _WIDEST)
    page.freeze_panes = "A2"


def _packed(book: Any) -> bytes:
    """The workbook's bytes with no time stamps, so that one result gives one file."""
    from openpyxl.writer.excel import ExcelWriter

    book.properties.creator = "optarch"
    book.properties.created = book.properties.modified = _NO_DATE
    stamped, plain = io.BytesIO(), io.BytesIO()
    try:
        ExcelWriter(book, zipfile.ZipFile(stamped, "w")).save()
    except OSError as error:  # openpyxl keeps each sheet in a temporary file
        cause = f"the workbook cannot be put together: {error.strerror or error}"
        raise InputError(cause, "Free some space in the temporary folder.") from None
    with zipfile.ZipFile(stamped) as source, zipfile.ZipFile(plain, "w") as archive:
        for name in source.namelist():
            archive.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return plain.getvalue()
