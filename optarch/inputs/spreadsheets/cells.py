"""Rows of cells. Every cell is text; a workbook's typed cells are marked by their class."""

import re
import sys
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from optarch.inputs.errors import InputError, Place
from optarch.inputs.limits import MOST_CELLS, MOST_COLUMNS

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("−"): ord("-")}
_REFERENCE = re.compile(r"\b[A-Z]{1,3}\$?[0-9]+\b|[A-Z]\(|[!\[]")


class NumberCell(str):
    """A number that a workbook stores as one: its text has a decimal point in any locale."""

    __slots__ = ()


class DateCell(str):
    """A date that a workbook stores as one, in ISO 8601."""

    __slots__ = ()


class FormulaCell(str):
    """A formula whose value the workbook does not hold."""

    __slots__ = ()


class Row(NamedTuple):
    number: int
    cells: tuple[str, ...]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Sheet(NamedTuple):
    """The rows that are not empty, read as they are asked for."""

    file: str
    rows: Iterator[Row]
    name: str = ""
    delimiter: str | None = None  # None in a workbook, empty in a text file of one column


def clean(text: str) -> str:
    """A cell without what cannot be seen in it. Equal cells share their memory."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return sys.intern(text.strip())


def is_formula(cell: str) -> bool:
    """Whether a cell holds a formula of optarch's, as opposed to one of the spreadsheet's."""
    if isinstance(cell, FormulaCell):
        return bool(re.search("[a-z]", cell)) and not _REFERENCE.search(cell)
    return cell.startswith("=")


def plain_form(text: str) -> str:
    """Text with single plain spaces, and ASCII for the minus sign and full-width characters."""
    return " ".join((text if text.isascii() else text.translate(_FULL_WIDTH)).split())


def check_cells(cells: int, place: Place) -> None:
    if cells > MOST_CELLS:
        cause = f"the table spans more than the limit of {MOST_CELLS:,} cells"
        raise InputError(cause, "Remove the rows and columns that are not needed.", place)


def check_width(cells: int, place: Place) -> None:
    if cells > MOST_COLUMNS:
        cause = f"the row is over the limit of {MOST_COLUMNS:,} columns"
        raise InputError(cause, "Put each entry in a row of its own.", place)


def column_letters(index: int) -> str:
    """A, B, ... Z, AA, as a spreadsheet names its columns."""
    more, last = divmod(index, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + last)
