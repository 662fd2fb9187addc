"""The base of every mapping in a problem file, and the means to walk and rewrite a tree of them."""

import difflib
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails

from optarch.inputs.computed import is_formula
from optarch.inputs.errors import InputError, InputErrors, KeyPath, Place, suggest
from optarch.inputs.located import locate, quoted
from optarch.measures.base import Measure
from optarch.specs.calculator import Calculator, current, current_scope
from optarch.specs.scope import Parameters, Scope

T = TypeVar("T")
_NO_NUMBER = ("float_parsing", "float_type", "int_parsing", "int_type", "value_error")


@dataclass
class Reading:
    """What is known while one problem is read. Validators find it in `info.context`."""

    root: object = None
    folder: Path = Path()
    resources: tuple[str, ...] = ()
    resources_seen: set[str] = field(default_factory=set)
    tables: dict[str, object] = field(default_factory=dict)  # by the path as it was written
    logs: list[Path] = field(default_factory=list)
    parameters: Parameters = field(default_factory=Parameters)
    top_scope: Scope = field(default_factory=Scope)
    uses: dict[str, frozenset[str]] = field(default_factory=dict)
    """The names in the formulas of each top-level block that has any."""
    decision_uses: frozenset[str] = frozenset()
    mission_time: float | None = None  # if it replaces the file's
    continuous: bool = False
    """Whether any decision may be any number in a range."""
    borrowed: bool = False
    """Whether `root` is the caller's own dict, which may change later."""
    kept: dict[Hashable, Any] = field(default_factory=dict)

    @property
    def scope(self) -> Scope:
        """The names that formulas may use: in the block that is being read, or else at the top."""
        return current_scope() if current() else self.top_scope

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives, kept for later: a block with formulas is read many times."""
        if key not in self.kept:
            self.kept[key] = make()
        made: T = self.kept[key]
        return made

    def files(self) -> list[Path]:
        """The other files that were read."""
        return [*(self.folder / name for name in self.tables), *self.logs]

    def place(self, at: KeyPath) -> Place | None:
        return locate(self.root, at, self.tables)

    def placed(self, error: InputError) -> InputError:
        """The error with the file and line of each of its faults filled in."""
        errors = [single.placed(self.place(single.at)) for single in error.errors]
        return errors[0] if len(errors) == 1 else InputErrors(errors)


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
            validate = partial(_refuse, unknown, [*cls.model_fields, *resources], handler)
        if (calculator := current(needed=bool(cls.formula_keys))) is None:
            return validate(data)
        for key in cls.formula_keys:
            calculator.note_names(data.get(key))
        read = partial(_validated, calculator, validate)
        spec: Self = (
            calculator.read_part(data, resources, read) if cls.takes_resources else read(data)
        )
        return spec


def _refuse(unknown: list[Any], known: list[str], handler: Any, data: Any) -> Any:
    raise InputErrors(_all_faults(data, unknown, known, handler))


def _validated(calculator: Calculator, handler: Callable[[Any], T], data: Any) -> T:
    """Validate keys, of which those of a plain type such as `float` may hold formulas too."""
    entered, watched = calculator.entered, len(calculator.watched)
    try:
        return handler(data)
    except ValidationError as error:
        faults, mended = faults_of(error), data
        for details in error.errors(include_url=False):
            refused = isinstance(details.get("ctx", {}).get("error"), InputError)
            if is_formula(details["input"]) and not refused and details["type"] in _NO_NUMBER:
                mended = _with_value(calculator, mended, details["loc"], details["type"])
    if mended is data:
        raise InputErrors(faults)
    calculator.entered = entered
    del calculator.watched[watched:]
    return _validated(calculator, handler, mended)


def _with_value(calculator: Calculator, data: Any, at: KeyPath, fault: str) -> Any:
    """A copy of some keys, with the value of the formula that `at` leads to in its place."""
    if is_formula(data):
        return calculator.value_of(data, "count" if fault.startswith("int") else "number")
    keys = data if isinstance(data, Mapping) else range(len(data)) if _is_list(data) else ()
    if not at or at[0] not in keys:
        return data
    try:
        value = _with_value(calculator, data[at[0]], at[1:], fault)
    except InputError as error:
        raise error.under(at[0]) from None
    if value is data[at[0]]:
        return data
    copy: Any = dict(data) if isinstance(data, Mapping) else list(data)
    copy[at[0]] = value
    return copy


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple)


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


def _all_faults(
    data: Mapping[Any, Any],
    unknown: list[Any],
    known: list[str],
    handler: ModelWrapValidatorHandler[Any],
) -> list[InputError]:
    """The unknown keys, and whatever else is wrong once they are read as their near matches."""
    errors = []
    mended = {key: value for key, value in data.items() if key not in unknown}
    for key in unknown:
        cure = suggest(key, [*known, "decide"] if "kind" in known and key != "decide" else known)
        if near := difflib.get_close_matches(str(key).casefold()[:100], known, 1, 0.7):
            mended.setdefault(near[0], data[key])
        elif "mtbf" in known:
            cure = f"If it is a resource, list it under 'resources' at the top. {cure}"
        errors.append(InputError(f"unknown key {quoted(key)}", cure, at=(str(key),)))
    try:
        handler(mended)
    except ValidationError as error:
        errors += faults_of(error)
    return errors


def faults_of(error: ValidationError) -> list[InputError]:
    """pydantic's report as our errors, each with its keys from the validated mapping down."""
    return [fault for details in error.errors(include_url=False) for fault in _translate(details)]


def _translate(details: ErrorDetails) -> list[InputError]:
    at = tuple(key for key in details["loc"] if key != "[key]")
    raised = details.get("ctx", {}).get("error")
    if isinstance(raised, InputError):
        return list(raised.under(*at).errors)
    if details["type"] == "missing":
        return [InputError(f"{at[-1]!r} is missing", "Add it.", at=at[:-1])]
    if details["type"] == "too_short":
        return [InputError("too few entries", "Give at least one.", at=at)]
    cures = {
        "tuple_type": "Write a list, such as [a, b].",
        "list_type": "Write a list, such as [a, b].",
        "dict_type": "Write names with their values, such as {name: value}.",
        "bool_type": "Write true or false.",
    }
    cure = cures.get(details["type"], details["msg"].replace("Input should", "It should") + ".")
    return [InputError(f"{quoted(details['input'])} does not fit here", cure, at=at)]


def walk(node: object, at: KeyPath = ()) -> Iterator[tuple[KeyPath, Spec]]:
    """Every spec in a tree with the keys that lead to it, parents first."""
    found: list[tuple[KeyPath, Spec]] = []
    _collect(node, at, found)
    return iter(found)


def _collect(node: Any, at: KeyPath, found: list[tuple[KeyPath, Spec]]) -> None:
    while (role := _role(type(node))) is Template:
        node = node.first
    if role is Spec:
        found.append((at, node))
    if role is not None:
        pairs = enumerate(node) if role is tuple else (node if role is dict else vars(node)).items()
        for key, child in pairs:
            if child is not None and _role(type(child)):
                _collect(child, (*at, key), found)


@cache
def _role(kind: type) -> type | None:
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
