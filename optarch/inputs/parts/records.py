"""From a table's rows to the mappings that a problem file would hold."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial

from optarch.inputs.errors import InputError, InputErrors, Place, raise_all, warn
from optarch.inputs.located import LocatedDict, quoted
from optarch.inputs.parts.column_keys import FAILURE_KEYS, TEXT_KEYS
from optarch.inputs.parts.header_units import (
    HeaderUnit,
    is_annual,
    plain_rate,
    rate_header,
    time_header,
    wrong_unit,
)
from optarch.inputs.parts.marked_keys import MARKED_KEYS, nest_lifetimes
from optarch.inputs.quantities import parse_number
from optarch.inputs.spreadsheets.cells import is_formula
from optarch.inputs.spreadsheets.headers import is_unit
from optarch.inputs.spreadsheets.numbers import is_currency, not_a_number, read_number
from optarch.inputs.table_numbers import TableNumbers
from optarch.inputs.tables import Column, InputTable, Row, listed
from optarch.inputs.tree import resolve
from optarch.inputs.units import rate_unit, time_unit

_COUNT_KEYS = ("count", "min_count", "max_count", "total_count")
_SHARE_KEYS = (
    *FAILURE_KEYS[:3],
    "bus_share",
    "common_cause",
    "dormancy",
    "coverage",
    "switch",
    "diagnosed",
)
_TIME_KEYS = (
    *("mtbf", "mttr", "age", "failover", "recovery", "proof_test"),
    *("weibull_scale", "gamma_scale", "lognormal_median"),
)
_RATE_KEYS = ("failure_rate", "repair_rate", "rate")
_RANGE = re.compile(r"[0-9]+ ?(?:\.\.+|[-–…]|to) ?[0-9]+")
_LIST = re.compile(r"[\[{(]?([0-9]{1,9}(?: ?(?:[,;|]|,? or) ?[0-9]{1,9})*)[\]})]?")
_ARITHMETIC = re.compile(r"=(?:[-+*/^(). 0-9]|(?<=[0-9.])[eE])+")
_LARGEST_BARE_AFR = 0.2
_TRUTH = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)
_NEEDS = {"all": "all", "все": "all", "majority": "majority", "большинство": "majority"}
_MOST_FAULTS = 1000

_Convert = Callable[[Row, Column], object]


class Records:
    """Reads each row as a mapping from keys to values, with the header's units folded in."""

    def __init__(
        self, table: InputTable, columns: Mapping[str, Column], resources: Collection[str] = ()
    ) -> None:
        self._table, self._columns, self._resources = table, columns, resources
        _refuse_unit_columns(table)
        self._labels = {key: column.label for key, column in columns.items()}
        self._counted = [column for key, column in columns.items() if key not in TEXT_KEYS]
        others = [column for column in table.columns if column not in columns.values()]
        self._numbers = TableNumbers(table, self._counted, hints=others)
        self._units: dict[int, tuple[str, int | None]] = {}
        self._headers: dict[str, HeaderUnit] = {}
        table.part_columns = [columns[key] for key in ("name", "block") if key in columns]
        self._readers = [(key, c, self._converter(key, c)) for key, c in columns.items()]

    def __iter__(self) -> Iterator[LocatedDict]:
        """A mapping a row, without its empty cells. The cells' faults are raised at the end."""
        errors: list[InputError] = []
        for row in self._table.rows:
            record = LocatedDict((), self._table.place_of(row))
            record.columns = self._labels
            for key, column, convert in self._readers:
                try:
                    if row.cells[column.position]:
                        record[key] = convert(row, column)
                except InputError as error:
                    errors.append(error.placed(self._table.place_of(row, column)))
            if len(errors) >= _MOST_FAULTS:
                raise InputErrors(errors)
            if not errors:
                nest_lifetimes(record, self._resources)
                yield record
        raise_all(errors)

    def roles(self) -> list[tuple[Column, str]]:
        """What each column is read as, with the unit of a bare number in it."""
        roles = []
        for key, column in self._columns.items():
            role = f"the resource {key}" if key in self._resources else key
            power, unit = self._headers.get(key, (0, ""))
            cells = (read_number(row.cells[column.position]) for row in self._table.rows)
            if key in self._headers and any(cell and cell.unit in ("", "%") for cell in cells):
                unit = unit or ("h" if key in _TIME_KEYS else "/h" if key in _RATE_KEYS else "")
                role += f" in {f'1e{power} ' if power else ''}{unit}" if unit else ""
            roles.append((column, role))
        return roles

    def _converter(self, key: str, column: Column) -> _Convert:
        if key in TEXT_KEYS:
            return self._table.text
        return partial(self._formula_or, self._number_converter(key, column), key)

    def _number_converter(self, key: str, column: Column) -> _Convert:
        place = self._table.place._replace(column=column.label)
        if key in self._resources and key in MARKED_KEYS:
            return self._amount
        if key in _TIME_KEYS:
            self._headers[key] = time_header(column, place)
        elif key in _RATE_KEYS:
            self._headers[key] = rate_header(column, place)
            self._check_bare_afr(column, place)
        elif key in _SHARE_KEYS:
            if column.unit not in ("", "-", "0-1", "0..1", "fraction") and not column.in_percent:
                raise wrong_unit(column, "a probability", "Leave it out, or write (%).", place)
            self._headers[key] = HeaderUnit(0, "%" if column.in_percent else "")
        if key in self._headers:
            return partial(self._measured, key)
        if key in _COUNT_KEYS:
            return self._count
        special = {"mix": self._truth, "need": self._need, "capacity": self._capacity}
        return special.get(key, self._amount)

    def _check_bare_afr(self, column: Column, place: Place) -> None:
        """An AFR is mostly given in per cent, and not always with the sign."""
        if not is_annual(column) or column.unit.lower() not in ("", "afr"):
            return
        bare = [
            float(self._numbers.quantity(row, column)[0])
            for row in self._table.rows
            if (reading := read_number(row.cells[column.position])) and not reading.unit
        ]
        cure = "Head the column AFR (%), or AFR (1/year)."
        if bare and max(bare) >= _LARGEST_BARE_AFR:
            cause = f"an AFR of {max(bare):g} may be in per cent, or failures a year"
            raise InputError(cause, cure, place)
        if bare:
            warn(f"an AFR of {max(bare):g} is read as {100 * max(bare):g}% a year. {cure}", place)

    def _formula_or(self, convert: _Convert, key: str, row: Row, column: Column) -> object:
        """A formula is left as text for the loader."""
        cell = row.cells[column.position]
        if not is_formula(cell):
            return convert(row, column)
        header = self._headers.get(
            key, HeaderUnit(0, "%" * (key == "capacity" and column.in_percent))
        )
        if header.factor == 1:
            return str(cell)
        if _ARITHMETIC.fullmatch(cell):
            return f"= ({cell[1:].strip()}) * {header.factor!r}"
        message = "the header's unit does not apply to a formula, whose bare result is in hours, "
        warn(f"{message}per hour or a fraction", self._table.place._replace(column=column.label))
        return str(cell)

    def _measured(self, key: str, row: Row, column: Column) -> object:
        digits, own = self._numbers.quantity(row, column)
        if own and key in _RATE_KEYS:
            own = plain_rate(own, self._table.place_of(row, column))
        return self._headers[key].value(digits, own)

    def _count(self, row: Row, column: Column) -> object:
        reading = read_number(cell := row.cells[column.position])
        if _RANGE.fullmatch(cell):
            return str(cell)
        if (found := _LIST.fullmatch(cell)) and (not reading or reading.unit):
            return [int(number) for number in re.findall("[0-9]+", found[1])]
        if reading and reading.unit.lower().rstrip(".") in ("pcs", "pc", "ea", "x", "шт"):
            return resolve(self._numbers.quantity(row, column)[0])
        return self._plain(row, column)

    def _plain(self, row: Row, column: Column) -> object:
        number = self._numbers.number(row, column)
        return int(number) if number.is_integer() else number

    def _truth(self, row: Row, column: Column) -> bool:
        cell = self._table.text(row, column)
        if cell.lower() not in _TRUTH:
            raise InputError(f"{quoted(cell)} is neither true nor false", "Write true or false.")
        return _TRUTH[cell.lower()]

    def _need(self, row: Row, column: Column) -> object:
        word = row.cells[column.position].lower()
        return word if word in self._resources else _NEEDS.get(word) or self._capacity(row, column)

    def _capacity(self, row: Row, column: Column) -> object:
        """Two pumps of 50% meet a need of 1."""
        amount = self._amount(row, column)
        if column.in_percent or row.cells[column.position].endswith("%"):
            return parse_number(amount) / 100
        return amount

    def _amount(self, row: Row, column: Column) -> object:
        digits, unit = self._numbers.quantity(row, column)
        if unit:
            self._check_unit(unit, row, column)
        return resolve(digits)

    def _check_unit(self, unit: str, row: Row, column: Column) -> None:
        """Amounts are added up as they stand, so a column may have one unit only."""
        if not is_unit(unit) and unit.lower() != column.unit.lower():
            raise not_a_number(row.cells[column.position], self._table.place_of(row, column))
        # A header's USD and a cell's $ are one unit, so money is compared between cells only.
        headed = is_unit(column.unit) and not column.in_percent and not is_currency(column.unit)
        earliest = (column.unit, self._table.place.line) if headed else (unit, row.number)
        first, line = self._units.setdefault(column.position, earliest)
        if unit.lower().rstrip(".") != first.lower().rstrip("."):
            cause = f"the unit is {quoted(unit)} here, but {quoted(first)} on line {line}"
            raise InputError(cause, "Give the whole column in one unit.")


