"""The `parameters` and `scenarios` keys: named values, and the cases in which they differ."""

from collections.abc import Callable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple, TypeVar

from optarch.formulas import Formula, parse, spell_dimension
from optarch.inputs.computed import not_a_range
from optarch.inputs.errors import InputError, KeyPath, raise_all, suggest, warn
from optarch.inputs.located import as_text, quoted
from optarch.specs.decisions import check_name
from optarch.specs.scope import Parameters, Scenario, Scope, Values

T = TypeVar("T")
_KEYS = ("value", "error_factor")
_SHARE_LEEWAY = 1e-6


class _Entry(NamedTuple):
    """A parameter's formula, and the keys that lead to it; none if it came from no file."""

    formula: Formula
    at: KeyPath = ()


def read_parameters(
    root: Mapping[str, Any], given: Mapping[str, object], factors: Mapping[str, float]
) -> Parameters:
    """The parameters of a problem, in each of its scenarios too.

    `given` replaces some of the file's values, and `factors` multiplies some wherever they stand.
    Both apply before the parameters that depend on them.
    """
    declared = _mapping(root.get("parameters"), "parameters")
    entries = _each(declared, ("parameters",), _entry)
    own = as_written = _worked_out(entries)
    if given or factors:
        for name in [*given, *factors]:
            if name not in entries:
                cure = suggest(name, entries) if entries else "The problem has no `parameters`."
                raise InputError(f"there is no parameter {quoted(name)} to set", cure)
        entries |= {name: _given(name, value) for name, value in given.items()}
        own = _worked_out(entries, as_written, factors)
    scenarios = _each(
        _mapping(root.get("scenarios"), "scenarios"),
        ("scenarios",),
        lambda name, keys: _scenario(name, keys, entries, own, factors),
    )
    total = sum(scenario.share for scenario in scenarios.values())
    if scenarios and abs(total - 1) > _SHARE_LEEWAY:
        cure = "Correct them. A third can be written as `= 1 / 3`."
        raise InputError(f"the shares add up to {total:.9g}, not 1", cure, at=("scenarios",))
    for name in given if scenarios else ():
        if all(name in keys for keys in root["scenarios"].values()):
            warn(f"setting {name!r} changes no block, since every scenario overrides it.")
    doubts = _each(declared, ("parameters",), lambda _, keys: _error_factor(keys, own))
    return Parameters(
        own.values,
        own.dimensions,
        own.complements,
        {name: factor for name, factor in doubts.items() if factor},
        {
            name: Scenario(each.values, each.dimensions, each.complements, each.share / total)
            for name, each in scenarios.items()
        },
        dict(given),
        dict(factors),
    )


def read_settings(texts: Iterable[str]) -> dict[str, object]:
    """Values by name, from texts such as `rebuild=2 d`."""
    given: dict[str, object] = {}
    for text in texts:
        name, _, value = (part.strip() for part in str(text).partition("="))
        if not (name and value):
            raise InputError(f"{quoted(text)} sets nothing", "Write NAME=VALUE, as in rebuild=2d.")
        if name in given:
            raise InputError(f"{name!r} is set twice", "Give it once.")
        given[name] = value
    return given


def _formula(value: object) -> Formula:
    return parse(not_a_range(value))


def _mapping(value: object, *at: str) -> Mapping[Any, Any]:
    if value is not None and not isinstance(value, Mapping):
        cause = f"expected names and their values, not {quoted(value)}"
        raise InputError(cause, "Write {name: value}.", at=at)
    return value or {}


def _each(given: Mapping[Any, Any], at: KeyPath, read: Callable[[str, Any], T]) -> dict[str, T]:
    """Read every entry of a mapping, and raise all their faults together."""
    found, errors = {}, []
    for key, value in given.items():
        try:
            found[as_text(key)] = read(as_text(key), value)
        except InputError as error:
            errors.append(error if error.at[:1] == at[:1] else error.under(*at, str(key)))
    raise_all(errors)
    return found


