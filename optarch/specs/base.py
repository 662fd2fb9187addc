"""The base of every mapping in a problem file, and the means to walk and rewrite a tree of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    ValidationInfo,
    model_validator,
)

from optarch.inputs.errors import InputError, KeyPath
from optarch.inputs.located import quoted
from optarch.measures.base import Measure
from optarch.specs.calculator import current
from optarch.specs.reading import Reading
from optarch.specs.validation import faults_of, refuse_unknown, validated

__all__ = ["Change", "Reading", "Spec", "Template", "faults_of", "rewrite", "walk"]

T = TypeVar("T")


class Spec(BaseModel):
    """A checked, immutable mapping from a problem file. Its fields are the keys.

    A validator refuses a value by raising InputError, whose `at` is relative to what it checks.
    Keep caches off a spec: copies with other figures would inherit them.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    takes_resources: ClassVar[bool] = False
    later_keys: ClassVar[frozenset[str]] = frozenset()
    """Keys that came after the first release. A resource of such a name stays a resource."""
    formula_keys: ClassVar[Sequence[str] | frozenset[str]] = ()
    """Keys that hold formulas which the kind works out itself, with `Reading.scope`."""

    @classmethod
    @cache
    def keys(cls) -> frozenset[str]:
        return frozenset(cls.model_fields)

    def check(self, measure: Measure) -> None:
        """Raise InputError if the data here cannot give this measure."""

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        """What is legal here but suspicious."""
        return iter(())

    @model_validator(mode="wrap")
    @classmethod
    def _check_keys(
        cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        if isinstance(data, cls):
            return data
        if not isinstance(data, Mapping):
            raise InputError(f"expected keys and values, not {quoted(data)}", "Write {key: value}.")
        resources: tuple[str, ...] = ()
        if cls.takes_resources and isinstance(info.context, Reading):
            resources = info.context.resources
            info.context.resources_seen.update(name for name in resources if name in data)
        keys = cls.keys()
        if clashes := keys.intersection(resources) - cls.later_keys:
            clash = min(clashes)
            raise InputError(f"the resource {clash!r} has the name of a key here", "Rename it.")
        validate: Callable[[Any], Self] = handler
        if unknown := [key for key in data if key not in keys and key not in resources]:
            validate = partial(refuse_unknown, unknown, [*cls.model_fields, *resources], handler)
        if (calculator := current(needed=bool(cls.formula_keys))) is None:
            return validate(data)
        for key in cls.formula_keys:
            calculator.note_names(data.get(key))
        read = partial(validated, calculator, validate)
        spec: Self = (
            calculator.read_part(data, resources, read) if cls.takes_resources else read(data)
        )
        return spec


class Template(Spec):
    """Stands for a spec whose values differ from design to design, or between scenarios.

    `first` is that spec in one case. Walking a tree shows it in the template's place.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True)
    first: Spec

    def changed(self, changes: Mapping[KeyPath, "Change"]) -> Self:
        """A copy in each of whose cases the specs at the given keys are changed."""
        raise NotImplementedError


Change: TypeAlias = Spec | Callable[[Any], Spec]
"""A spec to put in another's place, or a function that makes it from the other."""


def walk(node: object, at: KeyPath = ()) -> Iterator[tuple[KeyPath, Spec]]:
    """Every spec in a tree with the keys that lead to it, parents first."""
    found: list[tuple[KeyPath, Spec]] = []
    _collect(node, at, found)
    return iter(found)


def _collect(node: Any, at: KeyPath, found: list[tuple[KeyPath, Spec]]) -> None:
    while (role := _role(node.__class__)) is Template:
        node = node.first
    if role is Spec:
        found.append((at, node))
    if role is not None:
        pairs = enumerate(node) if role is tuple else (node if role is dict else vars(node)).items()
        for key, child in pairs:
            if child is not None and _role(child.__class__):
                _collect(child, (*at, key), found)


@cache
def _role(kind: Any) -> type | None:
    """What sort of node a type is, if it may hold specs. `isinstance` is slow on models."""
    if kind is tuple:
        return tuple
    return next((each for each in (Template, Spec, dict) if issubclass(kind, each)), None)


def rewrite(node: T, changes: Mapping[KeyPath, Change], at: KeyPath = ()) -> T:
    """A copy of a tree with the specs at the given keys changed.

    Within a template a change must be a function, since it is made in each of the cases.
    """
    tree: Any = node
    if isinstance(node, Template):
        own = {path[len(at) :]: each for path, each in changes.items() if path[: len(at)] == at}
        if any(isinstance(each, Spec) for each in own.values()):
            raise TypeError("a change within a block with formulas must be a function")
        tree, changes = node.changed(own) if own else node, {}
    elif at in changes:
        tree = change if isinstance(change := changes[at], Spec) else change(node)
    onward = {path[len(at)] for path in changes if len(path) > len(at) and path[: len(at)] == at}
    new: dict[Any, Any] = {
        key: rewrite(child, changes, (*at, key)) for key, child in _branches(tree) if key in onward
    }
    if new and isinstance(tree, Spec):
        tree = tree.model_copy(update=new)
    elif new and isinstance(tree, dict):
        tree = tree | new
    elif new:
        tree = tuple(new.get(index, child) for index, child in enumerate(tree))
    copy: T = tree
    return copy


def _branches(node: object) -> Iterator[tuple[Any, Any]]:
    if isinstance(node, tuple):
        return enumerate(node)
    if isinstance(node, dict):
        return iter(node.items())
    return iter(vars(node).items()) if isinstance(node, Spec) else iter(())
