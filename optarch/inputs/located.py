"""Plain data that remembers where, and how, it was written."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any

from optarch.inputs.errors import InputError, KeyPath, Place

_NOTHING: Mapping[Any, Any] = MappingProxyType({})
_LONGEST_QUOTE = 60


class _Located:
    """A container at `place`, with entries at `places` or in the `columns` of a table row."""

    place: Place | None = None
    places: Mapping[Any, Place] = _NOTHING
    columns: Mapping[Any, str] = _NOTHING

    def place_of(self, step: str | int) -> Place | None:
        if self.place and step in self.columns:
            return self.place._replace(column=self.columns[step])
        return self.places.get(step, self.place)


class LocatedDict(_Located, dict[str, Any]):
    def __init__(self, items: Iterable[tuple[str, Any]] = (), place: Place | None = None) -> None:
        dict.__init__(self, items)
        self.place = place


class LocatedList(_Located, list[Any]):
    def __init__(self, items: Iterable[Any] = (), place: Place | None = None) -> None:
        list.__init__(self, items)
        self.place = place

    def place_of(self, step: str | int) -> Place | None:
        item = self[step] if isinstance(step, int) else None
        if isinstance(item, _Located) and step not in self.places:
            return item.place
        return super().place_of(step)


class WrittenFloat(float):
    """A float whose text says more than its repr: 1.10, or twenty nines."""

    text: str


class WrittenInt(int):
    """An integer whose text says more than its repr: 007."""

    text: str


def written(number: float, text: str) -> float:
    """The number, keeping its text where repr would lose it."""
    if repr(number) == text:
        return number
    kept = WrittenInt(number) if isinstance(number, int) else WrittenFloat(number)
    kept.text = text
    return kept


def as_text(value: object) -> str:
    """A scalar as the user wrote it, for use as a name."""
    if isinstance(value, WrittenFloat | WrittenInt):
        return value.text
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or isinstance(value, Mapping | list | tuple | set):
        raise InputError(f"expected a name, but found {quoted(value)}", "Write a word or a number.")
    if isinstance(value, int) and value.bit_length() > 2000:
        raise InputError("the number is too large", "Check its digits.")
    return str(value)


def quoted(value: object) -> str:
    """A value for a message: short, and safe to print."""
    if value is None:
        return "nothing"
    if isinstance(value, Mapping):
        return "a mapping"
    if isinstance(value, list | tuple | set):
        return "a list"
    text = as_text(value)
    if len(text) > _LONGEST_QUOTE:
        text = f"{text[:_LONGEST_QUOTE]}..."
    return text if isinstance(value, int | float) else repr(text)


def locate(root: object, path: KeyPath, tables: Mapping[str, object] = _NOTHING) -> Place | None:
    """The place of the deepest step of `path` that exists; other steps are skipped.

    A file name that is a key of `tables` leads on into that table.
    """
    node = root
    place = root.place if isinstance(root, _Located) else None
    for step in path:
        inside = tables.get(node, node) if isinstance(node, str) else node
        if _holds(inside, step):
            if isinstance(inside, _Located):
                place = inside.place_of(step) or place
            node = inside[step]  # type: ignore[index]
    return place


def _holds(node: object, step: str | int) -> bool:
    if isinstance(node, list | tuple):
        return isinstance(step, int) and 0 <= step < len(node)
    return isinstance(node, Mapping) and step in node
