"""Which column of a table stands for which key."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches

from optarch.inputs.errors import InputError, raise_all
from optarch.inputs.located import quoted
from optarch.inputs.parts.header_units import is_annual
from optarch.inputs.parts.marked_keys import LIFETIME_KEYS, MARK, MARKED_KEYS
from optarch.inputs.tables import Column, InputTable

FAILURE_KEYS = (
    "reliability",
    "availability",
    "failure_probability",
    "failure_rate",
    "mtbf",
    "failure_log",
    *LIFETIME_KEYS,
)
# Columns of names, of which a table may have several: the first synonym that it has is taken.
LABEL_KEYS = ("block", "name", "from", "to")
TEXT_KEYS = (*LABEL_KEYS, "failure_log")

_RATE_NAMES = "lambda λ failures fit fits fit_rate fpmh интенсивность_отказов"
_ANNUAL_NAMES = (
    "afr annual_failure_rate annualized_failure_rate annualised_failure_rate yearly_failure_rate"
    " annual_failures annual_rate annualized_afr annual_afr lifetime_afr afr_rate"
    " годовая_интенсивность_отказов"
)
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
    "failure_rate": f"fail_rate hazard_rate {_RATE_NAMES} {_ANNUAL_NAMES}",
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
# For each key, the columns that could give it, and how remote a synonym each header is.
_Claims = dict[str, list[tuple[int, Column]]]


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
        self._marked = {_squeezed(key): (key, 0) for key in keys if key in MARKED_KEYS}
        plain = [key for key in keys if key not in MARKED_KEYS]
        self._meanings |= {_squeezed(key): (key, 0) for key in [*self._resources.values(), *plain]}
        self._meanings |= {_squeezed(MARK + key): (key, 0) for key in keys}

    def knows(self, name: str) -> bool:
        return _squeezed(name) in self._meanings or self.is_failure_data(name)

    def is_failure_data(self, name: str) -> bool:
        meaning = self._meanings.get(_squeezed(name)) or self._marked.get(_squeezed(name))
        return meaning is not None and meaning[0] in FAILURE_KEYS

    def assign(self, table: InputTable) -> dict[str, Column]:
        """Each key's column, in the table's order. Two columns for one quantity are refused."""
        claims = self._claims(table, self._meanings)
        if claims.keys().isdisjoint(FAILURE_KEYS):
            # A table of lifetimes alone has no older meaning to keep, so it needs no marks.
            claims = self._claims(table, self._marked | self._meanings)
        _drop_derived_afr(table, claims)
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

    def _claims(self, table: InputTable, meanings: Mapping[str, tuple[str, int]]) -> _Claims:
        claims: _Claims = {}
        for column in table.columns:
            whole = _squeezed(column.full_name)
            # In `count min`, min is not the unit.
            meaning = meanings.get(whole) or meanings.get(_squeezed(column.name))
            if whole in self._resources:
                meaning = self._resources[whole], -1
            if meaning:
                claims.setdefault(meaning[0], []).append((meaning[1], column))
        return claims


def _drop_derived_afr(table: InputTable, claims: _Claims) -> None:
    """A data sheet gives an AFR beside the MTBF that it is rounded from. The MTBF is read."""
    rates = claims.get("failure_rate", [])
    data = [column for key in FAILURE_KEYS for _, column in claims.get(key, ())]
    others = [column.position for column in data if not is_annual(column)]
    for claim in [claim for claim in rates if others and is_annual(claim[1])]:
        rows = (row for row in table.scan() if row.cells[claim[1].position])
        if all(any(row.cells[at] for at in others) or len(row.filled) < 3 for row in rows):
            rates.remove(claim)
    if not rates:
        claims.pop("failure_rate", None)


def missing_column(table: InputTable, what: str, names: Sequence[str]) -> InputError:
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
