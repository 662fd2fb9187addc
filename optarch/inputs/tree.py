"""Builds a document from a parser's events, and holds it to the limits as it grows."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from optarch.inputs.decoding import empty_file
from optarch.inputs.errors import InputError, InputErrors, Place, raise_all, suggest
from optarch.inputs.limits import MOST_BLOCKS, MOST_DEPTH, too_many_blocks
from optarch.inputs.located import LocatedDict, LocatedList, quoted, written

MERGE = object()  # the value of an unquoted << key

_WORDS = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
}
_NUMBER = re.compile(
    r"([-+]?[0-9]{1,300})|[-+]?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?:[eE][-+]?[0-9]+)?"
)
_MOST_FAULTS = 1000


def resolve(text: str) -> object:
    """What unquoted text means in YAML 1.2 and JSON. Infinity, NaN and hex stay text."""
    if number := _NUMBER.fullmatch(text):
        return written(int(text) if number[1] else float(text), text)
    return _WORDS.get(text, text)


def too_deep(place: Place) -> InputError:
    cause = f"the nesting is deeper than the limit of {MOST_DEPTH} levels"
    return InputError(cause, "Flatten it.", place)


class _Anchored(NamedTuple):
    value: object
    text: str | None
    nodes: int
    height: int


@dataclass(slots=True)
class _Open:
    """A mapping or a list whose end has not been read yet."""

    node: Any
    anchor: str | None
    nodes_before: int
    places: dict[str | int, Place] = field(default_factory=dict)
    height: int = 1
    key: str | None = None
    merging: bool = False
    merged: list[LocatedDict] = field(default_factory=list)


class Tree:
    """A document under construction. Faults that reading can go on after are told together."""

    def __init__(self, file: str, most_nodes: int) -> None:
        self._place = Place(file, 1)
        self._most_nodes = most_nodes
        self._nodes = 0
        self._faults: list[InputError] = []
        self._anchors: dict[str, _Anchored] = {}
        self._open = [_Open(LocatedList(), None, 0)]

    @property
    def expects_key(self) -> bool:
        top = self._open[-1]
        return top.key is None and isinstance(top.node, dict)

    def move_to(self, line: int) -> None:
        if line != self._place.line:
            self._place = Place(self._place.file, line)

    def fault(self, cause: str, cure: str) -> None:
        self._faults.append(InputError(cause, cure, self._place))
        if len(self._faults) >= _MOST_FAULTS:
            raise InputErrors(self._faults)

    def failure(self, error: InputError) -> InputError:
        """What to raise for an error that ends the reading."""
        error = error.placed(self._place)
        return InputErrors([*self._faults, error]) if self._faults else error

    def scalar(self, value: object, text: str, anchor: str | None = None) -> None:
        self._count(1)
        if anchor:
            self._anchors[anchor] = _Anchored(text if value is MERGE else value, text, 1, 0)
        self._add(value, text)

    def alias(self, name: str) -> None:
        if name not in self._anchors:
            cause = f"the alias *{name[:60]} has no finished anchor before it"
            cure = suggest(name, self._anchors) if self._anchors else "Put text in quotes."
            raise self.failure(InputError(cause, cure))
        value, text, nodes, height = self._anchors[name]
        self._count(nodes)
        self._reach(height)
        self._add(value, text)

    def open(self, mapping: bool, anchor: str | None = None) -> None:
        node = LocatedDict((), self._place) if mapping else LocatedList((), self._place)
        self._reach(1)
        self._open.append(_Open(node, anchor, self._nodes))
        self._count(1)

    def close(self) -> None:
        done = self._open.pop()
        done.node.places = done.places
        if done.merged:
            _merge(done)
        if done.anchor:
            nodes = self._nodes - done.nodes_before
            self._anchors[done.anchor] = _Anchored(done.node, None, nodes, done.height)
        self._reach(done.height)
        self._place = done.node.place
        self._add(done.node, None)

    def finish(self) -> object:
        raise_all(self._faults)
        top = self._open[0]
        documents = [index for index, node in enumerate(top.node) if node is not None]
        if not documents:
            raise empty_file(self._place.file)
        if len(documents) > 1:
            cure = "Keep one document a file: remove the --- line."
            raise InputError("a second document starts here", cure, top.places[documents[1]])
        return top.node[documents[0]]

    def _count(self, nodes: int) -> None:
        self._nodes += nodes
        if self._nodes > self._most_nodes:
            cause = f"the file is over the limit of {self._most_nodes:,} nodes"
            cure = "Use fewer aliases, and move long lists to tables."
            raise self.failure(InputError(f"{cause}, with every alias expanded", cure))

    def _reach(self, height: int) -> None:
        """Note that something `height` levels deep goes into the open container."""
        if len(self._open) - 1 + height > MOST_DEPTH:
            raise self.failure(too_deep(self._place))
        top = self._open[-1]
        top.height = max(top.height, height + 1)

    def _add(self, value: object, text: str | None) -> None:
        top = self._open[-1]
        if isinstance(top.node, list):
            top.places[len(top.node)] = self._place
            top.node.append(text if value is MERGE else value)
        elif top.key is None:
            self._add_key(top, value is MERGE, text)
        else:
            if top.merging:
                self._add_merge(top, value)
            else:
                top.node[top.key] = text if value is MERGE else value
            top.key = None

    def _add_key(self, top: _Open, merging: bool, key: str | None) -> None:
        if key is None:
            self.fault("a key is a list or a mapping", "Use a name, in quotes if it has brackets.")
        elif key in top.places:
            cause = f"the key {quoted(key)} is repeated; it is also on line {top.places[key].line}"
            self.fault(cause, "Rename or remove one of them.")
        else:
            top.places[key] = self._place
        if len(top.places) > MOST_BLOCKS and self._open[-2].key == "blocks":
            raise self.failure(too_many_blocks())
        top.key, top.merging = key or "", merging

    def _add_merge(self, top: _Open, value: Any) -> None:
        sources = value if isinstance(value, list) else [value]
        if all(isinstance(source, LocatedDict) for source in sources):
            top.merged += sources
        else:
            self.fault("<< merges mappings only", "Write <<: *name, where &name marks a mapping.")


def _merge(done: _Open) -> None:
    """Add the merged keys in front of the mapping's own, which win, as do earlier merges."""
    entries: dict[str, object] = {}
    for source in done.merged:
        for key, value in source.items():
            entries.setdefault(key, value)
            done.places.setdefault(key, source.places[key])
    entries.update(done.node)
    done.node.clear()
    done.node.update(entries)
