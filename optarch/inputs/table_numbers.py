"""The numbers in a table's cells, in the one style of the whole file."""

import re
from collections.abc import Sequence
from itertools import chain

from optarch.inputs.errors import InputError
from optarch.inputs.quantities import parse_number
from optarch.inputs.spreadsheets.numbers import NumberStyle, not_a_number, read_number
from optarch.inputs.tables import Column, InputTable, Row

_REVISION = re.compile(r"[1-9][0-9]?\.[0-9]{1,2}\.?")


class TableNumbers:
    """Reads the number cells of a table. Errors name the row and the column.

    The style is the one that `columns` show. Where they show none, a cell of `hints` may settle it.
    """

    def __init__(
        self, table: InputTable, columns: Sequence[Column], hints: Sequence[Column] = ()
    ) -> None:
        self._table = table
        self._percent = {column.position for column in table.columns if column.in_percent}
        cells = (
            (row.cells[column.position], column.position in self._percent, row.number)
            for row in table.rows
            for column in columns
        )
        # A revision such as 1.2 has a point in every locale.
        hinted = (
            (cell, False, row.number)
            for row in table.rows
            for column in hints
            if not _REVISION.fullmatch(cell := row.cells[column.position])
        )
        # Where a comma marks decimals, spreadsheets do not divide cells with it.
        self._style = NumberStyle(
            chain(cells, hinted), point_by_default=table.delimiter in (",", "")
        )

    def quantity(self, row: Row, column: Column) -> tuple[str, str]:
        """A cell's digits in plain style, and the unit or currency that the cell itself has."""
        cell = row.cells[column.position]
        reading = read_number(cell, column.position in self._percent)
        if reading is None:
            raise not_a_number(cell, self._table.place_of(row, column))
        try:
            return self._style.digits(cell, reading), reading.unit
        except InputError as error:
            raise error.placed(self._table.place_of(row, column)) from None

    def number(self, row: Row, column: Column) -> float:
        """A cell that is a number and nothing else."""
        digits, unit = self.quantity(row, column)
        if unit:
            raise not_a_number(row.cells[column.position], self._table.place_of(row, column))
        try:
            return parse_number(digits)
        except InputError as error:
            raise error.placed(self._table.place_of(row, column)) from None
