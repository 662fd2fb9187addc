"""The rows of a table that are not entries: totals, remarks and footnotes."""

import re
from collections.abc import Mapping, Sequence

from optarch.inputs.column_keys import FAILURE_KEYS, LABEL_KEYS, TEXT_KEYS
from optarch.inputs.errors import Place, warn
from optarch.inputs.located import quoted
from optarch.inputs.spreadsheets.headers import is_value
from optarch.inputs.spreadsheets.numbers import read_number
from optarch.inputs.tables import Column, Row, Table, listed

_TOTAL = re.compile(r"(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt|итого|всего):?", re.IGNORECASE)


def drop_asides(table: Table, columns: Mapping[str, Column]) -> None:
    """Take such rows out of the table, with a notice."""
    rows = table.rows
    footer = _footer(rows, [c.position for key, c in columns.items() if key not in TEXT_KEYS])
    kept, skipped = [], rows[footer:]
    for at, row in enumerate(rows[:footer]):
        following = rows[at + 1] if at + 1 < footer else None
        if _is_total(row, following, columns) or _is_remark(row, following, columns):
            skipped.append(row)
        else:
            kept.append(row)
    if skipped:
        lines = [f"line {row.number} ({quoted(row.filled[0])})" for row in sorted(skipped)]
        warn(f"rows skipped as totals or remarks: {listed(lines)}", Place(table.file))
        rows[:] = kept


def _footer(rows: Sequence[Row], counted: Sequence[int]) -> int:
    """Where the footnotes start: the last rows, if they have no data and follow an empty row."""
    start = len(rows)
    for at in range(len(rows) - 1, 0, -1):
        cells, first = [rows[at].cells[position] for position in counted], rows[at].filled[0]
        sentence = ":" in first or first.startswith("*")
        if any(map(read_number, cells)) or (any(cells) and not sentence):
            break
        if rows[at].number > rows[at - 1].number + 1:
            start = at
    return start


def _is_total(row: Row, following: Row | None, columns: Mapping[str, Column]) -> bool:
    first, *rest = row.filled
    if not _TOTAL.fullmatch(first) or not all(map(read_number, rest)):
        return False
    labels = [row.cells[c.position] for key, c in columns.items() if key in LABEL_KEYS]
    data = [row.cells[c.position] for key, c in columns.items() if key in FAILURE_KEYS]
    # A part may be called Total, but then it has its labels and its data, and is seldom the last.
    return (
        not all(labels)
        or (bool(data) and not any(data))
        or (following is None and len(labels) == 1)
    )


def _is_remark(row: Row, following: Row | None, columns: Mapping[str, Column]) -> bool:
    """Whether a row is a lone piece of text, other than a block's heading or a part's name."""
    filled = row.filled
    if len(filled) > 1 or is_value(filled[0]):
        return False
    position = row.cells.index(filled[0])
    key = next((key for key, column in columns.items() if column.position == position), None)
    if key == "block":
        return following is None or following.cells[position] not in ("", filled[0])
    return key is None or position == min(column.position for column in columns.values())
