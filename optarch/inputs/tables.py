"""The one reader of CSV and XLSX tables, for problems, catalogues, chains and failure logs."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

from optarch.inputs.decoding import decode, empty_file, read_bytes
from optarch.inputs.errors import InputError, Place, suggest, warn
from optarch.inputs.limits import MOST_TABLE_BYTES
from optarch.inputs.located import quoted
from optarch.inputs.spreadsheets.cells import FormulaCell, Row, Sheet, check_cells
from optarch.inputs.spreadsheets.delimited import aligned, read_delimited
from optarch.inputs.spreadsheets.headers import (
    HEAD_ROWS,
    Column,
    find_header,
    is_comment,
    is_value,
    parse_header,
    units_below,
)
from optarch.inputs.spreadsheets.numbers import not_a_number
from optarch.inputs.table_notes import note_reading
from optarch.inputs.table_paths import split_sheet

__all__ = ["Column", "InputTable", "Row", "read_table"]


_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_LISTED = 12
_NUMBER_OR_DATE = re.compile(r"[-+]?[0-9.,]+(?: ?\w{1,5})?|[0-9]{1,4}[-./]\w+(?:[-./].*)?")


class InputTable:
    """The columns under a header and their rows, without titles, comments or empty rows.

    A table with no header has columns with empty names. Cells are text, empty where there is none.
    """

    def __init__(self, sheet: Sheet, known: Callable[[str], bool], free_text: bool = False) -> None:
        """With `free_text`, a full row is data even if its text starts like a comment."""
        self.file, self.sheet, self.delimiter = sheet.file, sheet.name, sheet.delimiter
        head = list(islice(sheet.rows, HEAD_ROWS))
        index, names = find_header(head, known, free_text)
        self._header = head[index] if names >= 0 else None
        self._above = head[:index]
        body = head[index + (names >= 0) :]
        self.place = Place(self.file, head[index].number if head else None)
        if self._header:
            units = units_below(self._header, body[0]) if body else None
            self.columns = _named_columns(self._header, units or [])
            body = body[1:] if units else body
        else:
            rows = [row for row in body if not is_comment(row)]
            filled = {at for row in rows for at, cell in enumerate(row.cells) if cell}
            self.columns = [parse_header(position, "") for position in sorted(filled)]
        self.left_out: list[int] = []  # the lines under the header that are no data
        self.part_columns: list[Column] = []  # those that name a row in a message, best first
        self._plain_rows = [row for row in body if not is_comment(row)] if free_text else None
        self._read: list[Row] = []
        self._unread = self._data(chain(body, sheet.rows))

    def scan(self) -> Iterator[Row]:
        """The rows, read only as far as they are asked for, so that a limit can stop early."""
        yield from self._read
        for row in self._unread:
            self._read.append(row)
            yield row

    @cached_property
    def rows(self) -> list[Row]:
        return list(self.scan())

    def place_of(self, row: Row, column: Column | None = None) -> Place:
        names = [name for each in self.part_columns if (name := row.cells[each.position])]
        part = quoted(names[0]) if names else None
        return Place(self.file, row.number, column.label if column else None, part)

    def drop(self, rows: Iterable[Row]) -> None:
        """Leave out rows that are no data."""
        numbers = {row.number for row in rows}
        self.rows[:] = [row for row in self.rows if row.number not in numbers]
        self.left_out += numbers

    def note(self, roles: Iterable[tuple[Column, str]]) -> None:
        """Say what each column became, and how many rows were used and skipped."""
        said = [f"{quoted(column.label)} as {role}" for column, role in sorted(roles)]
        note_reading(self.file, len(self.rows), len(self.left_out), said)

    def text(self, row: Row, column: Column) -> str:
        """A cell's text. A date cell of a workbook is in ISO 8601."""
        cell = row.cells[column.position]
        if isinstance(cell, FormulaCell):
            raise not_a_number(cell, self.place_of(row, column))
        return str(cell)

    def without_rows(self) -> InputError:
        return InputError("the table has no rows", "Add them under the header.", self.place)

    def warn_unused(self, used: Collection[Column]) -> None:
        """List the columns that hold something and are not `used`, and data above the header."""
        least = len(self.columns) * 2 / 3
        above = [row for row in self._above if len(row.filled) >= least and not is_comment(row)]
        if lines := [row.number for row in above if any(map(is_value, row.cells))]:
            warn(f"rows above the header are skipped, on lines {listed(lines)}", self.place)
        filled = {at for row in self.rows for at, cell in enumerate(row.cells) if cell}
        unused = sorted(filled - {column.position for column in used})
        by_position = {column.position: column for column in self.columns}
        labels = [by_position.get(at, parse_header(at, "")).label for at in unused]
        if labels:
            warn(f"unused columns: {listed(labels)}", Place(self.file))

    def _data(self, rows: Iterable[Row]) -> Iterator[Row]:
        width = self.columns[-1].position + 1 if self.columns else 0
        header = self._header.cells if self._header else None
        if self.delimiter is not None:
            rows = aligned(rows, len(header) if header else width, self.delimiter, self.file)
        commented = []
        for count, row in enumerate(rows, 1):
            if is_comment(row) and not self._is_free_text(row, width):
                self.left_out.append(row.number)
                if any(is_value(cell) or cell[0].isdigit() for cell in row.filled[1:]):
                    commented.append(row.number)
            elif row.cells == header:
                self.left_out.append(row.number)  # printed tables repeat it on each page
            elif (missing := width - len(row.cells)) > 0:
                check_cells(count * width, self.place_of(row))
                yield Row(row.number, row.cells + ("",) * missing)
            else:
                yield row
        if commented:
            warn(f"rows skipped as comments, on lines {listed(commented)}", Place(self.file))

    def _is_free_text(self, row: Row, width: int) -> bool:
        """Whether a row such as `# of rows is wrong,P-3,2025-01-07` is as full as the others."""
        if self._plain_rows is None or not self._header or row.cells == self._header.cells:
            return False
        at = row.cells.index(row.filled[0])
        above = [cell for other in self._plain_rows for cell in other.cells[at : at + 1] if cell]
        if above and all(map(_NUMBER_OR_DATE.fullmatch, above)):
            return False  # A number or a date has been commented out.
        least = min((len(other.filled) for other in self._plain_rows), default=2)
        full = len(row.cells) == width or least <= len(row.filled) <= width
        return full and any(re.search("[0-9]", cell) for cell in row.filled[1:])


