"""Keys that a table gives only under a marked header, such as `key:age`.

Tables had columns of these names before they were keys. Such a column stays what it was, a
resource or unused, so that no table changes its meaning.
"""

from collections.abc import Collection, Iterable, Mapping

from optarch.inputs.errors import warn
from optarch.inputs.located import LocatedDict, quoted
from optarch.inputs.tables import Column, InputTable

MARK = "key:"
LIFETIMES = {
    "weibull": ("shape", "scale"),
    "lognormal": ("median", "sigma"),
    "gamma": ("shape", "scale"),
}
LIFETIME_KEYS = tuple(f"{name}_{key}" for name, keys in LIFETIMES.items() for key in keys)
MARKED_PART_KEYS = ("age", "owned", *LIFETIME_KEYS)
MARKED_POOL_KEYS = ("coverage", "failover", "recovery", "switch")
MARKED_KEYS = (*MARKED_PART_KEYS, *MARKED_POOL_KEYS)
_MAPPINGS = ("program", "common", "decide")  # No cell can hold these.


def column_keys_of(keys: Iterable[str]) -> list[str]:
    """The keys of a unit as columns: a lifetime has one for each of its figures."""
    return [
        column
        for key in sorted(keys)
        if key not in _MAPPINGS
        for column in ([f"{key}_{each}" for each in LIFETIMES.get(key, ())] or [key])
    ]


def nest_lifetimes(record: LocatedDict, resources: Collection[str]) -> None:
    """Turn weibull_shape and weibull_scale into the mapping that a problem file would hold."""
    for key in LIFETIME_KEYS:
        if key in record and key not in resources:
            name, figure = key.split("_")
            lifetime = record.setdefault(name, LocatedDict((), record.place))
            lifetime[figure] = record.pop(key)
            lifetime.columns = {**lifetime.columns, figure: record.columns[key]}


def warn_of_unmarked(
    table: InputTable,
    columns: Mapping[str, Column],
    resources: Collection[str],
    keys: Iterable[str],
) -> None:
    """Say how to have a column read as the key whose name it has."""
    marked = set(keys).intersection(MARKED_KEYS)
    roles = {column.position: key for key, column in columns.items()}
    for column in table.columns:
        role = roles.get(column.position)
        if column.name in marked and (role is None or role in resources):
            warn(
                f"the column {quoted(column.label)} is {'a resource' if role else 'unused'}. To "
                f"have it read as the key {column.name}, head it {quoted(MARK + column.label)}.",
                table.place,
            )
