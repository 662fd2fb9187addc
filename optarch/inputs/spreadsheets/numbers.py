"""Numbers as spreadsheets write them: 1,250.5, 1.250,5, 1 250,5, $420, 99,9 %, 480 min."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from optarch.inputs.errors import InputError, Place
from optarch.inputs.located import quoted
from optarch.inputs.spreadsheets.cells import DateCell, FormulaCell, NumberCell, plain_form
from optarch.inputs.spreadsheets.superscripts import in_e_notation

_SIGNS = "$€£¥₽₹₴₩"
_CODES = "usd eur gbp rub rur chf jpy cny inr cad aud sek nok dkk pln czk uah brl руб р kr zł"
_CURRENCY = re.compile(rf"(?:us|[acnrs]|hk|nz)?[{_SIGNS}]|(?:{_CODES.replace(' ', '|')})\.?", re.I)
_CELL = re.compile(
    rf"(?P<sign>[-+]?)(?:(?P<currency>{_CURRENCY.pattern}) ?)?"
    r"(?P<late_sign>-?)(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '’][0-9]{3}(?![0-9]))*+)"
    r"(?P<exponent>e[-+]?[0-9]{1,4})? ?(?P<unit>.*)",
    re.IGNORECASE,
)
_LONGEST = 400


def _style(mark: str, separator: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}([{separator} '’])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    lakhs = rf"[1-9][0-9]?(?:[{separator}][0-9]{{2}})+[{separator}][0-9]{{3}}"
    return re.compile(rf"(?:{thousands}|{lakhs}|[0-9]*)(?:[{mark}][0-9]*)?")


_STYLES = {".": _style(".", ","), ",": _style(",", ".")}


class Reading(NamedTuple):
    """A number cell's digits if the decimal mark is a point, and if it is a comma; and its unit."""

    by_point: str | None
    by_comma: str | None
    unit: str


@lru_cache(maxsize=4096, typed=True)
def read_number(cell: str, percent: bool = False) -> Reading | None:
    """What a cell can mean as a number, or None if it is none."""
    if len(cell) > _LONGEST or isinstance(cell, DateCell | FormulaCell):
        return None
    if cell.isascii() and cell.isdigit():
        return Reading(str(cell), str(cell), "")
    found = _CELL.fullmatch(in_e_notation(plain_form(cell)))
    if not found or (found["currency"] and found["unit"]) or (found["sign"] and found["late_sign"]):
        return None
    unit, sign = found["currency"] or found["unit"], found["sign"] or found["late_sign"]
    # Nobody groups thousands in a mantissa or in a percentage.
    ungrouped = bool(found["exponent"]) or percent or unit.startswith("%")
    point, comma = (
        digits and f"{sign}{digits}{found['exponent'] or ''}"
        for digits in (_digits(found["digits"], mark, ungrouped) for mark in ".,")
    )
    if isinstance(cell, NumberCell):
        comma = point
    return Reading(point, comma, unit) if point or comma else None


def _digits(written: str, mark: str, ungrouped: bool) -> str | None:
    found = _STYLES[mark].fullmatch(written)
    if not found or (ungrouped and found[1]):
        return None
    return re.sub(f"[^0-9{mark}]", "", written).replace(",", ".")


class NumberStyle:
    """The decimal mark of a whole file, which any cell that reads in one way only settles.

    With no such cell, 1,250 is refused. So is 1.250, unless `point_by_default`.
    """

    def __init__(self, cells: Iterable[tuple[str, bool, int]], point_by_default: bool) -> None:
        """`cells` gives each cell, whether its column is in percent, and its row."""
        self._point_by_default = point_by_default
        self._mark, self._example = "", ""
        for cell, percent, row in cells:
            if "." not in cell and "," not in cell:
                continue
            reading = read_number(cell, percent)
            if not reading or reading.unit[:1].isdigit():  # The comma of 1, 3 divides a list.
                continue
            if not (reading.by_point and reading.by_comma):
                self._mark = "." if reading.by_point else ","
                self._example = f"{quoted(cell)} on line {row}"
                break

    def digits(self, cell: str, reading: Reading) -> str:
        """The cell's number, with a decimal point and no separators."""
        point, comma, _ = reading
        if point and point == comma:
            return point
        if self._mark:
            if digits := point if self._mark == "." else comma:
                return digits
            cause = f"{quoted(cell)} is in another number style than {self._example}"
            raise InputError(cause, "Use one decimal mark in the whole file.")
        if point and (not comma or (self._point_by_default and "," not in cell)):
            return point
        if comma and not point:
            return comma
        whole, decimal = sorted([point or "", comma or ""], key=len)
        raise InputError(
            f"{quoted(cell)} is ambiguous: its separator may mark thousands or decimals,"
            " and no other cell settles it",
            f"Write {whole}, or {decimal}0 with the file's decimal mark.",
        )


def is_currency(unit: str) -> bool:
    return bool(_CURRENCY.fullmatch(unit))


def not_a_number(cell: str, place: Place) -> InputError:
    if isinstance(cell, FormulaCell):
        cause = f"the formula {quoted(cell)} has no saved value"
        return InputError(cause, "Open the workbook in a spreadsheet and save it again.", place)
    if isinstance(cell, DateCell):
        cause = f"the date {quoted(cell)} is not a number"
        return InputError(cause, "Format the cell as text, and type it again.", place)
    cause = f"{quoted(cell)} is not a number" if cell else "the cell is empty"
    return InputError(cause, "Write a number there, or remove the row.", place)
