"""The fault-tree layer of the Open-PSA Model Exchange Format."""

from collections.abc import Hashable

from optarch.inputs.fault_trees.common_cause import part_of, subsets
from optarch.inputs.fault_trees.elements import Element, read_elements
from optarch.inputs.fault_trees.expressions import Expressions
from optarch.inputs.fault_trees.logic import (
    MOST_EVENTS,
    BasicEvent,
    Definitions,
    FaultGate,
    checked,
    no_data,
)
from optarch.inputs.fault_trees.scopes import Definition, Names, Scope
from optarch.inputs.limits import MOST_DEPTH

_REFERENCES = ("gate", "basic-event", "house-event", "event")
_OPERATORS = ("and", "or", "not", "xor", "iff", "nand", "nor", "imply")
_EVENTS = ("define-gate", "define-basic-event", "define-house-event")


def read_openpsa(content: bytes, file: str) -> Definitions:
    root = read_elements(content, file)
    if root.tag not in ("opsa-mef", "open-psa"):
        raise root.error(f"<{root.tag[:60]}> is no Open-PSA model", "Its root is <opsa-mef>.")
    return _Model(root).made


class _Model:
    def __init__(self, root: Element) -> None:
        self.made = Definitions(root.file)
        self._names, self._expressions = Names(), Expressions()
        self._groups: list[tuple[Element, Scope]] = []
        self._used: set[str] = set()
        self._collect(root, Scope())
        for group, scope in self._groups:
            self._add_group(group, scope)
        for definition in list(self._names.definitions.values()):
            self._add(definition)
        gates = (name for name, each in self._names.definitions.items() if each.kind == "gate")
        self.made.tops = [name for name in gates if name not in self._used]

    def _collect(self, container: Element, scope: Scope) -> None:
        if len(scope.path) > MOST_DEPTH:
            cause = f"components nest over the limit of {MOST_DEPTH} deep"
            raise container.error(cause, "Flatten them.")
        for element in container.children:
            if element.tag in _EVENTS:
                kind = element.tag.removeprefix("define-")
                self._names.define(kind, element, scope, scope.is_private(element))
            elif element.tag == "define-parameter":
                self._expressions.parameters.define("", element, scope, scope.is_private(element))
            elif element.tag == "define-CCF-group":
                self._groups.append((element, scope))
            elif element.tag in ("define-fault-tree", "define-component"):
                path = (*scope.path, element["name"])
                self._collect(element, Scope(path, scope.is_private(element)))
            elif element.tag == "model-data" and container.tag != "model-data" and not scope.path:
                self._collect(element, scope)
            else:
                raise element.unread()

    def _add(self, definition: Definition) -> None:
        name, kind, element, scope = definition
        if kind == "gate":
            self._add_formula(name, element.only_child(), scope)
        elif kind == "house-event":
            body = element.only_child() if element.children else None
            if body is not None and body.tag != "constant":
                raise body.unread('A house event holds <constant value="true"/>, or false.')
            operator = "true" if body is not None and body.truth() else "false"
            self.made.gates[name] = FaultGate(operator, (), element.place)
        elif element.children:
            data = self._expressions.failure_data(element.only_child(), scope)
            self.made.events[name] = BasicEvent(data, element.place)
        elif name not in self.made.gates:
            self.made.events[name] = no_data(name, element.place)

    def _add_formula(self, name: str, body: Element, scope: Scope) -> None:
        if body.tag in _REFERENCES:
            self.made.gates[name] = FaultGate("same", (self._key(body, scope),), body.place)
            return
        waiting: list[tuple[Hashable, Element]] = [(name, body)]
        while waiting:
            key, element = waiting.pop()
            inputs = tuple(
                self._key(child, scope) if child.tag in _REFERENCES else child
                for child in element.children
            )
            self.made.gates[key] = checked(_gate(element, inputs), f"<{element.tag}>")
            waiting += [(child, child) for child in inputs if isinstance(child, Element)]

    def _key(self, reference: Element, scope: Scope) -> str:
        kind = (
            reference.attributes.get("type", "event") if reference.tag == "event" else reference.tag
        )
        if reference.children:
            raise reference.children[0].unread("A reference holds nothing.")
        if (found := self._names.find(reference["name"], scope)) is None:
            if kind != "basic-event":
                raise self._names.unknown(reference)
            self._add(found := self._names.define(kind, reference, Scope(), private=False))
        if kind not in (found.kind, "event"):
            cause = f"{found.name!r} is a {found.kind}, not a {kind[:60]}"
            raise reference.error(cause, f"Refer to it as <{found.kind}>.")
        self._used.add(found.name)
        return found.name

    def _add_group(self, group: Element, scope: Scope) -> None:
        """A member becomes a gate: it fails with any of the group's events that hold it."""
        causes: dict[str, list[str]] = {}
        for member in part_of(group, "members").children:
            if member.tag != "basic-event":
                raise member.unread("A group's members are basic events.")
            found = self._names.find(member["name"], scope) or self._names.define(
                "basic-event", member, scope, scope.is_private(group)
            )
            taken = found.name in causes or found.name in self.made.gates
            if taken or found.kind != "basic-event" or found.element.children:
                cure = "A member takes its probability from its one group alone."
                raise member.error(f"{found.name!r} is defined twice", cure)
            causes[found.name] = []
        total, expressions = part_of(group, "distribution").only_child(), self._expressions
        for subset, share in subsets(group, list(causes), lambda e: expressions.number(e, scope)):
            name = f"[{' '.join(subset)}]"
            if name in self._names.definitions:
                raise group.error(f"{name!r} names an event of this group", "Rename the other.")
            data = expressions.failure_data(total, scope, share)
            self.made.events[name] = BasicEvent(data, group.place)
            for each in subset:
                causes[each].append(name)
        if len(self.made.events) > MOST_EVENTS:
            cause = f"the groups make more than the limit of {MOST_EVENTS:,} events"
            raise group.error(cause, "Give them fewer levels, or use the beta-factor model.")
        for name, events in causes.items():
            self.made.gates[name] = FaultGate("or", tuple(events), group.place)


def _gate(element: Element, inputs: tuple[Hashable, ...]) -> FaultGate:
    if element.tag in _OPERATORS:
        return FaultGate(element.tag, inputs, element.place)
    if element.tag == "constant":
        return FaultGate("true" if element.truth() else "false", inputs, element.place)
    if element.tag == "atleast":
        return FaultGate("count", inputs, element.place, element.whole("min"))
    if element.tag == "cardinality":
        return FaultGate("count", inputs, element.place, element.whole("min"), element.whole("max"))
    raise element.unread(f"The gates read are {', '.join(_OPERATORS)}, atleast and cardinality.")
