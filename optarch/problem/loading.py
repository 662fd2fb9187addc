"""From a file or a dict to a checked problem."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from optarch.blocks.base import BlockSpec
from optarch.blocks.fixed import FixedSpec
from optarch.inputs.documents import read_document
from optarch.inputs.errors import InputError, InputErrors, KeyPath, Place, spell_path, warn
from optarch.inputs.fault_trees import is_fault_tree
from optarch.inputs.limits import MOST_BLOCKS, too_many_blocks
from optarch.inputs.located import quoted
from optarch.inputs.quantities import parse_time
from optarch.inputs.table_paths import is_table
from optarch.measures.base import Measure
from optarch.measures.probabilities import MeasureName
from optarch.problem.goals.base import Goals
from optarch.problem.goals.reading import goal_faults, goal_texts, metric_words, named, read_goals
from optarch.problem.goals.values import check_goals, measures_of
from optarch.problem.metrics.columns import OwnMetric
from optarch.problem.problem import Problem
from optarch.problem.reading import read_again, read_spec
from optarch.problem.spec import ProblemSpec
from optarch.problem.whole import tree_problem, with_top_gate
from optarch.specs.base import Reading, Spec, walk
from optarch.specs.fields import above_zero
from optarch.units.plain_figures import warn_of_other_mission
from optarch.units.unit import Unit

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Problem
Specs: TypeAlias = list[tuple[KeyPath, Spec]]

_MOST_WARNINGS = 10


def load(
    source: Source,
    *,
    objectives: Sequence[str] | None = None,
    constraints: Sequence[str] | None = None,
    mission_time: str | float | None = None,
    metrics: Mapping[str, OwnMetric] | None = None,
    parameters: Mapping[str, str | float] | Sequence[str] | None = None,
    need: str | int | None = None,
    top_gate: str | None = None,
) -> Problem:
    """Read and check a problem.

    Args:
        source: The path of a YAML or JSON file, a table or a fault tree; a dict; or a problem.
        objectives: Replace the source's.
        constraints: Each replaces the source's on that metric and side, or else is added.
        mission_time: Replaces the source's.
        metrics: Functions of a design by name, for objectives and constraints to use.
        parameters: Values that replace the source's: a mapping, or texts like "rebuild=2 d".
        need: How many units of each block must work, where the source is a table.
        top_gate: The top gate, where the source is a fault tree or has one as its `tree`.

    Returns:
        The problem. It raises InputError for anything that is wrong with the source.

    Example:
        >>> fans = {"count": "1..3", "availability": 0.9, "cost": "= price"}
        >>> keys = {"parameters": {"price": 5}, "blocks": {"fans": fans}, "objectives": "min cost"}
        >>> problem = load(keys, parameters={"price": 7})
        >>> problem.evaluate(problem.encode({"fans": 2}))["cost"]
        array([14.])
    """
    aims, limits, given = _texts(objectives), _texts(constraints), _settings(parameters)
    own, hours = dict(metrics or {}), None
    if need is not None and not _is_table(source):
        cure = "Write `need: all` in the blocks that need every unit."
        raise InputError("--need is for a table of parts", cure)
    if mission_time is not None:
        hours = named("mission time", partial(above_zero, parse_time), mission_time)
    if isinstance(source, Problem):
        if top_gate is not None:
            raise InputError("a loaded problem keeps its top gate", "Load its file again.")
        if not (aims or limits or own or given or hours):
            return source
        spec, reading = source.spec, source.reading
        if given or hours:
            spec, reading = read_again(spec, reading, hours, given, {})
        return _problem(spec, reading, aims, limits, {**source.goals.columns.own, **own}, source)
    reading, root = _open(source, [*aims, *limits], need)
    if top_gate is not None:
        reading.root = root = with_top_gate(root, top_gate)
    spec = read_spec(reading, hours, given, partial(goal_faults, root, reading, own))
    specs = list(walk(spec))
    if not (aims or spec.objectives) and _is_table(source):
        cheapest = ["min cost"] if "cost" in spec.resources else []
        aims = [f"max {_given_measure(spec, specs)}", *cheapest]
    problem = _problem(spec, reading, aims, limits, own, None, specs)
    _warn(specs, problem.system.site.measures, reading)
    if hours and any(measure.over_mission for measure in problem.system.site.measures):
        warn_of_other_mission(specs, root.get("mission_time"), hours, reading)
    return problem


def scaled(problem: Problem, factors: Mapping[str, float]) -> Problem:
    """The problem with some parameters multiplied, in every scenario. Raises InputError."""
    spec, reading = read_again(problem.spec, problem.reading, None, {}, factors)
    return _problem(spec, reading, [], [], dict(problem.goals.columns.own), problem)


def _problem(
    spec: ProblemSpec,
    reading: Reading,
    aims: list[str],
    limits: list[str],
    own: dict[str, OwnMetric],
    earlier: Problem | None,
    specs: Specs | None = None,
) -> Problem:
    specs = specs or list(walk(spec))
    goals = read_goals(spec, reading, aims, limits, own, _given_measure(spec, specs))
    spec = spec.model_copy(update=goal_texts(goals))
    _check(spec, specs, goals, reading)
    problem = Problem(spec, goals, reading, earlier=earlier)
    check_goals(problem)
    if spec.design is not None:
        try:
            problem.system.row(spec.design)
        except InputError as error:
            raise reading.placed(error.under("design")) from None
    return problem


def _texts(given: Iterable[str] | None) -> list[str]:
    return [given] if isinstance(given, str) else [str(text) for text in given or ()]


def _settings(given: Mapping[str, str | float] | Sequence[str] | None) -> dict[str, object]:
    if isinstance(given, Mapping):
        return dict(given)
    if not given:
        return {}
    from optarch.problem.parameters import read_settings

    return read_settings(_texts(given))


def _is_table(source: Source) -> bool:
    return isinstance(source, str | os.PathLike) and is_table(Path(source))


def _open(
    source: Source, flags: list[str], need: str | int | None
) -> tuple[Reading, Mapping[str, Any]]:
    """The start of a reading, and the plain data that it reads."""
    if isinstance(source, Mapping):
        reading = Reading(source, borrowed=True)
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"cannot load a {type(source).__name__}", "Pass a path or a dict.")
    elif is_fault_tree(path := Path(source)):
        reading = Reading(tree_problem(path), path.parent)
    elif _is_table(source):
        from optarch.inputs.parts.catalogues import read_problem_table

        table = read_problem_table(Path(source), metric_words(flags), need)
        reading = Reading(table, Path(source).parent)
    else:
        reading = Reading(read_document(Path(source)), Path(source).parent)
    if not isinstance(root := reading.root, Mapping):
        cause = f"a problem is a mapping with `blocks`, not {quoted(root)}"
        place = reading.place(()) or Place(str(source))
        raise InputError(cause, "Run `optarch example` for files to start from.", place)
    return reading, root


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
        warn(f"{spell_path(at)}: {doubt}" if at else doubt, reading.place(at))
    if len(doubts) > _MOST_WARNINGS:
        warn(f"... and {len(doubts) - _MOST_WARNINGS} more like these.")
