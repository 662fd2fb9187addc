"""Results as tables and files."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from optarch.blocks.composite import Member
from optarch.inputs.errors import spell_path
from optarch.numerics.arrays import distinct_rows
from optarch.outputs.files import FIGURE_SUFFIXES, check_output, write_atomically
from optarch.outputs.sheets import csv_bytes, xlsx_bytes
from optarch.problem.problem import Problem
from optarch.results.evaluation import reported
from optarch.results.labels import design_labels
from optarch.results.labels import one_line as one_line
from optarch.results.outcome import Outcome
from optarch.specs.base import walk
from optarch.units.unit import Priced, Unit
from optarch.version import __version__

RESULT_SUFFIXES = (".csv", ".xlsx", ".json", *FIGURE_SUFFIXES)
Table: TypeAlias = tuple[list[str], list[list[Any]]]


def save_result(result: Outcome, path: Path) -> None:
    check_output(path, RESULT_SUFFIXES)
    match path.suffix.lower():
        case ".json":
            write_atomically(path, json.dumps(result.to_dict(), allow_nan=False) + "\n")
        case ".csv":
            write_atomically(
                path, csv_bytes(*(curve_table if result.curves else design_table)(result))
            )
        case ".xlsx":
            write_atomically(path, xlsx_bytes(workbook(result)))
        case _:
            from optarch.outputs.figures import save_figure
            from optarch.results.plots import plot_result

            save_figure(plot_result(result), path)


def workbook(result: Outcome) -> dict[str, Table]:
    """The sheets of a result. Designs are numbered from 1 in the order of the first."""
    header, rows = design_table(result)
    numbered = [[number, *row] for number, row in enumerate(rows, start=1)]
    sheets = {
        "front" if result.task == "front" else "designs": (["design", *header], numbered),
        "parts": parts_table(result),
        "inputs": inputs_table(result.problem),
    }
    if result.curves:
        sheets["curves"] = curve_table(result)
    return sheets | {"about": (["key", "value"], list(_about(result)))}


def design_table(result: Outcome) -> Table:
    """A row a design: its metrics, `feasible`, its blocks in words, decisions and figures."""
    goals, system = result.problem.goals, result.problem.system
    columns: dict[str, list[Any]] = {
        name: each.tolist() for name, each in reported(goals.columns, result.values).items()
    }
    columns["feasible"] = goals.feasible(result.values).tolist()

    def add(name: str, what: str, column: list[Any]) -> None:
        while name in columns:
            name += f" ({what})"
        columns[name] = column

    for member in system.named:
        rows = result.rows[:, member.cells].tolist()
        add(member.name, "block", [one_line(member.block.describe(row)) for row in rows])
    for decision, cells in zip(system.own, result.rows[:, system.decision_cells].T, strict=True):
        add(decision.name, "decision", [decision.written(cell) for cell in cells.tolist()])
    for member in system.named:
        for key, column in _figures(result, member).items():
            add(f"{member.name}.{key}", "figure", column)
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def _figures(result: Outcome, member: Member) -> dict[str, list[Any]]:
    """The numbers among a block's details, such as its mttf, for each design."""
    rows, totals = (
        result.rows[:, member.cells],
        result.values[:, : len(member.block.site.resources)],
    )
    first, which = (np.arange(len(rows)),) * 2 if member.block.reads else distinct_rows(rows)
    details = [member.block.details(rows[i].tolist(), totals[i, None]) for i in first.tolist()]
    keys = (key for each in details for key, x in each.items() if isinstance(x, float | int))
    return {key: [details[i].get(key) for i in which.tolist()] for key in dict.fromkeys(keys)}


def curve_table(result: Outcome) -> Table:
    header, rows = named_curve_table(dict(enumerate(result.curves, start=1)))
    labels = design_labels(result.problem, result.rows)
    return [*header, "label"], [[*row, labels[row[0] - 1]] for row in rows]


def named_curve_table(by_design: Mapping[Any, Mapping[str, list[float]]]) -> Table:
    rows = [
        [design, *point]
        for design, curves in by_design.items()
        for point in zip(*curves.values(), strict=True)
    ]
    return ["design", "time (h)", *list(next(iter(by_design.values()), ()))[1:]], rows


def parts_table(result: Outcome) -> Table:
    resources = result.problem.spec.resources
    rows = [
        [number, member.name, name, quantity, *unit.spend(resources, quantity)]
        for number, row in enumerate(result.rows.tolist(), start=1)
        for member in result.problem.system.named
        for name, quantity, unit in member.block.items(row[member.cells])
    ]
    return ["design", "block", "part", "quantity", *resources], rows


def inputs_table(problem: Problem) -> Table:
    """Every unit, with its figures as they were understood."""
    resources, rows = problem.spec.resources, []
    for at, spec in walk(problem.spec.blocks):
        if isinstance(spec, Priced):
            failure_data: list[float | None] = [None] * 3
            if isinstance(spec, Unit) and spec.chance is not None:
                failure_data[0] = spec.chance.down
            elif isinstance(spec, Unit):
                mttr = 1 / spec.repairs_per_hour if spec.repairable else None
                failure_data[1:] = spec.long_run_rate, mttr
            name = getattr(spec, "name", None) or at[-1]
            rows.append([spell_path(at), name, *failure_data, *spec.list_price(resources)])
    return [
        "place",
        "name",
        "failure probability",
        "failure rate (/h)",
        "MTTR (h)",
        *resources,
    ], rows


def _about(result: Outcome) -> Iterator[list[Any]]:
    goals = result.problem.goals
    yield ["problem", result.problem.name]
    yield from (["objective", str(each)] for each in goals.objectives)
    yield from (["constraint", str(each)] for each in goals.constraints)
    yield from ([f"parameter {name}", x] for name, x in result.problem.parameters.values.items())
    yield ["mission time (h)", result.problem.spec.mission_time]
    yield from ([key, getattr(result, key)] for key in ("status", "method", "seed", "gap"))
    yield from (["note", note] for note in result.notes)
    yield ["optarch", __version__]
