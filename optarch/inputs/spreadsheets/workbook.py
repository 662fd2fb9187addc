"""Rows from an XLSX workbook, as its cells show them."""

import html
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from itertools import repeat
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import column_index_from_string

from optarch.inputs.errors import InputError, Place
from optarch.inputs.limits import MEGABYTE, MOST_TABLE_BYTES
from optarch.inputs.spreadsheets.cells import (
    DateCell,
    FormulaCell,
    NumberCell,
    Row,
    Sheet,
    check_cells,
    check_width,
    clean,
)
from optarch.inputs.spreadsheets.number_formats import shown_number
from optarch.inputs.spreadsheets.superscripts import raised

_LAST_ROW = 1_048_576
_MERGED = re.compile(rb"mergeCell\s+ref=.([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})")
_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[\s>]")
_NOT_CALCULATED = re.compile(rb"fullCalcOnLoad=.(?:1|true)")
_RAISED_RUN = re.compile(
    rb"(vertAlign\s+val=.superscript.(?:[^<]*<(?!/(?:\w+:)?rPr>)){0,40}[^<]*</(?:\w+:)?rPr>"
    rb"\s*<(?:\w+:)?t(?:\s[^>]*)?>)([^<]*)"
)
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")


class Workbook:
    """The sheets of a workbook. Formulas are never run: their saved values are read."""

    def __init__(self, content: bytes, file: str) -> None:
        self._content, self._file = content, file
        with self._reading():
            self._check_size()
            self._content = _with_unicode_superscripts(content)
            self._values = self._open(values=True)
            self._parts = {
                sheet.name: link.target for sheet, link in self._values.parser.find_sheets()
            }
            settings = self._values.archive.read(self._values.parser.workbook_part_name)
        # Programs that cannot calculate save 0 for each formula, and ask for a recalculation.
        self._unsaved = (None, 0) if _NOT_CALCULATED.search(settings) else (None,)

    def sheets(self, hidden: bool) -> list[Sheet]:
        pages = self._values.wb.worksheets
        return [
            Sheet(
                f"{self._file}#{page.title}" if len(pages) > 1 else self._file,
                self._rows(page),
                page.title,
            )
            for page in pages
            if hidden or page.sheet_state == "visible"
        ]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
                yield
        except InputError:
            raise
        except Exception as error:  # openpyxl has no one error for a damaged file
            cause = "this is not an XLSX workbook, or it is damaged"
            cure = "Open it in a spreadsheet, and save it as XLSX or CSV."
            raise InputError(cause, cure, Place(self._file)) from error

    def _check_size(self) -> None:
        """Refuse what would unpack past the limit. zipfile reads no more than a part declares."""
        with zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_TABLE_BYTES:
                cause = f"unpacked, the file is over the limit of {MOST_TABLE_BYTES // MEGABYTE} MB"
                raise InputError(cause, "Save the sheet as CSV.", Place(self._file))

    def _open(self, values: bool) -> Any:
        reader = ExcelReader(
            io.BytesIO(self._content), read_only=True, data_only=values, keep_links=False
        )
        reader.read()
        return reader

    def _rows(self, page: Any) -> Iterator[Row]:
        rows = self._read_rows(page)
        while True:
            with self._reading():
                row = next(rows, None)
            if row is None:
                return
            yield row

    def _read_rows(self, page: Any) -> Iterator[Row]:
        # openpyxl's streaming reader tells neither of merged cells nor of formulas beside values.
        markup = self._values.archive.read(self._parts[page.title])
        merges = _Merges(markup)
        formulas: Iterator[Any] = repeat(())
        if _FORMULA.search(markup):
            formulas = _cells(self._open(values=False).wb[page.title])
        del markup
        seen = 0
        for number, (cells, written) in enumerate(zip(_cells(page), formulas, strict=False), 1):
            check_cells(seen := seen + len(cells), Place(self._file, number))
            texts = ["" if cell.value is None else _text(cell) for cell in cells]
            for position, (cell, formula) in enumerate(zip(cells, written, strict=False)):
                saved = cell.value not in self._unsaved or cell.data_type in ("s", "str")
                if formula.data_type == "f" and not saved:
                    texts[position] = FormulaCell(getattr(formula.value, "text", formula.value))
            while texts and not texts[-1]:
                texts.pop()
            check_width(len(texts), Place(self._file, number))
            if texts:
                yield Row(number, merges.fill(number, texts))


class _Merges:
    """Carries a merged cell down its rows. One merged along a row, such as a title, stays one."""

    def __init__(self, markup: bytes) -> None:
        self._starting: dict[int, list[tuple[int, int]]] = {}
        self._running: dict[int, tuple[str, int]] = {}
        for letters, first, last in _MERGED.findall(markup):
            position = column_index_from_string(letters.decode()) - 1
            self._starting.setdefault(int(first), []).append((position, int(last)))

    def fill(self, number: int, texts: list[str]) -> tuple[str, ...]:
        self._running = {at: run for at, run in self._running.items() if run[1] >= number}
        for position, (text, _) in self._running.items():
            texts += [""] * (position + 1 - len(texts))
            texts[position] = text
        for position, last in self._starting.get(number, ()):
            if position < len(texts):
                self._running[position] = texts[position], last
        return tuple(texts)


def _with_unicode_superscripts(content: bytes) -> bytes:
    """openpyxl's streaming reader drops the formats within a cell, which makes 10⁶ into 106."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    marked = [name for name, part in parts.items() if b"superscript" in part]
    if not marked:
        return content
    for name in marked:
        parts[name] = _RAISED_RUN.sub(
            lambda run: run[1] + raised(html.unescape(run[2].decode())).encode(), parts[name]
        )
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return rewritten.getvalue()


def _cells(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # some programs declare a wrong size
    rows: Iterator[Any] = iter(page.iter_rows(max_row=_LAST_ROW))
    return rows


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return NumberCell(shown_number(value, cell.number_format))
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return NumberCell(f"{value / timedelta(hours=1)!r} h")
    if isinstance(value, date):
        return DateCell(value.isoformat().removesuffix("T00:00:00"))
    # A workbook spells a control character out, as _x000D_ for the return in a two-line cell.
    return clean(_ESCAPE.sub(" ", re.sub("_x000[Dd]_(?=\n)", "", str(value))))
