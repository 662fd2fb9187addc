"""Feasible designs from a few plain options of each block, for when the search has found none."""

import contextlib
import time
from dataclasses import replace
from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import OutOfReachError, check_clock, deadline
from optarch.problem.problem import Problem
from optarch.problem.segments import own_values
from optarch.search.exact.bounds import Bounds, clipped
from optarch.search.exact.relaxation import Lagrangian, Tables
from optarch.search.exact.space import Designs
from optarch.search.exact.sweep import Stage, sweep
from optarch.search.exact.work_limit import WorkLimit, grace
from optarch.search.request import Request

_MOST_ROWS = 4_000  # of one block
_MOST_CELLS = 2_000_000  # of all the blocks' rows
_WIDTH = 64


def easy_designs(problem: Problem, request: Request) -> Designs | None:
    """Good designs in which each block has few units, or one type of them; None if time is short.

    It takes a short time of its own, so it can follow a search that has used up the time limit.
    """
    found: list[tuple[Ints, Floats]] = []
    began, widest = time.perf_counter(), max(len(m.block.sizes) for m in problem.system.members)
    with contextlib.suppress(OutOfReachError):
        for most in (1, widest + 2, _MOST_ROWS):  # small attempts first, in case options are slow
            is_empty = not any(problem.goals.feasible(values).any() for _, values in found)
            seconds = request.time_limit and grace(request.time_limit) * (3 if is_empty else 1)
            with deadline(seconds and began + seconds):
                rows = _combined(problem, request, most)
            with deadline(None):
                found.append((rows, problem.row_values(rows)))
    if not found:
        return None
    rows, values = map(np.vstack, zip(*found, strict=True))
    return Designs(values[:, : problem.goals.columns.additive], lambda picks: rows[picks])


def _plain_rows(block: Block[Any], most: int) -> Ints:
    """The least design, then those that raise one cell, or all alike, by ever larger steps."""
    tops = np.array(block.sizes, dtype=np.int64) - 1
    rows = [np.zeros((1, len(tops)), dtype=np.int64)]
    steps = np.unique(np.geomspace(1, tops.max(initial=1) or 1, 40).round()).astype(np.int64)
    for step in steps.tolist():
        if (room := most - sum(map(len, rows))) <= 0:
            break
        every = np.minimum(tops, step)
        rows += [every[None], np.eye(min(room, len(tops)), len(tops), dtype=np.int64) * every]
    check_clock()
    return block.make_valid(np.vstack(rows))


def _combined(problem: Problem, request: Request, most: int) -> Ints:
    """A narrow merge of the blocks' plain options."""
    goals, members = problem.goals, problem.system.members
    most = min(most, _MOST_CELLS // max(len(problem.system.sizes), 1))
    rows = [_plain_rows(member.block, most) for member in members]
    spends = [member.block.spend(own) for member, own in zip(members, rows, strict=True)]
    least = np.sum([spend.min(axis=0) for spend in spends], axis=0)
    bounds = Bounds.of(goals.columns, goals.ranking[:1], goals.limits)
    values: list[Floats] = []
    for index, (member, spend) in enumerate(zip(members, spends, strict=True)):
        check_clock()
        totals = spend + (least - spend.min(axis=0))
        kept = np.flatnonzero(bounds.affords(totals))
        own = clipped(own_values(member.block, rows[index][kept], totals[kept]))
        works = bounds.for_one_block().passes(bounds.loads(own))
        rows[index] = rows[index][kept][works]
        values.append(own[works])
    check_clock()
    if (tables := Tables.of(values)) is None:
        return np.zeros((0, len(problem.system.sizes)), dtype=np.int64)
    lagrangian = Lagrangian(tables, bounds)
    bounds = bounds.with_bounds(*lagrangian.lower_bounds(tables, 0), np.inf)
    # Keeping to the least of what others read is what makes the readers' values true.
    if problem.system.reads:
        reads = sorted(problem.system.reads)
        for index, own in enumerate(values):
            used = own[:, reads].sum(axis=1)
            if not members[index].block.reads:
                rows[index], values[index] = (
                    rows[index][used == used.min()],
                    own[used == used.min()],
                )
    work_limit = WorkLimit(replace(request, time_limit=None))
    work_limit.width, work_limit.may_quit = _WIDTH, False
    start = np.zeros(values[0].shape[1])
    sums, trail = sweep(start, [Stage(own) for own in values], bounds, work_limit, whole=True)
    if not len(sums):
        return np.zeros((0, len(problem.system.sizes)), dtype=np.int64)
    picks = trail.picks(np.arange(len(sums))).T
    return np.hstack([own[pick] for own, pick in zip(rows, picks, strict=True)])