def _entry(name: str, value: object) -> _Entry:
    check_name(name)
    if not isinstance(value, Mapping):
        return _Entry(_formula(value), ("parameters", name))
    if unknown := [key for key in value if key not in _KEYS]:
        cause = f"unknown key {quoted(unknown[0])}"
        raise InputError(cause, suggest(unknown[0], _KEYS), at=(str(unknown[0]),))
    if "value" not in value:
        raise InputError("'value' is missing", "Add it.")
    return _Entry(_formula(value["value"]), ("parameters", name, "value"))


def _given(name: str, value: object) -> _Entry:
    try:
        return _Entry(_formula(value))
    except InputError as error:
        raise _about(name, (), error) from None


def _about(name: str, at: KeyPath, error: InputError) -> InputError:
    if at:
        return error.under(*at)
    return InputError(f"the value set for {name!r}: {error.cause}", error.cure)


def _error_factor(keys: object, own: Values) -> float | None:
    if not isinstance(keys, Mapping) or "error_factor" not in keys:
        return None
    try:
        if (factor := _plain_number(keys["error_factor"], own)) < 1:
            cure = "Give 1 (certain) or more."
            raise InputError(f"an error factor of {factor:g} is under 1", cure)
    except InputError as error:
        raise error.under("error_factor") from None
    return factor


def _plain_number(value: object, known: Values) -> float:
    formula = parse(value)
    formula.check(known.dimensions, 0)
    return float(formula.evaluate(known.values))


def _scenario(
    name: str, keys: object, entries: dict[str, _Entry], own: Values, factors: Mapping[str, float]
) -> Scenario:
    check_name(name)
    if "share" not in (keys := _mapping(keys)):
        raise InputError("'share' is missing", "Add the scenario's share, such as 20%.")

    def override(key: str, value: object) -> _Entry:
        if key not in entries:
            cure = suggest(key, entries) if entries else "Declare it under `parameters`."
            raise InputError(f"unknown parameter {quoted(key)}", cure)
        return _Entry(_formula(value), ("scenarios", name, key))

    overrides = {key: value for key, value in keys.items() if key != "share"}
    values = _worked_out(entries | _each(overrides, ("scenarios", name), override), own, factors)
    try:
        if not 0 <= (share := _plain_number(keys["share"], own)) <= 1:
            cure = "Write a share like 0.2 or 20%."
            raise InputError(f"a share lies from 0 to 1, and {share:g} does not", cure)
    except InputError as error:
        raise error.under("share") from None
    return Scenario(values.values, values.dimensions, values.complements, share)


def _worked_out(
    entries: Mapping[str, _Entry],
    replaced: Values | None = None,
    factors: Mapping[str, float] | None = None,
) -> Values:
    """Every parameter's value. A bare number takes the dimension of the one that it replaces."""
    values, dimensions = dict.fromkeys(entries, 0.0), dict.fromkeys(entries, 0.0)
    complements: dict[str, float] = {}
    scope = Scope(values, dimensions, complements)
    for name in _in_order(entries):
        formula, at = entries[name]
        before = replaced.dimensions[name] if replaced else 0
        try:
            dimensions[name] = formula.check(dimensions) or before
            if before and dimensions[name] != before:
                found, wanted = spell_dimension(dimensions[name]), spell_dimension(before)
                cause = f"{quoted(formula.text)} is {found}, but {name!r} is {wanted}"
                raise InputError(cause, "Check its units.")
            values[name] = float(formula.evaluate(values))
            if factors and name in factors:
                values[name] *= factors[name]
            elif 0.5 < values[name] <= 1:
                complements[name] = scope.complement(formula)
        except InputError as error:
            raise _about(name, at, error) from None
    return Values(values, dimensions, complements)


def _in_order(entries: Mapping[str, _Entry]) -> list[str]:
    """The names, each after those that its formula uses."""
    uses = {name: [n for n in e.formula.names if n in entries] for name, e in entries.items()}
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
    shown = " -> ".join(circle if len(circle) < 12 else [*circle[:10], "..."])
    fault = InputError(f"parameters depend on each other in a circle: {shown}", "Give one a value.")
    # An override is the likelier culprit, since the parameters alone were fine.
    name = max(circle, key=lambda each: entries[each].at[:1] != ("parameters",))
    raise _about(name, entries[name].at, fault)
