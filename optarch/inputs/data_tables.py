"""A list, an array or a data frame as a table, so that it is read by the rules of a file."""

import math
from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from numbers import Real
from typing import Any

import numpy as np

from optarch.inputs.errors import InputError
from optarch.inputs.spreadsheets.cells import DateCell, NumberCell, Row, Sheet, clean
from optarch.inputs.tables import InputTable

NAME = "the data"
_CURE = "Pass a path, a list, an array, a dict of columns or a data frame."


def table_of(data: object, known: Callable[[str], bool]) -> InputTable:
    """The table of some data. Its lines are counted from 1, with the header if there is one."""
    header, records = _header_and_records(data)
    lines = [header, *records] if any(header) else records
    cells = (tuple(map(_cell, line)) for line in lines)
    rows = (Row(number, line) for number, line in enumerate(cells, 1) if any(line))
    table = InputTable(Sheet(NAME, rows), known, free_text=True)
    if not table.columns:
        raise InputError("the data is empty", "Give a value for each failure or period.")
    return table


def _header_and_records(data: Any) -> tuple[list[str], list[Any]]:
    if hasattr(data, "to_frame") and hasattr(data, "index"):  # a pandas Series
        dated = _is_labelled(data.index)
        data = data.to_frame(data.name if data.name is not None else "count" if dated else "")
    if hasattr(data, "itertuples"):
        if _is_labelled(data.index):
            data = data.reset_index(names=[name or "period" for name in data.index.names])
        header = [name if isinstance(name, str) else "" for name in data.columns]
        return header, list(data.itertuples(index=False))
    if isinstance(data, np.ndarray) and data.dtype.names:
        data = {name: data[name] for name in data.dtype.names}
    try:
        if isinstance(data, Mapping):
            return list(map(str, data)), list(zip(*data.values(), strict=True))
        items = list(data)
    except TypeError:
        raise InputError(f"cannot read a log from this {type(data).__name__}", _CURE) from None
    except ValueError:
        raise InputError(
            "the columns differ in length", "Give each a value for every row."
        ) from None
    if items and all(isinstance(item, Mapping) for item in items):
        names = list(dict.fromkeys(name for item in items for name in item))
        return list(map(str, names)), [[item.get(name) for name in names] for item in items]
    return [], [item if _is_row(item) else [item] for item in items]


def _is_labelled(index: Any) -> bool:
    """Whether a data frame's index says when its rows are."""
    return any(index.names) or type(index).__name__ in ("DatetimeIndex", "PeriodIndex")


def _is_row(item: object) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)


def _cell(value: Any) -> str:
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    if value is None or type(value).__name__ in ("NaTType", "NAType"):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, timedelta):
        return NumberCell(f"{value / timedelta(hours=1)!r} h")
    if isinstance(value, Real):
        return "" if math.isnan(value) else NumberCell(str(value).removesuffix(".0"))
    if isinstance(value, date):
        return DateCell(value.isoformat().removesuffix("T00:00:00"))
    # A pandas week is written as its first and last days.
    return clean(str(value).partition("/")[0] if type(value).__name__ == "Period" else str(value))
