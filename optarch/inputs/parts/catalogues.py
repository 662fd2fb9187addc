"""Tables that a problem file names: lists of units, and a chain's transitions."""

from collections.abc import Collection, Sequence
from pathlib import Path

from optarch.inputs.errors import InputError
from optarch.inputs.limits import MOST_STATES
from optarch.inputs.located import LocatedList
from optarch.inputs.non_data_rows import drop_non_data_rows
from optarch.inputs.parts.column_keys import FAILURE_KEYS, Vocabulary, missing_column
from optarch.inputs.parts.marked_keys import column_keys_of, warn_of_unmarked
from optarch.inputs.parts.problem_table import read_problem_table
from optarch.inputs.parts.records import Records, join_counts, warn_of_gaps
from optarch.inputs.tables import Column, InputTable, read_table

__all__ = ["read_problem_table", "read_transitions", "read_units"]

_TRANSITION = ("from", "to", "rate")


def read_units(path: Path, keys: Collection[str], resources: Sequence[str]) -> LocatedList:
    """A mapping for each row, with those of `keys` and `resources` that its cells give."""
    bounds = ("min_count", "max_count") if "count" in keys else ()
    vocabulary = Vocabulary([*column_keys_of(keys), *bounds], resources)
    table = read_table(path, vocabulary.knows, vocabulary.is_failure_data)
    columns = vocabulary.assign(table)
    if columns.keys().isdisjoint(FAILURE_KEYS):
        raise missing_column(table, "failure data", FAILURE_KEYS[:5])
    if "name" not in columns:
        raise missing_column(table, "the names", ["name"])
    drop_non_data_rows(table, columns)
    records = Records(table, columns, resources)
    units = LocatedList(records, table.place)
    if not units:
        raise table.without_rows()
    for unit in units:
        join_counts(unit)
        if "failure_log" in unit:  # relative to the table that names it
            unit["failure_log"] = str((path.parent / unit["failure_log"]).absolute())
    table.note(records.roles())
    table.warn_unused(columns.values())
    warn_of_unmarked(table, columns, resources, column_keys_of(keys))
    warn_of_gaps(units, [name for name in resources if name in columns])
    return units


def read_transitions(path: Path) -> LocatedList:
    """Rows of from, to and rate. The names of states are text."""
    vocabulary = Vocabulary(_TRANSITION)
    table = read_table(path, vocabulary.knows)
    columns = vocabulary.assign(table)
    if len(table.columns) == len(_TRANSITION) and not any(c.header for c in table.columns):
        columns = dict(zip(_TRANSITION, table.columns, strict=True))
    for key in _TRANSITION:
        if key not in columns:
            raise missing_column(table, f"each transition's {key!r}", [key])
    _check_states(table, columns["from"], columns["to"])
    drop_non_data_rows(table, columns)
    labels = {at: columns[key].label for at, key in enumerate(_TRANSITION)}
    transitions = LocatedList((), table.place)
    records = Records(table, columns)
    for record in records:
        if empty := [key for key in _TRANSITION if key not in record]:
            cure = "Give every row a from, a to and a rate."
            raise InputError("the cell is empty", cure, record.place_of(empty[0]))
        row = LocatedList([record[key] for key in _TRANSITION], record.place)
        row.columns = labels
        transitions.append(row)
    if not transitions:
        raise table.without_rows()
    table.note(records.roles())
    table.warn_unused(columns.values())
    return transitions


def _check_states(table: InputTable, source: Column, target: Column) -> None:
    states: set[str] = set()
    for row in table.scan():
        if row.cells[target.position]:
            states.update((row.cells[source.position], row.cells[target.position]))
        if len(states) > MOST_STATES:
            cause = f"the chain is over the limit of {MOST_STATES:,} states"
            raise InputError(cause, "Lump states that behave alike.", table.place_of(row))
