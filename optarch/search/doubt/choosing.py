"""The search for the best design that is feasible in enough of some draws."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Bools, Floats, Ints, chunks, distinct_rows
from optarch.numerics.limits import deadline
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.search.doubt.branching import Branching, Table
from optarch.search.doubt.draws import Draws
from optarch.search.doubt.sampling import problem_at
from optarch.search.request import Request, was_interrupted

Search = Callable[[Problem, Request], Result]

LISTED_FIRST = 1_000
"""So few designs are all tried."""
MOST_LISTED = 300_000
"""Of so many, those are tried that are better than the best found, up to `_MOST_TRIED`."""
_MOST_TRIED = 5_000
_MOST_OPTIONS = 6_000  # of all blocks together, for branch and bound
_WIDTHS = (30, 300, 3_000)
_CELLS = 16_000_000
_LEVELS = 7
_MOST_REFUSED = 0.2


class Choice:
    """The state of one search. `rows` holds the best design so far, if there is one."""

    def __init__(self, draws: Draws, confidence: float, request: Request, search: Search) -> None:
        self.draws, self.problem, self._request, self._search = (
            draws,
            draws.problem,
            request,
            search,
        )
        self._needed = math.ceil(confidence * len(draws.normal) - 1e-9)
        self.rows = np.zeros((0, len(self.problem.system.sizes)), dtype=np.int64)
        self.surest, self.refused, self.method = 0.0, 0.0, "exact"

    def run(self) -> bool:
        """Search, and tell whether the answer is proved."""
        system, goals = self.problem.system, self.problem.goals
        if system.option_count <= LISTED_FIRST and not self.problem.continuous:
            return self._list()
        adding = goals.on_sums and self.draws.by_blocks and not (system.reads or system.network)
        options = sum(member.block.option_count for member in system.named)
        if adding and options <= _MOST_OPTIONS and not (system.own or self.problem.continuous):
            return self._branch()
        levels = self._levels(0.0, 3.5)
        held = self._try(np.vstack([self.rows, *levels.values()]))
        ends = np.repeat(list(levels), [len(rows) for rows in levels.values()])
        if system.option_count <= MOST_LISTED and self._list():
            return True
        if held.any() and (lower := ends[ends < ends[held].min()]).size:
            finer = self._levels(lower.max(), ends[held].min(), inner=True)
            self._try(np.vstack([self.rows, *finer.values()]))
        return False

    def _offer(self, rows: Ints, held: Ints) -> None:
        """Take the best of some designs, given in how many draws each is feasible."""
        self.surest = max(self.surest, held.max(initial=0) / len(self.draws.normal))
        rows = np.vstack([self.rows, rows[held >= self._needed]])
        if len(rows):
            unlimited = replace(self.problem.goals, constraints=())
            self.rows = rows[unlimited.best(self.problem.row_values(rows))]

    def _try(self, rows: Ints) -> Bools:
        """Offer some designs, and tell which hold."""
        if not len(rows):
            return np.zeros(0, dtype=bool)
        first, which = distinct_rows(rows)
        sampled = self.draws.of(rows[first])
        self._note_refused(1 - sampled.solved.mean())
        self._offer(rows[first], held := sampled.feasible.sum(axis=0))
        return np.asarray(held[which] >= self._needed)

    def _note_refused(self, share: float) -> None:
        self.refused = max(self.refused, share)
        if share > _MOST_REFUSED and (error := self.draws.refusal):
            cause = f"{share:.0%} of the draws cannot be solved: {error.cause}"
            cure = "An error factor multiplies. Give it to a rate, a time or a chance to fail."
            raise InputError(cause, cure, error.place, error.at)

    def _list(self) -> bool:
        """Try the designs that beat the best so far, in their order, until one holds."""
        goals, rows = self.problem.goals, self.problem.system.options()
        values = self.problem.row_values(rows)
        column, sign = goals.ranking[0]
        scores, wanted = sign * values[:, column], goals.works(values)
        if len(self.rows):
            best = sign * self.problem.row_values(self.rows)[0, column]
            wanted &= scores <= best + 1e-9 * abs(best)
        some = np.flatnonzero(wanted)
        nearest = np.argsort(goals.excess(values[some]).max(axis=1), kind="stable")
        tried = some[nearest[:_MOST_TRIED]]
        tried = tried[np.argsort(scores[tried], kind="stable")]
        for chunk in chunks(len(tried), len(self.draws.normal) * values.shape[1], _CELLS):
            batch = tried[chunk]
            if self._try(rows[batch]).any():
                best = sign * self.problem.row_values(self.rows)[0, column]
                if scores[batch[-1]] > best + 1e-9 * abs(best):
                    break
        return len(some) <= _MOST_TRIED

    def _levels(self, low: float, high: float, inner: bool = False) -> dict[float, Ints]:
        """The best designs when all sources are off by one deviate, each in its harmful way."""
        share = (self._needed - 0.5) / len(self.draws.normal)
        own = NormalDist().inv_cdf(share)  # With one source, this level gives the answer.
        levels = np.linspace(low, high, _LEVELS)[1:-1].tolist()
        levels = levels if inner else sorted({min(low, own / 2), own, *levels, high})
        found, limit = {}, self._request.time_limit
        for level in levels:
            asked = Request(
                "solve",
                self._request.seed,
                self._request.budget,
                limit and limit / (3 * _LEVELS),
                self._request.report,
                jobs=self._request.jobs,
            )
            with suppress(InputError), deadline(None):
                shifted = problem_at(self.problem, self.draws.sources, level * self._harm)
                result = self._search(shifted, asked)
                if was_interrupted(result):
                    raise KeyboardInterrupt
                found[level], self.method = result.rows, result.method or self.method
        return found

    @cached_property
    def _harm(self) -> Floats:
        """For each source 1 if more of it is worse, and -1 if less is."""
        problem, signs = self.problem, np.ones(len(self.draws.sources))
        rows = problem.genome.rows(problem.sample(30))
        before = problem.goals.excess(problem.row_values(rows))
        for index, source in enumerate(self.draws.sources):
            with suppress(InputError):
                if source.parameter:
                    other = problem_at(problem, [source], [0.2])
                    change = other.goals.excess(other.row_values(rows)) - before
                    signs[index] = -1 if np.sign(np.nan_to_num(change)).sum() < 0 else 1
        return signs

    def _branch(self) -> bool:
        """Branch and bound over each block's options, from the designs of `_levels`."""
        system, goals = self.problem.system, self.problem.goals
        starts = np.vstack([self.rows, *self._levels(0.0, 3.5).values()])
        listed = [np.vstack([starts[:, m.cells], m.block.options()]) for m in system.named]
        length = max(map(len, listed))
        rows = np.hstack([own[np.arange(length) % len(own)] for own in listed])
        drawn = self.draws.tables(rows, [np.arange(len(own)) for own in listed])
        self._note_refused(np.any([np.isnan(each[:, 0, 0]) for each in drawn], axis=0).mean())
        nominal, (column, sign) = system.breakdown(rows), goals.ranking[0]
        columns, signs, bounds = map(np.array, zip(*goals.limits, strict=True))
        usable = [
            np.flatnonzero(np.isfinite(nominal[: len(own), block, goals.columns.vital]).all(axis=1))
            for block, own in enumerate(listed)
        ]
        usable = [some[some >= len(starts)] for some in usable]
        if not all(map(len, usable)):
            return True
        tables = [
            Table(sign * nominal[some, block, column], _loads(each[:, some][:, :, columns] * signs))
            for block, (each, some) in enumerate(zip(drawn, usable, strict=True))
        ]

        def offer(picks: Sequence[Ints]) -> None:
            whole = np.hstack([own[pick] for own, pick in zip(listed, picks, strict=True)])
            if len(whole):
                self._offer(whole, self.draws.joined(whole, drawn, picks).feasible.sum(axis=0))

        offer([np.arange(len(starts))] * len(listed))
        branching = Branching(tables, bounds, self._needed)
        for width in _WIDTHS:
            best = sign * self.problem.row_values(self.rows)[:, column]
            picks, whole = branching.search(float(best.min(initial=np.inf)), width)
            offer([some[pick[: _WIDTHS[1]]] for some, pick in zip(usable, picks.T, strict=True)])
            if whole:
                return True
        return False


def _loads(drawn: Floats) -> Floats:
    """By [option, limit, draw]. A draw that was not solved breaks every limit."""
    loads: Floats = np.nan_to_num(drawn, nan=1e200, posinf=1e200, neginf=-1e100).transpose(1, 2, 0)
    return np.ascontiguousarray(loads)
