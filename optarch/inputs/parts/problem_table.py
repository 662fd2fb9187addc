"""A table with a `block` column, as a whole problem of pools."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from pathlib import Path

from optarch.inputs.errors import InputError, Place, warn
from optarch.inputs.limits import MOST_BLOCKS, too_many_blocks
from optarch.inputs.located import LocatedDict, LocatedList, quoted
from optarch.inputs.non_data_rows import drop_non_data_rows
from optarch.inputs.parts.column_keys import FAILURE_KEYS, Vocabulary, missing_column, near_key
from optarch.inputs.parts.marked_keys import MARKED_KEYS, MARKED_POOL_KEYS, warn_of_unmarked
from optarch.inputs.parts.pool_counts import settle_needs, warn_of_free_parts
from optarch.inputs.parts.records import Records, join_counts, warn_of_gaps
from optarch.inputs.spreadsheets.cells import plain_form
from optarch.inputs.spreadsheets.headers import is_unit
from optarch.inputs.spreadsheets.numbers import read_number
from optarch.inputs.spreadsheets.superscripts import lowered
from optarch.inputs.tables import Column, InputTable, read_table

_PART_KEYS = (*FAILURE_KEYS, "mttr", "repair_rate", "error_factor", "capacity", "count")
_POOL_KEYS = ("need", "mix", "common_cause", "crews", "dormancy", "total_count")
_ALL_KEYS = ("block", "name", *_PART_KEYS, "min_count", "max_count", *_POOL_KEYS, *MARKED_KEYS)
_KEYS = tuple(key for key in _ALL_KEYS if key not in MARKED_KEYS)
_MEASURES = ("reliability", "unreliability", "availability", "unavailability", "efficiency")
# Numbers that label a row or describe the mission, and do not add up over units.
_NO_RESOURCE = re.compile(
    r"(.*_)?(no|nr|id|number|code)|unnamed.*|(note|comment|remark)s?"
    r"|n|num|index|row|line|pos|position|item|sku|year|rev|revision|mission_time|kind"
)


def read_problem_table(
    path: Path, named: Collection[str], need: str | int | None = None
) -> LocatedDict:
    """The `resources` and `blocks` of a problem.

    `named` are the metrics that must be numbers, and `need` is that of a block that gives none.
    """
    wanted = dict.fromkeys(["cost", *(n for n in sorted(named) if n not in (*_KEYS, *_MEASURES))])
    vocabulary = Vocabulary(_ALL_KEYS, wanted)
    table = read_table(path, vocabulary.knows, vocabulary.is_failure_data)
    columns = vocabulary.assign(table)
    if "block" not in columns:
        raise missing_column(table, "the block of each part", ["block", "subsystem"])
    if columns.keys().isdisjoint(FAILURE_KEYS):
        raise missing_column(table, "failure data", FAILURE_KEYS[:5])
    _check_blocks(table, columns["block"])
    drop_non_data_rows(table, columns)
    keys = {*_KEYS, *(key for key in MARKED_KEYS if key in columns and key not in wanted)}
    columns |= _other_resources(table, columns)
    resources = [
        name
        for name, column in sorted(columns.items(), key=lambda item: item[1].position)
        if name not in keys and any(row.cells[column.position] for row in table.rows)
    ]
    records = Records(table, columns, resources)
    pool_keys = [key for key in (*_POOL_KEYS, *MARKED_POOL_KEYS) if key in keys]
    blocks = _pools(records, pool_keys, table.place)
    if not blocks:
        raise table.without_rows()
    if "name" not in columns:
        _name_parts(blocks)
    table.note(records.roles())
    table.warn_unused(columns.values())
    warn_of_unmarked(table, columns, resources, MARKED_KEYS)
    warn_of_gaps([part for pool in blocks.values() for part in pool["parts"]], resources)
    _warn_of_twins(blocks)
    place = Place(table.file)
    settle_needs(blocks, need, columns["count"].label if "count" in columns else "min", place)
    warn_of_free_parts(blocks, resources, place)
    return LocatedDict([("resources", resources), ("blocks", blocks)], place)


def _check_blocks(table: InputTable, column: Column) -> None:
    names: set[str] = set()
    for row in table.scan():
        if row.cells[column.position] and len(row.filled) > 1:
            names.add(row.cells[column.position])
        if len(names) > MOST_BLOCKS:
            raise too_many_blocks().placed(table.place_of(row))


def _other_resources(table: InputTable, taken: dict[str, Column]) -> dict[str, Column]:
    """The columns that no key has claimed and that hold numbers alone, by name."""
    found = [
        column
        for column in table.columns
        if column not in taken.values() and _may_add_up(column) and _is_numeric(table, column)
    ]
    uses = Counter([*taken, *_KEYS, *_MEASURES, *(column.name for column in found)])
    resources: dict[str, Column] = {}
    for column in found:
        name = column.name if uses[column.name] == 1 else column.full_name
        if name in resources:
            cause = f"two columns are headed {quoted(column.header)}"
            raise InputError(cause, "Rename or remove one.", table.place)
        if name not in (*taken, *_KEYS, *_MEASURES):
            resources[name] = column
            if near := near_key(column, [key for key in _KEYS[2:] if key not in taken]):
                warn(f"{quoted(column.header)} is a resource. Did you mean {near!r}?", table.place)
    return resources


def _may_add_up(column: Column) -> bool:
    return column.name[:1].isalpha() and not _NO_RESOURCE.fullmatch(column.name)


def _is_numeric(table: InputTable, column: Column) -> bool:
    """Whether every cell that is filled is a number. A near miss is told of."""
    filled = [row for row in table.rows if row.cells[column.position]]
    units: set[str] = set()
    texts = []
    for row in filled:
        reading = read_number(row.cells[column.position], column.in_percent)
        unit = reading.unit if reading else ""
        if reading and (unit in ("", column.unit) or is_unit(unit)):
            units.add(unit.lower())
        else:
            texts.append(row)
    if texts and 2 * len(texts) <= len(filled):
        cell = quoted(texts[0].cells[column.position])
        place = table.place_of(texts[0], column)
        warn(f"{cell} is not a number, so the column is not a resource", place)
    return bool(filled) and not texts and len(units - {""}) <= 1


def _pools(records: Iterable[LocatedDict], keys: Collection[str], place: Place) -> LocatedDict:
    blocks = LocatedDict((), place)
    name = None
    rows = list(records)
    names = {row.get("block") for row in rows}
    for record in rows:
        name = record.pop("block", name)
        if name and lowered(name) in names:  # Pump¹ is Pump with a footnote.
            name = lowered(name)
        if name is None:
            cure = "Name the block in the first of its rows."
            raise InputError("the row has no block", cure, record.place_of("block"))
        if name not in blocks:
            pool = blocks[name] = LocatedDict([("parts", LocatedList())], record.place)
            pool["parts"].place, pool.places = record.place, {}
        for key in keys:
            if key in record:
                _set_pool_key(blocks[name], key, record)
        if record:  # else the row is the block's heading
            join_counts(record)
            blocks[name]["parts"].append(record)
    blocks.places = {name: pool.place for name, pool in blocks.items()}
    return blocks


def _set_pool_key(pool: LocatedDict, key: str, record: LocatedDict) -> None:
    """Move a value to the pool. Any of its rows may give it, but they must agree."""
    value, place = record.pop(key), record.place_of(key)
    key = key.removeprefix("total_")
    if key not in pool:
        pool[key] = value
        pool.places = {**pool.places, key: place} if place else pool.places
    elif pool[key] != value:
        earlier = f"{quoted(pool[key])} on line {pool.places[key].line}"
        cause = f"{key} is {quoted(value)} here, but {earlier}"
        raise InputError(cause, "It belongs to the whole block: give it once.", place)


def _name_parts(blocks: LocatedDict) -> None:
    for name, pool in blocks.items():
        for number, part in enumerate(pool["parts"], 1):
            part["name"] = f"{name} {number}" if len(pool["parts"]) > 1 else name


def _warn_of_twins(blocks: LocatedDict) -> None:
    first: dict[str, str] = {}
    for name in blocks:
        twin = first.setdefault(lowered(plain_form(name)).casefold().rstrip("."), name)
        if twin != name:
            both = f"{quoted(twin)} and {quoted(name)} are two blocks in series"
            warn(f"{both}. If they are one, spell them alike.", blocks.place_of(name))
