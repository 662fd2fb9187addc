"""The values that are derived from what a design's blocks give."""

import json
import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Protocol

import numpy as np

from optarch.blocks.base import Design
from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.problem.goals.base import LEEWAY, Goals
from optarch.problem.metrics.block_figures import BlockReader, series_lives
from optarch.problem.metrics.columns import OwnMetric
from optarch.problem.series import Series
from optarch.problem.spec import ProblemSpec
from optarch.specs.base import Reading

_LONGEST_DESIGN = 400


class Evaluated(Protocol):
    """The part of a problem that derived values need. `Problem` documents it."""

    goals: Goals
    system: Series
    reading: Reading

    @property
    def figure_readers(self) -> Mapping[str, BlockReader]: ...

    def decision_values(self, rows: Ints) -> Mapping[str, Floats]: ...


def measures_of(spec: ProblemSpec, goals: Goals) -> tuple[Measure, ...]:
    """The measures that the blocks are asked for, in the order of their columns."""
    return goals.columns.asked


def readers_of(problem: Evaluated) -> dict[str, BlockReader]:
    """A reader for each BLOCK.NAME in the problem's formulas."""
    figures = problem.goals.columns.figures.items()
    members = {member.name: member for member in problem.system.named} if figures else {}
    return {name: BlockReader(figure, members[figure.path[0]]) for name, figure in figures}


def check_goals(problem: Evaluated) -> None:
    """Check the formulas against the built blocks, and note the metrics' dimensions."""
    columns = problem.goals.columns
    if columns.checks is not None:
        members = {member.name: member for member in problem.system.named}
        try:
            columns.dimensions.update(columns.checks.run(columns, members))
        except InputError as error:
            raise (problem.reading.placed(error) if error.at else error) from None


def derive(problem: Evaluated, given: Floats, rows_of: Callable[[], Ints]) -> Floats:
    """All of the designs' values (see `Columns`), from those that their blocks give."""
    columns, rows_of = problem.goals.columns, cache(rows_of)
    if len(columns.names) == columns.additive:
        return given
    values = np.empty((len(given), len(columns.names)))
    values[:, : columns.additive + len(columns.conversions)] = columns.converted(given)
    if not len(given):
        return values
    totals, members = given[:, : len(columns.resources)], problem.system.members
    for name, metric in columns.own.items():
        designs = map(problem.system.design, rows_of().tolist())
        values[:, columns.index(name)] = [_ask(metric, design) for design in designs]
    for name, measure in columns.lives.items():
        values[:, columns.index(name)] = series_lives(members, rows_of(), measure, totals)
    if columns.formulas or columns.rules:
        _work_out_formulas(problem, values, rows_of)
    return values


def _ask(metric: OwnMetric, design: Design) -> float:
    """A user's metric, or NaN where it fails: one bad design must not end a search."""
    try:
        value = float(metric(design))
    except Exception:
        return math.nan
    return value if math.isfinite(value) else math.nan


def _work_out_formulas(problem: Evaluated, values: Floats, rows_of: Callable[[], Ints]) -> None:
    from optarch.formulas.misses import miss

    columns = problem.goals.columns
    first = len(columns.names) - len(columns.formulas) - len(columns.rules)
    known = columns.metrics(values[:, :first])
    totals = values[:, : len(columns.resources)]
    for name, reader in problem.figure_readers.items():
        known[name] = reader.values(rows_of()[:, reader.member.cells], totals)
    used = {name for f in (*columns.formulas.values(), *columns.rules.values()) for name in f.names}
    if not used.issubset([*known, *columns.formulas]):
        known = {**problem.decision_values(rows_of()), **known}
    for name, formula in columns.formulas.items():
        known[name] = values[:, columns.index(name)]
        known[name][:] = formula.evaluate(known, leeway=LEEWAY, strict=False)
    for name, rule in columns.rules.items():
        values[:, columns.index(name)] = miss(rule, known, LEEWAY)
    if (faulty := np.asarray(np.isnan(values[:, first:]).any(axis=1))).any():
        _refuse_if_wanted(problem, values, faulty, known, rows_of())


def _refuse_if_wanted(
    problem: Evaluated, values: Floats, faulty: Bools, known: dict[str, Floats], rows: Ints
) -> None:
    """Raise the fault of a formula, unless each design that has one is ruled out anyway."""
    goals, columns = problem.goals, problem.goals.columns
    wanted = faulty & goals.works(values)
    for column in map(columns.index, columns.own):
        wanted &= ~np.isnan(values[:, column])
    for column, sign, bound in goals.limits:
        wanted &= ~(sign * values[:, column] > bound)
    if not wanted.any():
        return
    index = int(wanted.argmax())
    formulas = {**columns.formulas, **columns.rules}
    name = next(name for name in formulas if math.isnan(values[index, columns.index(name)]))
    point = {key: np.broadcast_to(each, len(values))[index] for key, each in known.items()}
    absent = [each for each in formulas[name].names if math.isnan(point[each])]
    if absent:
        cause, cure = f"{absent[0]!r} is not in the design", "Guard it with a test of its count."
    else:
        try:
            formulas[name].evaluate(point, leeway=LEEWAY)
        except InputError as error:
            cause, cure = error.cause, error.cure
    design = json.dumps(problem.system.design(rows[index].tolist()), ensure_ascii=False)
    design = design if len(design) < _LONGEST_DESIGN else f"{design[:_LONGEST_DESIGN]}..."
    assert columns.checks is not None
    at = columns.checks.keys_of(formulas[name].text)
    fault = InputError(f"{cause}, for the design {design}", cure, at=at)
    raise problem.reading.placed(fault) if at else fault
