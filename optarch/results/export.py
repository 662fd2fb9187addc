"""Results as tables and files."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from optarch.inputs.errors import spell_path
from optarch.outputs.files import FIGURE_SUFFIXES, check_output, write_atomically
from optarch.outputs.sheets import csv_bytes, xlsx_bytes
from optarch.problem.problem import Problem
from optarch.results.evaluation import reported
from optarch.results.result import Result
from optarch.specs.base import walk
from optarch.units.unit import Priced, Unit
from optarch.version import __version__

RESULT_SUFFIXES = (".csv", ".xlsx", ".json", *FIGURE_SUFFIXES)
Table: TypeAlias = tuple[list[str], list[list[Any]]]


def save_result(result: Result, path: Path) -> None:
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

            save_figure(result.plot(), path)


def workbook(result: Result) -> dict[str, Table]:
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


def design_table(result: Result) -> Table:
    goals, members = result.problem.goals, result.problem.system.members
    columns: dict[str, list[Any]] = {
        name: each.tolist() for name, each in reported(goals.columns, result.values).items()
    }
    columns["feasible"] = goals.feasible(result.values).tolist()
    for member in members:
        name = member.name
        while name in columns:
            name += " (block)"
        rows = result.rows[:, member.cells].tolist()
        columns[name] = [one_line(member.block.describe(row)) for row in rows]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def one_line(words: str) -> str:
    return "; ".join(line.strip() for line in words.split("\n")).replace(":; ", ": ")


def curve_table(result: Result) -> Table:
    return named_curve_table(dict(enumerate(result.curves, start=1)))


def named_curve_table(by_design: Mapping[Any, Mapping[str, list[float]]]) -> Table:
    rows = [
        [design, *point]
        for design, curves in by_design.items()
        for point in zip(*curves.values(), strict=True)
    ]
    return ["design", "time (h)", *list(next(iter(by_design.values()), ()))[1:]], rows


def parts_table(result: Result) -> Table:
    resources = result.problem.spec.resources
    rows = [
        [number, member.name, name, quantity, *unit.spend(resources, quantity)]
        for number, row in enumerate(result.rows.tolist(), start=1)
        for member in result.problem.system.members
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
            name = getattr(spec, "name", at[-1])
            rows.append([spell_path(at), name, *failure_data, *spec.spend(resources)])
    return [
        "place",
        "name",
        "failure probability",
        "failure rate (/h)",
        "MTTR (h)",
        *resources,
    ], rows


def _about(result: Result) -> Iterator[list[Any]]:
    goals = result.problem.goals
    yield ["problem", result.problem.name]
    yield from (["objective", str(each)] for each in goals.objectives)
    yield from (["constraint", str(each)] for each in goals.constraints)
    yield ["mission time (h)", result.problem.spec.mission_time]
    yield from ([key, getattr(result, key)] for key in ("status", "method", "seed", "gap"))
    yield from (["note", note] for note in result.notes)
    yield ["optarch", __version__]
