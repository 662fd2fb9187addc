"""The front of one module, by taking its steps in turn and dropping the dominated.

A partial design is its spend and, for each measure, a figure for each node of the next step: its
chance to be there or, for a smallest cut, the fewest failures that lead there.
"""

from collections.abc import Sequence

import numpy as np

from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.numerics.diagrams.layers import Layers
from optarch.numerics.dominance import nondominated, nondominated_within
from optarch.numerics.probability import failure, log_loss_of, success
from optarch.search.exact.bounds import Bounds, clipped
from optarch.search.exact.network.lattice import PAIRS_A_WORK, Lattice, lattice_of
from optarch.search.exact.sweep import Partial, Trail, gathered, pairs_within
from optarch.search.exact.work_limit import WorkLimit

LATTICE_FROM = 5_000
"""From so many pairs on, it pays to look for a grid of spends."""
_MOST_KEYS = 7
_QUICK_KEYS = 3
_SLOW_PAIR = 100  # what a pair counts for where dominance is slow, or out of the question


class Merge:
    def __init__(
        self, bounds: Bounds, counts: Sequence[bool], aim: Sequence[bool], work_limit: WorkLimit
    ) -> None:
        """For each measure, `counts` marks a smallest cut, and `aim` says if more is better."""
        self._bounds, self._work_limit = bounds.for_part().on_resources(), work_limit
        self._resources, self._counts, self._aim = bounds.resources, counts, aim
        self._signs = bounds.weights[self._bounds.compared, : self._resources]

    def front(
        self, layers: Layers, steps: Sequence[Floats], most_pairs: float
    ) -> tuple[Floats, Ints] | None:
        """Its values, and its pick at each step; None if a step takes too many pairs."""
        trail, here = Trail(self._work_limit), np.eye(len(layers.if_up[0]))[layers.start]
        figures = [np.where(here, 0, np.inf) if counts else here for counts in self._counts]
        states = np.concatenate([np.zeros(self._resources), *figures])[None]
        for step, options in enumerate(steps):
            sets = layers.worse_sets[step]
            keys = np.inf if sets is None else sets.shape[1] * self._counts.count(False)
            keys += len(self._signs)
            quick = keys <= _QUICK_KEYS or self._in_a_plane(sets)
            cost = 1 if quick else max(len(layers.if_up[step]), _SLOW_PAIR)
            lattice = self._lattice(states, options, sets)
            if len(states) * len(options) * (1 / PAIRS_A_WORK if lattice else cost) > most_pairs:
                return None
            merged = self._merged(
                layers, step, states, options, sets if keys <= _MOST_KEYS else None, lattice
            )
            trail.add(merged)
            if not len(states := merged.values):
                return options[:0], np.zeros((0, len(steps)), dtype=np.int64)
        spend, figures = self._split(states)
        columns = [
            1 - own[:, 0] if counts else log_loss_of(own[:, 1], own[:, 0])
            for own, counts in zip(figures, self._counts, strict=True)
        ]
        losses = clipped(np.column_stack(columns))
        kept = np.arange(len(states))
        if any(self._counts):
            kept = nondominated(np.hstack([self._amounts(spend), losses]))
        return np.hstack([spend, losses])[kept], trail.picks(kept)

    def _lattice(self, states: Floats, options: Floats, sets: Floats | None) -> Lattice | None:
        """The grid of their spends, if one key besides those tells the pairs apart."""
        if sets is None or sets.shape[1] > 1 or list(self._counts) != [False]:
            return None
        if len(states) * len(options) < LATTICE_FROM:
            return None
        return lattice_of(*(self._split(each)[0] @ self._signs.T for each in (states, options)))

    def _split(self, states: Floats) -> tuple[Floats, list[Floats]]:
        spend, figures = np.hsplit(states, [self._resources])
        return spend, np.hsplit(figures, len(self._counts))

    def _merged(
        self,
        layers: Layers,
        step: int,
        states: Floats,
        options: Floats,
        sets: Floats | None,
        lattice: Lattice | None,
    ) -> Partial:
        (spent, figures), (prices, losses) = self._split(states), self._split(options)
        moved = [
            (*layers.nearest(step, own), 0 * loss, 1 - loss)
            if counts
            else (*layers.moves(step, own), success(loss), failure(loss))
            for own, loss, counts in zip(figures, losses, self._counts, strict=True)
        ]
        lengths, width = np.full(len(states), len(options)), len(moved) * moved[0][0].shape[1]
        found, pairs = [], pairs_within(lengths, int(lengths.sum()), width)
        if lattice and sets is not None:
            side = sets if self._aim[0] else 1 - sets
            sides = np.hstack([each @ side for each in moved[0][:2]]), np.hstack(moved[0][2:])
            pairs = iter([lattice.best_pairs(*sides, self._work_limit)])
        for parents, picks in pairs:
            self._work_limit.count(len(parents) + 1_000)
            spend = spent[parents] + prices[picks]
            fits = np.flatnonzero(self._bounds.affords(spend))
            parents, picks = parents[fits], picks[fits]
            onward = [
                np.minimum(if_up[parents], if_down[parents] + down[picks])
                if counts
                else if_up[parents] * up[picks] + if_down[parents] * down[picks]
                for (if_up, if_down, up, down), counts in zip(moved, self._counts, strict=True)
            ]
            values = np.hstack([spend[fits], *onward])
            found.append(self._sifted(Partial(parents, picks, values), sets))
        return found[0] if len(found) == 1 else self._sifted(gathered(found), sets)

    def _amounts(self, spend: Floats) -> Floats:
        """Spends without their last bits, since noise in sums of decimals would hide equal ones."""
        amounts: Floats = ((spend @ self._signs.T).view(np.int64) + 64 & -128).view(float)
        return amounts

    def _sifted(self, partial: Partial, sets: Floats | None) -> Partial:
        if sets is None or len(partial.picks) < 2:
            return partial
        spend, figures = self._split(partial.values)
        keys, cuts = [self._amounts(spend)], []
        for own, counts, more in zip(figures, self._counts, self._aim, strict=True):
            if counts:
                cuts += [own[:, inside > 0].min(axis=1) for inside in sets.T]
            else:
                keys.append(own @ (sets if more else 1 - sets))
        if self._in_a_plane(sets):
            kept = _on_hulls(np.hstack([keys[0], *(cut[:, None] for cut in cuts)]), *keys[1].T)
            if cuts or keys[0].shape[1] + 2 > _QUICK_KEYS:
                return partial.only(kept)
            partial, keys = partial.only(kept), [each[kept] for each in keys]
        if not cuts:
            return partial.only(nondominated(np.hstack(keys)))
        # Cuts take few values, so it is quickest to compare only designs that are equal in them.
        groups = distinct_rows(np.minimum(np.column_stack(cuts), 2**62).astype(np.int64))[1]
        return partial.only(nondominated_within(np.hstack(keys), groups))

    def _in_a_plane(self, sets: Floats | None) -> bool:
        """Whether the one probability ends as a weighted sum of two keys, however it goes on."""
        return sets is not None and sets.shape[1] == 2 and self._counts.count(False) == 1


def _on_hulls(groups: Floats, x: Floats, y: Floats) -> Ints:
    """Of the points with equal rows in `groups`, those that are least in some weighted sum."""
    order = np.lexsort([y, x, *groups.T])
    numbers = np.cumsum((groups[order] != groups[np.roll(order, 1)]).any(axis=1))
    while len(order) > 1:
        (across, up), same = (x[order], y[order]), numbers[1:] == numbers[:-1]
        beaten = np.append(False, same & (up[1:] >= up[:-1]))
        if not beaten.any():
            # With only products of positive numbers, this test is as precise as the points are.
            before, after = across[1:-1] - across[:-2], across[2:] - across[1:-1]
            share = np.divide(before, before + after, out=0 * before, where=same[1:] & same[:-1])
            rest = np.divide(after, before + after, out=0 * before, where=same[1:] & same[:-1])
            beaten[1:-1] = same[1:] & same[:-1] & (up[1:-1] > up[:-2] * rest + up[2:] * share)
        if not beaten.any():
            break
        order, numbers = order[~beaten], numbers[~beaten]
    return order
