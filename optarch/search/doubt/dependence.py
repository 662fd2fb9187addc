"""Which parameters the failure and repair figures of a spec are worked out from."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from optarch.inputs.errors import InputError, KeyPath
from optarch.inputs.located import as_text
from optarch.specs.base import Reading
from optarch.specs.scope import parse_formula
from optarch.units.unit import Fallible, Unit

_REPAIR_KEYS = ("mttr", "repair_rate")
_WORDS = frozenset({"kind", "description", "name", "error_factor", "owned"})


class Dependence:
    """Follows the formulas as the file has them, so it sees every decision and scenario."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._parameters = reading, reading.parameters.values

    def of_failures(self, at: KeyPath, spec: Fallible) -> frozenset[str]:
        """The parameters behind how often the spec at these keys fails."""
        if isinstance(spec, Unit):
            return self._behind(at, [*spec.failure_sources(), "mtbf"])
        return self._behind(at, spec.keys() - _WORDS)

    def of_repairs(self, at: KeyPath, spec: Fallible) -> frozenset[str]:
        """The parameters behind how long its repairs take."""
        if isinstance(spec, Unit):
            return self._behind(at, _REPAIR_KEYS)
        return self.of_failures(at, spec)

    def of_blocks(self) -> dict[str, frozenset[str]]:
        """The parameters behind any value of each top-level block that has formulas."""
        return {name: self.closure(used) for name, used in self._reading.uses.items()}

    def of_texts(self, texts: Iterable[str]) -> frozenset[str]:
        """The parameters behind formulas at the top of the problem."""
        return self.closure(_names(list(texts), bare=True))

    def closure(self, names: Iterable[str], at: KeyPath = ()) -> frozenset[str]:
        """The parameters that the names are or lead to, as seen from the given keys."""
        seen, waiting = set[str](), list(names) if self._parameters else []
        while waiting:
            if (name := waiting.pop()) not in seen:
                seen.add(name)
                waiting += _names(list(self._definitions(name, at)), bare=True)
        # A metric names a scenario's parameter as `peak.demand`.
        return frozenset(self._parameters.keys() & {name.rpartition(".")[2] for name in seen})

    def _definitions(self, name: str, at: KeyPath) -> Iterator[object]:
        root, head, last = self._reading.root, name.partition(".")[0], name.rpartition(".")[2]
        if last in self._parameters:
            written = _step(_step(root, "parameters"), last)
            own = _step(written, "value") if isinstance(written, Mapping) else written
            yield self._reading.parameters.given.get(last, own)
            yield [_step(each, last) for each in (_step(root, "scenarios") or {}).values()]
        if name == "mission_time" and self._reading.mission_time is None:
            yield _step(root, name)
        for keys in self._along(at):
            decision = _step(_step(keys, "decide"), head)
            if "." in name and isinstance(decision, Mapping):
                yield [_step(record, last) for record in decision.values()]
            else:
                yield decision

    def _behind(self, at: KeyPath, keys: Iterable[str]) -> frozenset[str]:
        if not self._parameters:
            return frozenset()
        *_, written = self._along(at)
        values = [self._table(_step(written, key)) for key in keys]
        bare = any(_step(written, key) for key in ("rules", "state"))
        return self.closure(_names(values, bare), at)

    def _along(self, at: KeyPath) -> Iterator[Any]:
        """What the file has at the top, and after each of the keys."""
        yield (written := self._reading.root)
        for key in at:
            yield (written := self._table(_step(written, key)))

    def _table(self, value: object) -> object:
        return self._reading.tables.get(value, value) if isinstance(value, str) else value


def _step(written: object, key: str | int) -> Any:
    if isinstance(written, Mapping):
        if key in written:
            return written[key]
        others = (each for each in written if not isinstance(each, str))
        return next((written[each] for each in others if as_text(each) == key), None)
    is_entry = isinstance(written, list | tuple) and isinstance(key, int) and key < len(written)
    return written[key] if is_entry else None  # type: ignore[index]


def _names(value: object, bare: bool) -> Iterator[str]:
    """The names in the formulas of a value. If `bare`, a formula needs no equals sign."""
    if isinstance(value, Mapping | list | tuple):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _names(each, bare)
    elif isinstance(value, str) and (bare or value.lstrip().startswith("=")):
        with suppress(InputError):  # Some texts are names or ranges.
            yield from parse_formula(value).names
