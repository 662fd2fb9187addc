"""Annealing by a block's own moves, which finds the good designs that a proof prunes with."""

from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.own_search import Nodes, OwnSearch
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import check_clock
from optarch.search.exact.bounds import WORKS, Bounds, clipped
from optarch.search.exact.own_search.archive import Archive
from optarch.search.exact.work_limit import WorkLimit

_CHAINS = 48
_HOT, _COLD = 0.08, 0.002  # temperatures, as relative changes of the objective
_PENALTY = 12.0  # for a relative excess over a limit
_MOVE_WORK = 2_000
_CULLS = 12  # times in a run that the worst chains are replaced
_MOST_EVALUATED = 200
_GAIN = 1e-4


class Annealing:
    """Chains that cool side by side. The seed is fixed, so a proof always takes the same way."""

    def __init__(self, block: Block[Any], shortcut: OwnSearch, archive: Archive) -> None:
        self._block, self._shortcut, self._archive = block, shortcut, archive
        self._rng = np.random.default_rng(0)
        self._last: Ints = archive.rows
        self._suggested: Nodes | None = None
        self._has_run = False
        self._share = 0.5  # of the work on offer; it follows the success of the runs

    def run(self, bounds: Bounds, work_limit: WorkLimit, work: float) -> None:
        """Cool once with about so much work, and offer the archive the best that was seen."""
        block, rng, rows = self._block, self._rng, self._starts()
        cost = _CHAINS * (_MOVE_WORK + 5 * self._shortcut.work)
        rounds, weights = max(int(self._share * work / cost), _CULLS), self._weights(bounds)
        best_rows, best_values = rows.copy(), (values := self._values(rows)).copy()
        for turn, temperature in enumerate(np.geomspace(_HOT, _COLD, rounds), start=1):
            check_clock()
            if work_limit.spent or (moved := block.moves(rows, rng)) is None:
                break
            tried = self._values(moved)
            rise = _energy(tried, weights, bounds) - _energy(values, weights, bounds)
            taken = rise <= temperature * rng.standard_exponential(_CHAINS)
            rows[taken], values[taken] = moved[taken], tried[taken]
            kept = bounds.sift(best_values := np.vstack([best_values, tried]))
            best_rows, best_values = np.vstack([best_rows, moved])[kept], best_values[kept]
            if turn % (rounds // _CULLS) == 0:
                rivals = rng.permutation(_CHAINS)
                beaten = _energy(values[rivals], weights, bounds) + 3 * temperature < _energy(
                    values, weights, bounds
                )
                rows[beaten], values[beaten] = rows[rivals[beaten]], values[rivals[beaten]]
            work_limit.count(cost)
        self._last = rows
        fresh = np.flatnonzero(~self._archive.covers(self._archive.criteria @ best_values.T))
        fresh = fresh[np.argsort(bounds.loads(best_values[fresh])[0])]
        before = self._standing(weights, bounds)
        self._archive.add(best_rows[fresh[:_MOST_EVALUATED]], work_limit)
        gained = (self._standing(weights, bounds) < before - _GAIN).any()
        self._share = min(max(self._share * (2.5 if gained else 0.5), 0.1), 4.0)

    def _standing(self, weights: Floats, bounds: Bounds) -> Floats:
        """For each chain, the least energy in the archive."""
        logs = _logs(bounds.loads(self._archive.values) + bounds.base[:, None])
        standing: Floats = (weights.T @ logs).min(axis=1, initial=np.inf)
        return standing

    def suggest(self, nodes: Nodes, rank: Floats) -> None:
        """Note the likeliest of the first partial designs that the proof has come to."""
        if self._suggested is None and len(nodes):
            self._suggested = nodes[np.argsort(rank, kind="stable")[: _CHAINS // 2]]

    def _starts(self) -> Ints:
        """Designs that were found, left or suggested before, or else the block's least."""
        if not len(self._last) and self._suggested is not None:
            self._last = self._shortcut.complete(self._suggested)
        known = np.vstack([self._archive.rows, self._last])
        if not self._has_run:  # The least design is the likeliest to be within the limits.
            least = self._block.make_valid(np.zeros((1, known.shape[1]), dtype=np.int64))
            known, self._has_run = np.vstack([known, least.repeat(len(known) // 4 + 1, 0)]), True
        return known[self._rng.integers(len(known), size=_CHAINS)]

    def _values(self, rows: Ints) -> Floats:
        values = np.hstack([self._block.spend(rows), self._shortcut.screen(rows)])
        return clipped(values)

    def _weights(self, bounds: Bounds) -> Floats:
        """[test, chain]: what each chain minimises. For a front, each has a blend of its own."""
        weights, graded = np.zeros((len(bounds.caps), _CHAINS)), np.flatnonzero(bounds.graded)
        if bounds.has_bounds:
            # Some go by the first bound, which prices what other blocks could do with a resource.
            weights[0, _CHAINS // 4 :] = weights[len(bounds.aims), : _CHAINS // 4] = 1.0
        else:
            blends = np.exp(self._rng.uniform(-3, 0, (len(graded), _CHAINS)))
            weights[graded] = blends / blends.max(axis=0)
        return weights


def _logs(values: Floats) -> Floats:
    """As logarithms, but of numbers of either sign."""
    return np.arcsinh(np.clip(values, -1e160, 1e160) * 1e100)


def _energy(values: Floats, weights: Floats, bounds: Bounds) -> Floats:
    """The weighted logarithms of the tests, and a penalty for each limit that is broken."""
    logs = _logs(bounds.loads(values) + bounds.base[:, None])
    limited = np.flatnonzero(bounds.caps[: len(bounds.aims)] <= WORKS)
    limited = limited[limited > 0] if bounds.has_bounds else limited  # The first is to be beaten.
    excess = np.maximum(logs[limited] - _logs(bounds.caps[limited, None]), 0)
    energy: Floats = (weights * logs).sum(axis=0) + _PENALTY * excess.sum(axis=0)
    return energy
