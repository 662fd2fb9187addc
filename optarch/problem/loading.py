"""From a file or a dict to a checked problem."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias, TypeGuard, TypeVar

from pydantic import ValidationError

from optarch.blocks.base import BlockSpec, FixedSpec
from optarch.inputs.documents import read_document
from optarch.inputs.errors import InputError, InputErrors, KeyPath, Place, spell_path, warn
from optarch.inputs.limits import MOST_BLOCKS, too_many_blocks
from optarch.inputs.located import as_text, quoted
from optarch.inputs.quantities import parse_time
from optarch.inputs.tables import is_table
from optarch.measures.base import Measure
from optarch.measures.probabilities import COMPLEMENTS, MeasureName
from optarch.problem.goals import Constraint, Goals, Objective, parse_constraint, parse_objective
from optarch.problem.metrics import MEASURE_OF, Columns, OwnMetric
from optarch.problem.problem import Problem, measures_of
from optarch.problem.spec import ProblemSpec
from optarch.specs.base import Reading, Spec, faults_of, walk
from optarch.specs.fields import above_zero
from optarch.units.unit import Unit

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Problem
Specs: TypeAlias = list[tuple[KeyPath, Spec]]
T = TypeVar("T")

_MOST_WARNINGS = 10


def load(
    source: Source,
    *,
    objectives: Sequence[str] | None = None,
    constraints: Sequence[str] | None = None,
    mission_time: str | float | None = None,
    metrics: Mapping[str, OwnMetric] | None = None,
) -> Problem:
    """Read a problem from YAML, JSON, a CSV or XLSX table, a dict or another problem.

    `objectives` and `mission_time` replace the source's. Each of `constraints` replaces the
    source's on that metric and side, or else is added. `metrics` maps names to functions of a
    design, for objectives and constraints to use. Raises InputError.
    """
    aims, limits = _texts(objectives), _texts(constraints)
    own = dict(metrics or {})
    if isinstance(source, Problem):
        if not (aims or limits or own or mission_time is not None):
            return source
        own = {**source.goals.columns.own, **own}
        spec, reading = source.spec, source.reading
    else:
        spec, reading = _read(source, [*aims, *limits], own)
    if mission_time is not None:
        hours = _named("mission time", lambda text: above_zero(parse_time, text), mission_time)
        spec = spec.model_copy(update={"mission_time": hours})
    specs = list(walk(spec))
    if not (aims or spec.objectives) and _is_table(source):
        cheapest = ["min cost"] if "cost" in spec.resources else []
        aims = [f"max {_given_measure(spec, specs)}", *cheapest]
    goals = _goals(spec, specs, reading, aims, limits, own)
    texts = {"objectives": goals.objectives, "constraints": goals.constraints}
    spec = spec.model_copy(update={key: tuple(map(str, each)) for key, each in texts.items()})
    _check(spec, specs, goals, reading)
    problem = Problem(spec, goals, reading)
    if spec.design is not None:
        try:
            problem.system.row(spec.design)
        except InputError as error:
            raise reading.placed(error.under("design")) from None
    if not isinstance(source, Problem):
        _warn(specs, problem.system.site.measures, reading)
    return problem


def _texts(given: Iterable[str] | None) -> list[str]:
    return [given] if isinstance(given, str) else [str(text) for text in given or ()]


def _is_table(source: Source) -> bool:
    return isinstance(source, str | os.PathLike) and is_table(Path(source))


def _named(what: str, parse: Callable[[Any], T], value: object) -> T:
    """Parse something that came from no file, so that an error says what it was."""
    try:
        return parse(value)
    except InputError as error:
        raise InputError(f"{what} {quoted(value)}: {error.cause}", error.cure) from None


def _read(source: Source, flags: list[str], own: Iterable[str]) -> tuple[ProblemSpec, Reading]:
    if isinstance(source, Mapping):
        reading = Reading(source)
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"cannot load a {type(source).__name__}", "Pass a path or a dict.")
    elif _is_table(source):
        from optarch.inputs.catalogues import read_problem_table

        reading = Reading(read_problem_table(Path(source), _words(flags)), Path(source).parent)
    else:
        reading = Reading(read_document(Path(source)), Path(source).parent)
    root = reading.root
    if not isinstance(root, Mapping):
        cause = f"a problem is a mapping with `blocks`, not {quoted(root)}"
        place = reading.place(()) or Place(str(source))
        raise InputError(cause, "Run `optarch example` for files to start from.", place)
    declared = root.get("resources", ["cost"])
    with suppress(InputError):  # validation reports what is wrong with them
        reading.resources = tuple(map(as_text, declared if _is_list(declared) else [declared]))
    try:
        return ProblemSpec.model_validate(root, context=reading), reading
    except ValidationError as error:
        errors = faults_of(error)
    known = [*reading.resources, *MEASURE_OF, *own]
    for key, parse in (("objectives", parse_objective), ("constraints", parse_constraint)):
        if _is_list(texts := root.get(key)) and all(isinstance(text, str) for text in texts):
            _parse_each(key, parse, texts, known, errors)
    raise reading.placed(InputErrors(errors))


def _is_list(value: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, list | tuple)


def _words(flags: list[str]) -> set[str]:
    """The metrics that objectives and constraints name, before any is known to exist."""
    names = (re.sub(r"^\s*(max|min)\w*\s+|[<>=≤≥].*", "", flag.lower()) for flag in flags)
    return {"_".join(name.split()) for name in names}


def _parse_each(
    key: str,
    parse: Callable[[str, Sequence[str]], T],
    texts: Sequence[str],
    known: Sequence[str],
    errors: list[InputError],
) -> list[T]:
    parsed = []
    for index, text in enumerate(texts):
        try:
            parsed.append(parse(text, known))
        except InputError as error:
            errors.append(error.under(key, index))
    return parsed


def _goals(
    spec: ProblemSpec,
    specs: Specs,
    reading: Reading,
    aims: list[str],
    limits: list[str],
    own: dict[str, OwnMetric],
) -> Goals:
    for name, metric in own.items():
        if name in spec.resources or name in MEASURE_OF or not callable(metric):
            raise InputError(f"{name!r} cannot be a metric", "Give a function under a new name.")
    known = [*spec.resources, *MEASURE_OF, *own]
    errors: list[InputError] = []
    objectives = [_named("objective", lambda t: parse_objective(t, known), t) for t in aims]
    objectives = objectives or _parse_each(
        "objectives", parse_objective, spec.objectives, known, errors
    )
    constraints = _parse_each("constraints", parse_constraint, spec.constraints, known, errors)
    if not (objectives or errors):
        cure = "Add, say, 'objectives: [max availability, min cost]', or pass --objective."
        errors.append(InputError("the problem has no objectives", cure))
    if errors:
        raise reading.placed(InputErrors(errors))
    for text in limits:
        new = _named("constraint", lambda t: parse_constraint(t, known), text)
        slots = [constraint.slot for constraint in constraints]
        constraints = [constraint for constraint in constraints if constraint.slot != new.slot]
        constraints.insert(slots.index(new.slot) if new.slot in slots else len(slots), new)
    goals: list[Objective | Constraint] = [*objectives, *constraints]
    named = {MEASURE_OF.get(goal.metric) for goal in goals}
    # Even with no measure named, one is needed to tell the designs that can never work.
    measures = tuple(name for name in COMPLEMENTS if name in named) or (
        _given_measure(spec, specs),
    )
    return Goals(Columns(spec.resources, measures, own), tuple(objectives), tuple(constraints))


def _given_measure(spec: ProblemSpec, specs: Specs) -> MeasureName:
    """The measure that the data gives."""
    if spec.mission_time is not None:
        return "reliability"
    units = [unit for _, unit in specs if isinstance(unit, Unit)]
    repairable = any(unit.availability or (unit.repairable and not unit.chance) for unit in units)
    timeless = not any(isinstance(each, FixedSpec) for _, each in specs)
    return "reliability" if timeless and not repairable else "availability"


def _check(spec: ProblemSpec, specs: Specs, goals: Goals, reading: Reading) -> None:
    """Refuse data that cannot give what the goals ask."""
    if sum(isinstance(each, BlockSpec) for _, each in specs) > MOST_BLOCKS:
        raise reading.placed(too_many_blocks())
    errors = [
        InputError(f"no unit has the resource {name!r}", "Give it to one.", at=("resources", index))
        for index, name in enumerate(spec.resources)
        if name not in reading.resources_seen
        and ("resources" in spec.model_fields_set or name in goals.named)
    ]
    for measure in measures_of(spec, goals):
        faults = []
        for at, each in specs:
            try:
                each.check(measure)
            except InputError as error:
                faults.append(error.under(*at))
        # One missing mission time is one fault, however many units want it.
        errors += faults[:1] if measure.over_mission and measure.time is None else faults
    if errors:
        raise reading.placed(InputErrors({str(error): error for error in errors}.values()))


def _warn(specs: Specs, measures: Sequence[Measure], reading: Reading) -> None:
    doubts = [(at, doubt) for at, spec in specs for doubt in spec.doubts(measures)]
    for at, doubt in doubts[:_MOST_WARNINGS]:
        warn(f"{spell_path(at)}: {doubt}", reading.place(at))
    if len(doubts) > _MOST_WARNINGS:
        warn(f"... and {len(doubts) - _MOST_WARNINGS} more like these.")
