"""Writes the files that the readers' tests read."""

import warnings
from contextlib import contextmanager

import openpyxl

from optarch.inputs.errors import InputWarning


def write(folder, name, content, encoding="utf-8"):
    path = folder / name
    path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
    return path


def write_workbook(folder, sheets, change=None):
    """A workbook of {title: rows}. `change` gets its first sheet before it is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    if change:
        change(book.worksheets[0])
    book.save(folder / "parts.xlsx")
    return folder / "parts.xlsx"


@contextmanager
def notices():
    """Collects the text of the input warnings."""
    texts = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield texts
    texts.extend(str(one.message) for one in caught if one.category is InputWarning)
