"""Rows from text that commas, semicolons, tabs or bars divide."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice

from optarch.inputs.errors import InputError, Place
from optarch.inputs.limits import MOST_COLUMNS
from optarch.inputs.spreadsheets.cells import Row, Sheet, check_width, clean
from optarch.inputs.spreadsheets.headers import HEAD_ROWS, find_header, is_comment, is_value

_DELIMITERS = ("", "\t", ";", ",", "|")  # the first is for a single column
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t]*\n', re.IGNORECASE)
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_SAMPLE = 100_000
_LONGEST_LINE = 1_000_000
_ROW_A_LINE = "Put each row on a line of its own."


def read_delimited(text: str, file: str, known: Callable[[str], bool]) -> Sheet:
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        sample = text[: max(text.find("\n", _SAMPLE), 0) or None][: _SAMPLE + _LONGEST_LINE]
        present = [delimiter for delimiter in _DELIMITERS if delimiter in sample]
        delimiter = max(present, key=lambda delimiter: _fitness(sample, delimiter, known))
    return Sheet(file, _rows(text, delimiter, file), delimiter=delimiter)


def aligned(rows: Iterable[Row], width: int, delimiter: str, file: str) -> Iterator[Row]:
    """The rows, refusing one that an unquoted delimiter has pushed out of its columns."""
    suspect, last_is_text = None, False
    for row in rows:
        cells = row.cells
        if len(cells) <= width:
            last_is_text = last_is_text or (len(cells) == width and not is_value(cells[-1]))
        elif not is_comment(row) and any(map(is_value, cells)):  # else a sentence with commas
            if any(cells[width:]):
                raise _misaligned(row, width, delimiter, file)
            # 12,000 unquoted can push a number into a last column of notes, and nothing beyond.
            if not suspect and delimiter == "," and is_value(cells[width - 1]):
                suspect = row
        if suspect and last_is_text:
            raise _misaligned(suspect, width, delimiter, file)
        yield row


def _misaligned(row: Row, width: int, delimiter: str, file: str) -> InputError:
    return InputError(
        f"the row has {len(row.cells)} cells, but the table has {width} columns",
        f"Put quotes around a cell that holds {delimiter!r}, or head the extra column.",
        Place(file, row.number),
    )


def _fitness(sample: str, delimiter: str, known: Callable[[str], bool]) -> tuple[int, bool]:
    """How many known names a delimiter brings out, and whether it divides the rows alike."""
    head: list[Row] = []
    try:
        head.extend(islice(_rows(sample, delimiter, ""), HEAD_ROWS))
        if not head:
            return 0, True  # the text is nothing but this delimiter
    except InputError:
        # This delimiter is the one, and reading will refuse the row for its width.
        if any(line.count(delimiter or "\0") >= MOST_COLUMNS for line in sample.split("\n")):
            return MOST_COLUMNS, True
    if not head:
        return 0, False
    index, names = find_header(head, known)
    width = len(head[index].cells)
    below = [len(row.cells) for row in head[index + 1 :] if not is_comment(row)]
    # With no header, commas in only some rows are decimal commas.
    share = 0.5 if names >= 0 else 0.95
    return max(names, 0), width > 1 and below.count(width) >= share * len(below)


def _lines(text: str, file: str, taken: list[str]) -> Iterator[str]:
    for number, line in enumerate(_LINE.finditer(text), 1):
        if line.end() - line.start() > _LONGEST_LINE:
            cause = f"the line is over the limit of {_LONGEST_LINE:,} characters"
            raise InputError(cause, _ROW_A_LINE, Place(file, number))
        taken.append(line[0])
        yield line[0]


def _rows(text: str, delimiter: str, file: str) -> Iterator[Row]:
    # Decoding has refused text with a NUL in it, so that divides nothing.
    divide = partial(csv.reader, delimiter=delimiter or "\0", skipinitialspace=True)
    taken: list[str] = []
    number = 1
    try:
        for fields in divide(_lines(text, file, taken)):
            if len(taken) > 1:
                # A stray quote swallows the rows below it, which only strict reading notices.
                next(divide(taken, strict=True))
            check_width(len(fields), Place(file, number))
            cells = tuple(map(clean, fields))
            if any(cells):
                yield Row(number, cells)
            number += len(taken)
            taken.clear()
    except csv.Error:
        longest = f"{csv.field_size_limit():,} characters"
        cause = f"a quote is not closed, or a cell is over the limit of {longest}"
        raise InputError(cause, "Check the quotes in this row.", Place(file, number)) from None
