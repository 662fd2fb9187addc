"""The rows of a table that are not entries: totals, settings, remarks and footnotes."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

from optarch.inputs.errors import Place, warn
from optarch.inputs.located import quoted
from optarch.inputs.parts.column_keys import FAILURE_KEYS, LABEL_KEYS, TEXT_KEYS
from optarch.inputs.spreadsheets.cells import is_formula
from optarch.inputs.spreadsheets.headers import is_value, parse_header
from optarch.inputs.spreadsheets.numbers import read_number
from optarch.inputs.tables import Column, InputTable, Row, listed

_TOTALS = re.compile(
    r"(?:sub)?totals?|sum|summe|zwischensumme|gesamt\w*|insgesamt|overall|average|avg|mean"
    r"|σ|итого?|всего|сумма|суммарн\w+|среднее"
)
# What a footer works out or assumes.
_FIGURES = re.compile(
    r"mt[bt][fr]|fits?|fpmh|afr|lambda|λ|β|beta|ccf|(?:un)?(?:reli|avail)ability|downtime|rates?"
    r"|costs?|price|budget|time|duration|hours|temperature|temp|factor|cause|confidence|margin"
    r"|result|target|наработка|интенсивность|стоимость|вероятность|время"
)
_QUALIFIERS = re.compile(
    r"grand|sub|system|board|unit|assembly|series|all|parts?|components?|count|qty|failures?|of"
    r"|for|the|per|mission|common|ambient|operating|assumed|predicted|required|level|year"
    r"|по|на|систем\w+|отказ\w*"
)
_LONE_WORD = re.compile(f"system|система|{_FIGURES.pattern}")


def drop_non_data_rows(table: InputTable, columns: Mapping[str, Column]) -> None:
    """Take such rows out of the table, with a warning."""
    rows = table.rows
    footer = _footnotes(rows, [c.position for key, c in columns.items() if key not in TEXT_KEYS])
    layout = _Layout(rows[:footer], columns)
    skipped = rows[footer:]
    for at, row in enumerate(rows[:footer]):
        following = rows[at + 1] if at + 1 < footer else None
        if _is_remark(row, following, columns) or layout.is_summary(row, following):
            skipped.append(row)
    drop_rows(table, skipped)


def drop_rows(table: InputTable, skipped: Sequence[Row]) -> None:
    """Leave out totals or remarks, and name them in a warning."""
    if skipped:
        lines = [f"line {row.number} ({quoted(row.filled[0])})" for row in sorted(skipped)]
        warn(f"rows skipped as totals or remarks: {listed(lines)}", Place(table.file))
        table.drop(skipped)


def is_total(label: str) -> bool:
    """Whether a label has a word such as total or average."""
    hinted = _TOTALS.search(label.replace("∑", "Σ").lower())
    return bool(hinted) and any(map(_TOTALS.fullmatch, _words(label)))


@lru_cache(maxsize=1024)
def _words(label: str) -> list[str]:
    return parse_header(0, label.replace("∑", "Σ")).name.split("_")


def _is_number(cell: str) -> bool:
    return is_formula(cell) or bool(read_number(cell))


class _Layout:
    """What the entries of a table look like, against which a total or a setting stands out."""

    def __init__(self, rows: Sequence[Row], columns: Mapping[str, Column]) -> None:
        self._labels = [c.position for key, c in columns.items() if key in LABEL_KEYS]
        self._data = [c.position for key, c in columns.items() if key in FAILURE_KEYS]
        self._is_chain = "from" in columns
        gaps = [at for at in range(1, len(rows)) if rows[at].number > rows[at - 1].number + 1]
        # Where empty rows divide all the blocks, the last one sets nothing apart.
        apart = gaps and (len(rows) - gaps[0] <= 2 * gaps[0]) and len(gaps) <= 2
        body = rows[: gaps[0]] if apart else rows
        self._body_end = body[-1].number if body else 0
        filled = Counter(at for row in body for at, cell in enumerate(row.cells) if cell)
        self._always = {at for at, count in filled.items() if count == len(body)}
        self._usually = {at for at, count in filled.items() if 2 * count > len(body)}
        self._identifying = {columns[key].position for key in ("name", "count") if key in columns}
        self._colons = 2 * sum(row.filled[0].endswith(":") for row in rows) > len(rows)
        block = columns.get("block")
        self._rows, self._block = rows, block.position if block else None
        names = {row.cells[block.position] for row in rows} if block else set()
        self._blocks = {"_".join(_words(name)) for name in names if len(rows) < 2000}

    def is_summary(self, row: Row, following: Row | None) -> bool:
        """Whether the row gives a total or a setting, and no part."""
        texts = [cell for cell in row.filled if not _is_number(cell)]
        named = [row.cells[at] for at in self._labels]
        if not texts:  # A last row of sums may have no label.
            return following is None and not any(named) and self._is_sum(row)
        if len(row.filled) == 1:
            return False
        if any(text.endswith("=") for text in texts):
            return True
        has_data = not self._data or any(row.cells[at] for at in self._data)
        if len(named) > 1 and all(named) and has_data:
            # A part may be called Total, but then it has its block, its name and its data.
            return not self._is_chain and all(map(self._is_summary_label, named))
        label = next(filter(None, reversed(named)), texts[0])
        if not has_data and self._heads_a_block(row, following):
            return False
        if self._is_summary_label(label):
            return True
        empty = {at for at, cell in enumerate(row.cells) if not cell}
        apart = row.number > self._body_end
        incomplete = bool(empty & self._usually & self._identifying) or not has_data
        if texts[0].endswith(":") and not self._colons:
            return bool(empty & self._usually) or apart or not has_data
        lone_figure = len(row.filled) - len(texts) == 1
        if is_total(label) or _LONE_WORD.fullmatch("_".join(_words(label))):
            return incomplete or (apart and lone_figure and not is_total(label))
        return lone_figure and apart and bool(empty & self._always & self._identifying)

    def _heads_a_block(self, row: Row, following: Row | None) -> bool:
        if self._block is None or following is None or not row.cells[self._block]:
            return False
        continues = following.cells[self._block] in ("", row.cells[self._block])
        return continues and any(following.cells[at] for at in self._data)

    def _is_sum(self, last: Row) -> bool:
        """Whether each of the row's numbers is the sum of those above it."""
        for at in (at for at, cell in enumerate(last.cells) if cell):
            readings = [read_number(row.cells[at]) for row in self._rows if at < len(row.cells)]
            values = [float(r.by_point or r.by_comma or 0) for r in readings if r]
            if len(values) < 3 or not math.isclose(2 * values[-1], sum(values), rel_tol=1e-3):
                return last.number > self._body_end
        return True

    def _is_summary_label(self, label: str) -> bool:
        """Total, System MTBF and Subtotal Power are; Total station and Rate gyro are parts."""
        words = _words(label)
        others = [word for word in words if not _TOTALS.fullmatch(word)]
        plain = all(_FIGURES.fullmatch(word) or _QUALIFIERS.fullmatch(word) for word in others)
        if len(others) < len(words):
            subject = "_".join(word for word in others if word not in ("for", "of", "по"))
            return plain or subject in self._blocks or words[0] in ("subtotal", "итого")
        figure = _FIGURES.fullmatch(words[-1]) or words[0] in ("mtbf", "mttf", "наработка")
        return plain and len(words) > 1 and bool(figure)


def _footnotes(rows: Sequence[Row], counted: Sequence[int]) -> int:
    """Where the footnotes start: the last rows, if they have no data and follow an empty row."""
    start = len(rows)
    for at in range(len(rows) - 1, 0, -1):
        cells, first = [rows[at].cells[position] for position in counted], rows[at].filled[0]
        sentence = ":" in first or first.startswith("*")
        if any(map(_is_number, cells)) or (any(cells) and not sentence):
            break
        if rows[at].number > rows[at - 1].number + 1:
            start = at
    return start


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
