"""The names of an Open-PSA model. A private one is known by its path outside its container."""

from typing import NamedTuple

from optarch.inputs.errors import InputError, suggest
from optarch.inputs.fault_trees.elements import Element


class Scope(NamedTuple):
    """The containers around a definition, from the fault tree inwards."""

    path: tuple[str, ...] = ()
    private: bool = False

    def is_private(self, element: Element) -> bool:
        role = element.attributes.get("role", "private" if self.private else "public")
        if role not in ("private", "public"):
            raise element.error(f"unknown role {role[:60]!r}", "Give private or public.")
        return role == "private"


class Definition(NamedTuple):
    """`name` is unique in the model, and `kind` is the tag by which it is referred to."""

    name: str
    kind: str
    element: Element
    scope: Scope


class Names:
    def __init__(self) -> None:
        self.definitions: dict[str, Definition] = {}
        self._public: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}

    def define(self, kind: str, element: Element, scope: Scope, private: bool) -> Definition:
        name = element["name"]
        path = ".".join((*scope.path, name))
        if private and scope.path:
            short = ".".join((*scope.path[1:], name))
            name = short if scope.path[1:] and short not in self.definitions else path
        if earlier := self._by_path.get(path) or self.definitions.get(name):
            cause = f"{name!r} is defined twice, first on line {earlier.element.line}"
            raise element.error(cause, "Rename one, or take it out.")
        made = self.definitions[name] = self._by_path[path] = Definition(name, kind, element, scope)
        if not (private and scope.path):
            self._public[name] = made
        return made

    def find(self, name: str, scope: Scope) -> Definition | None:
        if found := self._by_path.get(".".join((*scope.path, name))) or self._public.get(name):
            return found
        paths = (
            ".".join((*scope.path[:depth], name)) for depth in reversed(range(len(scope.path)))
        )
        return next((self._by_path[path] for path in paths if path in self._by_path), None)

    def unknown(self, reference: Element) -> InputError:
        name = reference["name"]
        near = suggest(name, self.definitions)
        cure = near if near.startswith("Did you") else "Define it."
        return reference.error(f"the {reference.tag} {name!r} is not defined", cure)
