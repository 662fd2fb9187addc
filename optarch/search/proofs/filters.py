"""Rules that name one block, as filters of its options."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.formulas import Formula
from optarch.formulas.tree import And
from optarch.numerics.arrays import Floats, Ints
from optarch.problem.goals.base import LEEWAY
from optarch.problem.problem import Problem
from optarch.problem.series import Series

_MOST_OPTIONS = 200_000


def filtered(problem: Problem) -> Problem | None:
    """The same designs, with each rule on one block replaced by the options that pass it.

    It is None if some block has no such option. The problem must have no decisions of its own.
    """
    goals, system = problem.goals, problem.system
    blocks, left = {member.name: member.block for member in system.named}, []
    for constraint in goals.constraints:
        rule = goals.columns.rules.get(constraint.metric) if constraint.is_rule else None
        done = [_apply(problem, part, blocks) for part in _parts(rule)] if rule else [False]
        left += [] if all(done) else [constraint]
    if any(not block.option_count for block in blocks.values()):
        return None
    if all(blocks[member.name] is member.block for member in system.named):
        return problem
    specs = {name: block.spec for name, block in blocks.items()}
    network = system.network.spec if system.network else None
    narrower = Series(specs, system.site, (), blocks, network)
    goals = replace(goals, constraints=tuple(left))
    return Problem(problem.spec, goals, problem.reading, problem.taken, system=narrower)


def _parts(rule: Formula) -> Iterator[Formula]:
    for node in rule.root.operands if isinstance(rule.root, And) else (rule.root,):
        yield Formula(rule.text, node)


def _apply(problem: Problem, test: Formula, blocks: dict[str, Block[Any]]) -> bool:
    """Narrow the one block that the test names, and tell whether that settles the test."""
    readers = [problem.figure_readers.get(name) for name in test.names if name not in problem.taken]
    names = {reader.member.name if reader and not reader.reads_totals else "" for reader in readers}
    block = blocks.get(name := names.pop()) if len(names) == 1 else None
    if block is None or not 0 < block.option_count <= _MOST_OPTIONS:
        return False
    rows = block.options()
    known: dict[str, Floats | float] = dict(problem.taken)
    for figure in set(test.names) - known.keys():
        known[figure] = problem.figure_readers[figure].values(rows, block.spend(rows))
    holds = test.evaluate(known, leeway=LEEWAY, strict=False)
    blocks[name] = _only(block, rows[holds != 0])
    return not np.isnan(holds).any()


def _only(block: Block[Any], rows: Ints) -> Block[Any]:
    """The block with only these options. Its shortcut might offer others, so it has none."""
    narrow = copy.copy(block)
    promises = replace(block.promises, shortcut=False)
    vars(narrow).update(options=rows.copy, option_count=len(rows), promises=promises)
    return narrow