def _refuse_unit_columns(table: InputTable) -> None:
    """Left unused, a column of units would turn days or FIT into hours."""
    for column in table.columns:
        if re.search(r"(?:^|_)(?:units?|uom)$", column.name):
            for row in table.rows:
                cell = row.cells[column.position]
                if (time_unit(cell) or rate_unit(cell) or 1) != 1:
                    cause = f"the unit {quoted(cell)} stands in a column of its own"
                    cure = "Put it in the number's cell or header, as in 30 d or MTBF (d)."
                    raise InputError(cause, cure, table.place_of(row, column))


def join_counts(record: LocatedDict) -> None:
    """Turn the columns min_count and max_count into a count."""
    if "min_count" not in record and "max_count" not in record:
        return
    if "count" in record or "max_count" not in record:
        cause = "a count and its least or most are both given"
        cause = cause if "count" in record else "the least count has no most beside it"
        raise InputError(cause, "Give a count such as 1..8, or a min and a max.", record.place)
    record["count"] = f"{record.pop('min_count', 0)}..{record.pop('max_count')}"


def warn_of_gaps(units: list[LocatedDict], resources: Collection[str]) -> None:
    """An empty cell counts as 0, which makes a part with no price look like a bargain."""
    for name in resources:
        if places := [unit.place for unit in units if name not in unit and unit.place]:
            lines = listed([place.line for place in places])
            warn(f"an empty {name} counts as 0, on line {lines}", Place(places[0].file))
