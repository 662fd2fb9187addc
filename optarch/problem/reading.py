"""From the plain data of a file to the spec of a problem, with its formulas worked out."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from optarch.blocks.templates import decided, read_own_decisions
from optarch.inputs.computed import FormulaMetError, Tripwire, calculator_in_use, follow, is_formula
from optarch.inputs.errors import InputError, InputErrors, raise_all, under, warn
from optarch.inputs.located import as_text
from optarch.inputs.quantities import parse_time
from optarch.problem.metrics.columns import MEASURE_OF
from optarch.problem.spec import ProblemSpec
from optarch.specs.base import Reading, faults_of
from optarch.specs.calculator import Calculator
from optarch.specs.decisions import Decision
from optarch.specs.fields import above_zero
from optarch.specs.scope import Parameters, Scope


def read_spec(
    reading: Reading,
    mission_time: float | None,
    given: Mapping[str, object],
    more_faults: Callable[[], list[InputError]],
) -> ProblemSpec:
    """The spec of `reading.root`, which is a mapping. The reading learns the parameters.

    `mission_time` and the parameters `given` replace the file's. Raises placed errors.
    """
    root: Any = reading.root
    declared = root.get("resources", ["cost"])
    with suppress(InputError):  # Validation reports what is wrong with them.
        names = declared if isinstance(declared, list | tuple) else [declared]
        reading.resources = tuple(map(as_text, names))
    try:
        reading.parameters = _parameters(root, given, {})
        reading.top_scope = _top_scope(root, reading, mission_time)
        if spec := _without_formulas(root, reading, more_faults):
            reading.borrowed = False
            return spec
        spec, calculator = _validated(root, reading, more_faults)
    except InputError as error:
        raise reading.placed(error) from None
    if reading.borrowed and (calculator.formulas or reading.parameters.values):
        reading.root = deepcopy(root)
    reading.borrowed = False
    for doubt in dict.fromkeys(calculator.doubts):
        warn(doubt, reading.place(()))
    return spec


def read_again(
    spec: ProblemSpec,
    before: Reading,
    mission_time: float | None,
    given: Mapping[str, object],
    factors: Mapping[str, float],
) -> tuple[ProblemSpec, Reading]:
    """A problem under other parameters. The blocks that name none that changed stay as they are."""
    old, root = before.parameters, before.root
    if not (old.values or before.uses or spec.decisions or given or factors):
        hours = mission_time or spec.mission_time
        scope = Scope({"mission_time": hours}, {"mission_time": 1}) if hours else Scope()
        return spec.model_copy(update={"mission_time": hours}), replace(before, top_scope=scope)
    assert isinstance(root, Mapping)
    reading = replace(before, uses=dict(before.uses), resources_seen=set(before.resources_seen))
    try:
        reading.parameters = _parameters(root, {**old.given, **given}, {**old.factors, **factors})
        reading.top_scope = _top_scope(root, reading, mission_time or before.mission_time)
        changed = _changed(before.top_scope, reading.top_scope)
        if not changed.isdisjoint(before.decision_uses):
            changed |= {name for each in spec.decisions for name in each.dimensions}
        stale = {name for name, used in before.uses.items() if not changed.isdisjoint(used)}
        raw = {as_text(name): keys for name, keys in (root.get("blocks") or {}).items()}
        blocks = {name: raw[name] if name in stale else kept for name, kept in spec.blocks.items()}
        kept = {"objectives": spec.objectives, "constraints": spec.constraints}
        return _validated({**root, **kept, "blocks": blocks}, reading, list)[0], reading
    except InputError as error:
        raise reading.placed(error) from None


def _changed(before: Scope, after: Scope) -> set[str]:
    """The names whose values differ between two scopes, in any scenario."""
    changed = set()
    for scenario in (None, *after.scenarios):
        old, new = before.in_scenario(scenario), after.in_scenario(scenario)
        for facts in ("numbers", "dimensions", "complements"):
            ours, theirs = getattr(old, facts), getattr(new, facts)
            changed |= {name for name in after if ours.get(name) != theirs.get(name)}
    return changed


def _parameters(
    root: Mapping[str, Any], given: Mapping[str, object], factors: Mapping[str, float]
) -> Parameters:
    if not (given or factors or "parameters" in root or "scenarios" in root):
        return Parameters()
    from optarch.problem.parameters import read_parameters

    return read_parameters(root, given, factors)


def _top_scope(root: Mapping[str, Any], reading: Reading, mission_time: float | None) -> Scope:
    """The parameters and the mission time."""
    scope, reading.mission_time = Scope.of(reading.parameters), mission_time
    if mission_time is None and root.get("mission_time") is not None:
        with Calculator(scope) as calculator:
            try:
                mission_time = above_zero(parse_time, root["mission_time"])
            except InputError as error:
                if calculator.formulas:  # Validation reports any other fault.
                    raise calculator.with_formula(error.under("mission_time"), root) from None
        if varying := calculator.used & scope.varying:
            cause = f"it depends on {min(varying)!r}, which differs between scenarios"
            raise InputError(cause, "Give every scenario one mission.", at=("mission_time",))
    if mission_time is None:
        return scope
    return scope.extended({"mission_time": mission_time}, {"mission_time": 1})


def _without_formulas(
    root: Mapping[str, Any], reading: Reading, more_faults: Callable[[], list[InputError]]
) -> ProblemSpec | None:
    """The spec of a problem that has plain values only, which is quicker to read; else None."""
    if reading.parameters.values or reading.parameters.scenarios or "decide" in root:
        return None
    token = calculator_in_use.set(Tripwire())
    try:
        spec = ProblemSpec.model_validate(root, context=reading)
    except FormulaMetError:
        return None
    except ValidationError as error:
        faults = faults_of(error)
        if any("decide" in e.at or is_formula(follow(root, e, reading.tables)) for e in faults):
            return None
        raise InputErrors([*faults, *more_faults()]) from None
    finally:
        calculator_in_use.reset(token)
    return spec.model_copy(update={"mission_time": reading.top_scope.get("mission_time")})


def _validated(
    root: Mapping[str, Any], reading: Reading, more_faults: Callable[[], list[InputError]]
) -> tuple[ProblemSpec, Calculator]:
    scope, report = reading.top_scope, Calculator(reading.top_scope)
    decisions: tuple[Decision, ...] = ()
    if "decide" in root:
        decisions = under(
            "decide", lambda keys: read_own_decisions(keys, scope, reading, report), root["decide"]
        )
        root, reading.decision_uses = {**root, "decide": decisions}, frozenset(report.used_within)
    _refuse_clashes(root, reading, decisions)
    calculator = Calculator(decided(scope, decisions, [0] * len(decisions)), shared=decisions)
    calculator.absorb(report)
    try:
        with calculator:
            spec = ProblemSpec.model_validate(root, context=reading)
    except ValidationError as error:
        raise InputErrors([*faults_of(error), *more_faults()]) from None
    uses = ((name, calculator.uses.get(id(block))) for name, block in spec.blocks.items())
    reading.uses |= {name: used for name, used in uses if used}
    return spec.model_copy(update={"mission_time": scope.get("mission_time")}), calculator


def _refuse_clashes(
    root: Mapping[str, Any], reading: Reading, decisions: tuple[Decision, ...]
) -> None:
    """Refuse one name for two things that a design or a formula could mix up."""

    def keys(key: str, what: str) -> dict[str, str]:
        given = root.get(key)
        return dict.fromkeys(map(str, given), what) if isinstance(given, Mapping) else {}

    parameters = reading.parameters
    if not (decisions or parameters.values or parameters.scenarios):
        return
    blocks, resources = keys("blocks", "a block"), dict.fromkeys(reading.resources, "a resource")
    metrics = keys("metrics", "a metric") | dict.fromkeys(MEASURE_OF, "a metric")
    scenarios = dict.fromkeys(parameters.scenarios, "a scenario")
    raise_all(
        [
            InputError(f"{name!r} also names {taken[name]}", "Rename one of them.", at=(key, name))
            for key, names, taken in (
                ("parameters", parameters.values, resources),
                ("scenarios", parameters.scenarios, blocks),
                ("decide", [each.name for each in decisions], blocks | metrics | scenarios),
            )
            for name in names
            if name in taken
        ]
    )
