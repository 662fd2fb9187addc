"""Which column of a table stands for which key."""

from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches

from optarch.inputs.errors import InputError, raise_all
from optarch.inputs.located import quoted
from optarch.inputs.tables import Column, Table

FAILURE_KEYS = (
    "reliability",
    "availability",
    "failure_probability",
    "failure_rate",
    "mtbf",
    "failure_log",
)
# Columns of names, of which a table may have several: the first synonym that it has is taken.
LABEL_KEYS = ("block", "name", "from", "to")
TEXT_KEYS = (*LABEL_KEYS, "failure_log")

_RATE_NAMES = "lambda λ failures fit fits fit_rate fpmh интенсивность_отказов"
_SYNONYMS = {
    "block": "block_name subsystem subsystem_name stage assembly module group function"
    " блок подсистема узел",
    "name": "part part_name option alternative variant version model component component_name"
    " item type unit device product processor memory switch part_number part_no part_id"
    " description id наименование название имя деталь компонент элемент модель",
    "reliability": "success_probability probability_of_success надежность надёжность вбр",
    "availability": "готовность коэффициент_готовности",
    "failure_probability": "unreliability unavailability probability_of_failure pfd"
    " вероятность_отказа",
    "failure_rate": f"fail_rate hazard_rate {_RATE_NAMES}",
    "mtbf": "mttf mean_time_between_failures mean_time_between_failure mean_time_to_failure"
    " наработка наработка_на_отказ",
    "mttr": "mdt repair_time mean_repair_time mean_time_to_repair mean_time_to_restore"
    " mean_time_to_recovery время_восстановления",
    "repair_rate": "mu μ repairs интенсивность_восстановления",
    "count": "quantity qty количество",
    "min_count": "min minimum count_min min_qty min_quantity",
    "max_count": "max maximum count_max max_qty max_quantity",
    "total_count": "block_count pool_count",
    "need": "needed required k",
    "common_cause": "ccf beta_factor",
    "cost": "unit_cost price unit_price стоимость цена",
    "from": "from_state source src origin из",
    "to": "to_state target destination dest dst в",
    "rate": f"transition_rate intensity интенсивность {_RATE_NAMES}",
}
# What a table calls its blocks when another column names the parts.
_PART_OR_BLOCK = ("component", "компонент", "элемент", "item", "unit")


def _squeezed(name: str) -> str:
    """Without word breaks, so that FailureRate is failure_rate."""
    return "".join(filter(str.isalnum, name.lower()))


class Vocabulary:
    """The headers that stand for some keys and resources."""

    def __init__(self, keys: Iterable[str], resources: Iterable[str] = ()) -> None:
        keys, self._resources = list(keys), {_squeezed(name): name for name in resources}
        self._meanings = {
            _squeezed(word): (key, rank)
            for key in [*keys, *self._resources.values()]
            for rank, word in enumerate(_SYNONYMS.get(key, "").split(), 1)
        }
        self._meanings |= {_squeezed(key): (key, 0) for key in [*self._resources.values(), *keys]}

    def knows(self, name: str) -> bool:
        return _squeezed(name) in self._meanings

    def is_failure_data(self, name: str) -> bool:
        return self._meanings.get(_squeezed(name), ("", 0))[0] in FAILURE_KEYS

    def assign(self, table: Table) -> dict[str, Column]:
        """Each key's column, in the table's order. Two columns for one quantity are refused."""
        claims: dict[str, list[tuple[int, Column]]] = {}
        for column in table.columns:
            if meaning := self._meaning(column):
                claims.setdefault(meaning[0], []).append((meaning[1], column))
        if "block" in self._meanings and "block" not in claims and len(claims.get("name", ())) > 1:
            first = claims["name"][0]
            if first[1].name in _PART_OR_BLOCK:
                claims["block"] = [claims["name"].pop(0)]
        chosen, errors = {}, []
        for key, claimed in claims.items():
            (rank, column), *others = sorted(claimed)
            ranked = key in LABEL_KEYS or key in self._resources.values()
            if rivals := [other for its, other in others if its == rank or not ranked]:
                cause = f"the columns {quoted(column.label)} and {quoted(rivals[0].label)}"
                errors.append(
                    InputError(f"{cause} both give {key}", "Rename or remove one.", table.place)
                )
            chosen[key] = column
        raise_all(errors)
        return dict(sorted(chosen.items(), key=lambda item: item[1].position))

    def _meaning(self, column: Column) -> tuple[str, int] | None:
        """The key of a column, and how remote a synonym its header is."""
        if _squeezed(column.full_name) in self._resources:
            return self._resources[_squeezed(column.full_name)], -1
        # In `count min`, min is not the unit.
        whole = self._meanings.get(_squeezed(column.full_name))
        return whole or self._meanings.get(_squeezed(column.name))


def missing_column(table: Table, what: str, names: Sequence[str]) -> InputError:
    """The error for a table that lacks a column, with the header that may be a misspelling."""
    found = [quoted(column.header) for column in table.columns[:12] if column.header]
    cause = f"no column gives {what}; " + (
        f"the columns are {', '.join(found)}" if found else "the table has no header"
    )
    for column in table.columns[:100]:
        if near := near_key(column, names):
            return InputError(cause, f"Did you mean {near!r} for {column.label!r}?", table.place)
    return InputError(cause, f"Head a column with {' or '.join(names)}.", table.place)


def near_key(column: Column, keys: Collection[str]) -> str | None:
    """The key that a column's header resembles."""
    near = get_close_matches(column.name[:100], keys, 1, 0.75)
    return near[0] if near else next((key for key in keys if key in column.name.split("_")), None)
