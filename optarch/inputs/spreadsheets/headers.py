"""Column names and their units, and the row that holds them."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from optarch.inputs.spreadsheets.cells import DateCell, Row, column_letters, plain_form
from optarch.inputs.spreadsheets.numbers import is_currency, read_number
from optarch.inputs.spreadsheets.superscripts import lowered
from optarch.inputs.units import rate_unit, time_unit

HEAD_ROWS = 200  # how far down the header is looked for

_MEASURES = "kg g t lb lbs w kw mw va kva v u mm cm m m2 m3 m² m³ l mb gb tb pcs кг вт шт"
_PERCENT = ("%", "percent", "pct")
_UNITS = {*_MEASURES.split(), *_PERCENT}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT_START = re.compile(
    r"[ _]+(?:in[ _]+)?|, *|(?=[/%$€£₽])"
    r"|(?<=[A-Z]{2})(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[A-Z])"  # MTBFHours, CostUSD
)
_SCALE = re.compile(r"000|10\^|10-|1e|thousand|million", re.IGNORECASE)
_LOOSE_RATE = re.compile(
    r"(?:%|percent) ?(?:p\.? ?a\.?|per annum|per year|/a|в год)|[x×]? ?10\^.+|per 1[0, ]+\w+", re.I
)
_COMMENT = re.compile(r"#(?![0-9]|N/A$|[A-Z/0]+[!?]$)|//")
_DATED = re.compile(r"[0-9][-/.:]\w+[-/.:]?[0-9]")
_LONGEST = 120
_ROWS_PAST_HEADER = 30


class Column(NamedTuple):
    """`MTBF_hours` has the name `mtbf`, the unit `hours` and the full name `mtbf_hours`."""

    position: int
    header: str
    name: str
    unit: str
    full_name: str

    @property
    def label(self) -> str:
        """What a message calls the column."""
        return self.header[:_LONGEST] or column_letters(self.position)

    @property
    def in_percent(self) -> bool:
        return self.unit.casefold() in _PERCENT


def is_unit(text: str) -> bool:
    return text.lower() in _UNITS or is_currency(text) or bool(time_unit(text) or rate_unit(text))


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a date, which a header is not."""
    reading = read_number(cell)
    return isinstance(cell, DateCell) or bool(reading and not reading.unit[:1].isalpha())


def is_comment(row: Row) -> bool:
    """Whether a row starts with # or //. A name such as #2 and an error such as #REF! do not."""
    return bool(_COMMENT.match(row.cells[0] or row.filled[0]))


def snake_case(text: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", text.lower()))


def parse_header(position: int, header: str) -> Column:
    header = plain_form(header)
    plain = lowered(header).rstrip(":* ")
    name, unit = _split_unit(plain) if len(header) <= _LONGEST else (header, "")
    return Column(position, header, snake_case(name), unit, snake_case(plain))


def _split_unit(header: str) -> tuple[str, str]:
    bracketed = [text.strip().removeprefix("in ") for text in _BRACKETED.findall(header)]
    name = _BRACKETED.sub(" ", header).strip()
    unit = next(filter(is_unit, bracketed), bracketed[0] if bracketed else "")
    for start in _UNIT_START.finditer(name, 1):
        if is_unit(name[start.end() :]) or _LOOSE_RATE.fullmatch(name, start.end()):
            name, unit = name[: start.start()], name[start.end() :]
            break
    # In MTBF (h) (x1000), the scale belongs to the unit.
    scales = [text for text in bracketed if text != unit and _SCALE.search(text)]
    return name, " ".join([*scales, unit])


def find_header(
    head: Sequence[Row], known: Callable[[str], bool], free_text: bool = False
) -> tuple[int, int]:
    """The index of the header among a table's first rows, and how many known names it has.

    With no known name, a row of text just above the first values is the header, if it is as wide.
    With none, the index is that of the first row of values and the number is -1.
    With `free_text` a row of data may hold known names, as a tracker's `Bug` and `Crash` are.
    """
    best, rank = 0, (0, False, False, 0)
    widest = 0
    for index, row in enumerate(head):
        if rank[0] > 1 and index > best + _ROWS_PAST_HEADER:
            break
        cells = row.filled[:HEAD_ROWS]
        if free_text and not any(is_value(cell) or _DATED.search(cell) for cell in cells):
            widest = max(widest, len(cells))
        elif len(cells) <= widest:
            continue
        names = {parse_header(0, cell).name for cell in cells if not is_value(cell)}
        count = sum(map(known, names))
        mine = (count, not any(map(is_value, cells)), not is_comment(row), len(cells))
        if count and mine > rank:
            best, rank = index, mine
    if rank[0]:
        return best, rank[0]
    rows = [index for index, row in enumerate(head) if not is_comment(row)]
    values = next((index for index in rows if any(map(is_value, head[index].cells))), None)
    if values is None:
        return (rows[0], 0) if rows else (0, -1)
    above = max((index for index in rows if index < values), default=None)
    if above is not None and len(head[above].filled) >= len(head[values].filled):
        return above, 0
    return values, -1


def units_below(header: Row, row: Row) -> list[str] | None:
    """The units in the row under the header, if that is what it holds."""
    units = [
        "" if cell == above else lowered(cell).strip("()[] ")
        for above, cell in zip(header.cells, row.cells, strict=False)
    ]
    known = [unit for unit in units if unit and is_unit(unit)]
    if not known or any(read_number(unit) for unit in units if unit not in known):
        return None
    if len(units) > 1 and all(units) and any(map(read_number, units)):
        return None  # U,D,1/h is a transition
    # A row of data may be all text, but it does not consist of units.
    return units if 2 * len(known) >= sum(bool(unit.strip("-–—")) for unit in units) else None
