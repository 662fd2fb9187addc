"""From a table's rows to the mappings that a problem file would hold."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from decimal import Decimal
from functools import partial

from optarch.inputs.column_keys import FAILURE_KEYS, TEXT_KEYS
from optarch.inputs.errors import InputError, InputErrors, Place, raise_all, warn
from optarch.inputs.located import LocatedDict, quoted
from optarch.inputs.quantities import parse_number
from optarch.inputs.spreadsheets.headers import is_unit
from optarch.inputs.spreadsheets.numbers import is_currency, not_a_number, read_number
from optarch.inputs.tables import Column, Row, Table, listed
from optarch.inputs.tree import resolve
from optarch.inputs.units import rate_unit, time_unit

_COUNT_KEYS = ("count", "min_count", "max_count", "total_count")
_SHARE_KEYS = (*FAILURE_KEYS[:3], "bus_share", "common_cause", "dormancy")
_TIME_KEYS, _RATE_KEYS = ("mtbf", "mttr"), ("failure_rate", "repair_rate", "rate")
_IMPLIED_UNITS = {"fit": "FIT", "fits": "FIT", "fit_rate": "FIT", "fpmh": "FPMH"}
_SCALED = re.compile(
    r"[x×*]? ?(?:(?:10\^|1?e)(?P<power>[-+]?[0-9]{1,2})|10(?P<minus>-[0-9]{1,2})"
    r"|(?P<thousand>1[, ]?000|thousands?(?: of)?|k|тыс\.?)|(?P<million>millions?(?: of)?))"
    r" ?(?P<unit>.*)",
    re.IGNORECASE,
)
_TRUTH = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)
_MOST_FAULTS = 1000

_Convert = Callable[[Row, Column], object]


class Records:
    """Reads each row as a mapping from keys to values, with the header's units folded in."""

    def __init__(
        self, table: Table, columns: Mapping[str, Column], resources: Collection[str] = ()
    ) -> None:
        self._table, self._columns, self._resources = table, columns, resources
        _refuse_unit_columns(table)
        self._labels = {key: column.label for key, column in columns.items()}
        self._counted = [column for key, column in columns.items() if key not in TEXT_KEYS]
        others = [column for column in table.columns if column not in columns.values()]
        self._numbers = table.numbers(self._counted, hints=others)
        self._units: dict[int, tuple[str, int | None]] = {}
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
                yield record
        raise_all(errors)

    def _converter(self, key: str, column: Column) -> _Convert:
        if key in TEXT_KEYS:
            return self._table.text
        if key in _TIME_KEYS or key in _RATE_KEYS:
            return partial(self._measured, *self._header_unit(key, column))
        if key in _SHARE_KEYS:
            if column.unit not in ("", "-", "0-1", "0..1", "fraction") and not column.in_percent:
                raise self._wrong_unit(column, "a probability", "Leave it out, or write (%).")
            return partial(self._measured, 0, "%" if column.in_percent else "")
        if key in _COUNT_KEYS:
            return self._count
        special = {"mix": self._truth, "need": self._need, "capacity": self._capacity}
        return special.get(key, self._amount)

    def _header_unit(self, key: str, column: Column) -> tuple[int, str]:
        """The power of ten and the unit that a header such as MTBF (1000 h) gives its cells."""
        unit = column.unit or _IMPLIED_UNITS.get(column.name, "")
        fits = time_unit if key in _TIME_KEYS else rate_unit
        if key in _TIME_KEYS:
            unit = unit.removeprefix("/").strip()  # quantity/unit, as on a physicist's axis
        if fits(unit) or (not unit and column.name not in ("failures", "repairs")):
            return 0, unit
        # A bare (10^6) could multiply or divide, so a scale needs its unit beside it.
        if (scaled := _SCALED.fullmatch(unit.replace("−", "-"))) and fits(scaled["unit"]):
            power = scaled["power"] or scaled["minus"] or (3 if scaled["thousand"] else 6)
            return int(power), scaled["unit"]
        if key in _TIME_KEYS:
            raise self._wrong_unit(column, "time", "Use ms, s, min, h, d or year, as in MTBF (h).")
        raise self._wrong_unit(column, "rate", "Use /h, /year, FIT or FPMH, as in Rate (FIT).")

    def _wrong_unit(self, column: Column, what: str, cure: str) -> InputError:
        place = self._table.place._replace(column=column.label)
        return InputError(f"{quoted(column.unit or column.name)} is no unit of {what}", cure, place)

    def _measured(self, power: int, unit: str, row: Row, column: Column) -> object:
        digits, own = self._numbers.quantity(row, column)
        if own:
            return f"{digits} {own}"
        if power:
            digits = str(Decimal(digits).scaleb(power))
        return f"{digits} {unit}" if unit else resolve(digits)

    def _count(self, row: Row, column: Column) -> object:
        reading = read_number(cell := row.cells[column.position])
        if re.fullmatch(r"[0-9]+ ?(?:\.\.+|[-–…]|to) ?[0-9]+", cell):
            return str(cell)
        if reading and reading.unit.lower() in ("pcs", "x", "шт"):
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
        cell = row.cells[column.position]
        return cell.lower() if cell.lower() in self._resources else self._capacity(row, column)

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


def _refuse_unit_columns(table: Table) -> None:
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
