"""`evaluate`: the figures of designs that the user names."""

import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from optarch.inputs.documents import read_document
from optarch.inputs.errors import InputError, KeyPath, Place, raise_all
from optarch.inputs.quantities import parse_time
from optarch.measures.base import Measure
from optarch.measures.built_in import mean_log_loss
from optarch.measures.probabilities import Availability, Reliability
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import failure, success
from optarch.problem.loading import Source, load
from optarch.problem.problem import Problem
from optarch.problem.spec import check_format
from optarch.results.result import Result
from optarch.results.states import NONE_HAS_STATES, design_states
from optarch.specs.base import Reading, walk
from optarch.units.plain_figures import warn_of_plain_figures

Designs: TypeAlias = (
    Mapping[str, Any] | Iterable[Mapping[str, Any]] | Result | str | os.PathLike[str] | None
)

_CURVE_POINTS = 21
_MOST_RESULT_BYTES = 500_000_000  # a saved front is far larger than any file that people write


def evaluate(
    problem: Source,
    design: Designs = None,
    *,
    at: Iterable[str | float] | None = None,
    states: bool = False,
) -> Result:
    """Evaluate one design, a list of them, an earlier result, or a file that holds any of those.

    Args:
        problem: A problem, or whatever `load` takes.
        design: By default the problem's own `design`.
        at: Times or ranges, such as "0..100h", at which to add R(t) and A(t).
        states: Whether to add the probabilities of the states of multiprocessors, duplex pairs
            and chains.

    Returns:
        A result with the designs in their order, feasible or not.

    Example:
        >>> fans = {"count": "1..3", "availability": 0.9, "cost": 5}
        >>> result = evaluate({"blocks": {"fans": fans}, "objectives": ["min cost"]}, {"fans": 2})
        >>> round(result.designs[0].metrics["availability"], 6)
        0.99
    """
    began, problem = time.perf_counter(), load(problem)
    rows = design_rows(problem, design)
    values = problem.row_values(rows)
    hours = [] if at is None else _hours(at)
    warn_of_plain_figures(walk(problem.spec), problem.spec.mission_time, hours, problem.reading)
    curves, remarks = time_curves(problem, rows, values, hours) if hours else ([], [])
    found = design_states(problem, rows, values) if states else []
    remarks += [NONE_HAS_STATES] if states and not any(found) else []
    return Result(
        problem,
        "evaluate",
        "evaluated",
        None,
        rows,
        values,
        evaluations=len(rows),
        seconds=time.perf_counter() - began,
        failed=int(problem.goals.failed(values).sum()),
        remarks=tuple(remarks),
        curves=curves,
        states=found,
    )


def _hours(at: Iterable[str | float]) -> list[float]:
    from optarch.formulas.ranges import spread

    items = [at] if isinstance(at, str) else at
    times = (spread(each, _CURVE_POINTS) if isinstance(each, str) else [each] for each in items)
    return [parse_time(time) for each in times for time in each]


def design_rows(problem: Problem, given: Designs) -> Ints:
    """The system's rows for whatever `evaluate` takes as designs."""
    if given is None:
        if problem.spec.design is None and problem.system.option_count > 1:
            cure = "Give the problem a `design`, or pass one with --design."
            raise InputError("there is no design to evaluate", cure, problem.reading.place(()))
        given = problem.spec.design or {}
    file = Place(str(given)) if isinstance(given, str | os.PathLike) else None
    reading = Reading(read_document(Path(file.file), _MOST_RESULT_BYTES) if file else given)
    rows, errors = [], []
    try:
        for at, design in _unwrap(reading.root, problem.spec.blocks):
            try:
                rows.append(problem.system.row(design))
            except InputError as error:
                errors.append(error.under(*at))
        raise_all(errors)
        if not rows:
            raise InputError("there is no design in it", "Give at least one.")
    except InputError as error:
        raise reading.placed(error).placed(file) from None
    return np.array(rows, dtype=np.int64)


def _unwrap(given: object, blocks: Mapping[str, Any]) -> list[tuple[KeyPath, object]]:
    """The designs in a result, a list or a design, each with the keys that lead to it."""
    at: KeyPath = ()
    if isinstance(given, Result):
        given = given.designs
    elif isinstance(given, Mapping) and isinstance(given.get("designs"), list):
        check_format(given.get("format", 1))
        given, at = given["designs"], ("designs",)
    entries: list[tuple[KeyPath, Any]] = [(at, given)]
    if isinstance(given, Iterable) and not isinstance(given, Mapping | str):
        entries = [((*at, index), each) for index, each in enumerate(given)]
    return [
        ((*at, "design"), entry["design"]) if _is_wrapped(entry, blocks) else (at, entry)
        for at, entry in entries
    ]


def _is_wrapped(entry: object, blocks: Mapping[str, Any]) -> bool:
    """Whether a mapping holds a design under `design`, which may also be a block's name."""
    if not isinstance(entry, Mapping) or "design" not in entry:
        return False
    return "design" not in blocks or ("feasible" in entry and "feasible" not in blocks)


def time_curves(
    problem: Problem, rows: Ints, values: Floats, hours: list[float]
) -> tuple[list[dict[str, list[float]]], list[str]]:
    """R(t) and A(t) from all new for each design, and why any of them is left out."""
    totals = values[:, : len(problem.spec.resources)]
    curves = [{"time": hours} for _ in rows]
    remarks = []
    for kind, label in (
        (Reliability(None, problem.spec.mission_repair), "R(t)"),
        (Availability(), "A(t)"),
    ):
        try:
            each = [_log_loss(problem, rows, kind.at(t), totals) for t in hours]
        except InputError as error:
            remarks.append(f"{label} is left out: {error.cause}.")
            continue
        for curve, log_losses in zip(curves, np.transpose(each), strict=True):
            curve[kind.name] = success(log_losses).tolist()
            curve[kind.complement] = failure(log_losses).tolist()
    return curves, remarks


def _log_loss(problem: Problem, rows: Ints, measure: Measure, totals: Floats) -> Floats:
    """The log loss of a probability, or of its mean over the problem's scenarios."""
    system, scenarios = problem.system, problem.parameters.scenarios
    if not scenarios:
        return system.log_loss(rows, measure, totals)
    each = [system.log_loss(rows, replace(measure, scenario=name), totals) for name in scenarios]
    return mean_log_loss(np.column_stack(each), [one.share for one in scenarios.values()])