def read_table(
    path: Path,
    known: Callable[[str], bool],
    essential: Callable[[str], bool] | None = None,
    free_text: bool = False,
) -> InputTable:
    """The table in a CSV or XLSX file.

    Its header is the row with the most `known` column names. Of a workbook's sheets, it is on the
    one with an `essential` column (by default, any known one), or on the one after # in the path.
    """
    path, wanted = split_sheet(path)
    file = str(path)
    content = read_bytes(path, MOST_TABLE_BYTES)
    if content.startswith(_OLD_OFFICE):
        cause = "this is an old XLS workbook, or one with a password"
        raise InputError(cause, "Save it as XLSX or CSV, with no password.", Place(file))
    if content.startswith(_ZIP):
        sheets = _sheets(content, file, wanted)
    else:
        sheets = [read_delimited(decode(content, file), file, known)]
    tables = [table for sheet in sheets if (table := InputTable(sheet, known, free_text)).columns]
    if not tables:
        raise empty_file(file)
    return _choose(tables, essential or known, path)


def listed(items: Sequence[object]) -> str:
    """A list for a message, cut short if it is long."""
    more = len(items) - _MOST_LISTED
    return ", ".join(map(str, items[:_MOST_LISTED])) + (f" and {more} more" if more > 0 else "")


def _sheets(content: bytes, file: str, wanted: str | None) -> list[Sheet]:
    from optarch.inputs.spreadsheets.workbook import Workbook

    sheets = Workbook(content, file).sheets(hidden=wanted is not None)
    if wanted is None:
        return sheets
    if named := [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()]:
        return named
    cure = suggest(wanted, (sheet.name for sheet in sheets))
    raise InputError(f"there is no sheet {quoted(wanted)}", cure, Place(file))


def _choose(tables: list[InputTable], essential: Callable[[str], bool], path: Path) -> InputTable:
    fitting = [t for t in tables if any(essential(column.name) for column in t.columns)] or tables
    if len(fitting) > 1:
        raise InputError(
            f"the table could be on any of the sheets {listed([quoted(t.sheet) for t in fitting])}",
            f"Name one, as in {path.name}#{fitting[0].sheet}.",
            Place(str(path)),
        )
    if others := [quoted(table.sheet) for table in tables if table is not fitting[0]]:
        warn(f"unused sheets: {listed(others)}", Place(str(path)))
    return fitting[0]


def _named_columns(header: Row, units: list[str]) -> list[Column]:
    columns = [parse_header(at, cell) for at, cell in enumerate(header.cells) if cell]
    below = dict(enumerate(unit.strip("-–—") for unit in units))
    return [c if c.unit else c._replace(unit=below.get(c.position, "")) for c in columns]
