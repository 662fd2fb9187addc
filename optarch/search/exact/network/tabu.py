"""A good design of a large network, for a proof to beat or to stand where there is none.

The chance to be up is linear in each block's, so one pass over the diagram values every change of
one block. Tabu searches take the best such change again and again. The price that they put on a
broken limit rises while it is broken and falls while it is met, which keeps them near the limits.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.diagrams.diagram import Wiring
from optarch.numerics.limits import OutOfReachError
from optarch.numerics.probability import failure
from optarch.search.exact.bounds import Bounds
from optarch.search.exact.work_limit import WorkLimit

_WALKS = 4
_MOVES_A_BLOCK = 40
_MOST_WORK = 4e7
_NODES_A_WORK = 12
_TENURE = (4, 16)
_PRICE_STEP = 1.12
_TINY = 1e-300


def good_rows(
    wiring: Wiring, parts: Sequence[tuple[Ints, Floats]], bounds: Bounds, work_limit: WorkLimit
) -> Ints:
    """A few rows of the network, from the rows and the values of each block's options."""
    picks = _Tabu(wiring, [values for _, values in parts], bounds).picks(work_limit)
    return np.hstack([rows[own] for (rows, _), own in zip(parts, picks.T, strict=True)])


class _Tabu:
    def __init__(self, wiring: Wiring, options: Sequence[Floats], bounds: Bounds) -> None:
        self._wiring, self._resources = wiring, bounds.resources
        self._values = np.vstack(options)
        self._downs = failure(self._values[:, self._resources :])
        self._lengths = np.array([len(each) for each in options])
        self._owners = np.arange(len(options)).repeat(self._lengths)
        self._starts = self._lengths.cumsum() - self._lengths
        self._columns, self._signs = np.transpose(bounds.aims)
        spans = np.mean([np.ptp(each[:, : self._resources], axis=0) for each in options], axis=0)
        self._units = np.where(spans > 0, spans, 1)
        self._base, caps = (each[: len(bounds.aims)] for each in (bounds.base, bounds.caps))
        self._caps = self._scaled(caps)

    def _scaled(self, loads: Floats) -> Floats:
        """Resources in blocks' worths, and log losses in logarithms, so that they weigh alike."""
        units = np.append(self._units, np.ones(self._downs.shape[1]))[self._columns]
        logarithms = np.log(np.maximum(loads, _TINY))
        return np.where(self._columns < self._resources, loads / units, logarithms)

    def _neighbours(self, taken: Ints) -> Floats:
        """By walk, option and criterion: how the walk's design stands if it takes that option."""
        (_, diagram, fixed, _), values, own = self._wiring, self._values, taken[:, self._owners]
        found = values[taken].sum(axis=1)[:, None] + values - values[own]
        for measure, downs in enumerate(self._downs.T):
            column = self._resources + measure
            losses = np.hstack([values[taken, column], np.tile(fixed[:, measure], (_WALKS, 1))])
            change = diagram.birnbaum(losses)[:, self._owners] * (downs - downs[own])
            now = failure(diagram.log_loss(losses))[:, None]
            # Rounding leaves this much of a failure that one change does away with.
            found[..., column] = -np.log1p(-np.clip(now + change, 1e-15 * now, 1 - 1e-16))
        return self._scaled(found[..., self._columns] * self._signs + self._base)

    def picks(self, work_limit: WorkLimit) -> Ints:
        """For each walk that met the limits, the option of each block in its best design."""
        rng, walks, blocks = np.random.default_rng(0), np.arange(_WALKS), len(self._starts)
        taken = self._starts + rng.integers(self._lengths, size=(_WALKS, blocks))
        best, scores = taken.copy(), np.full(_WALKS, np.inf)
        prices, free_at = np.ones((_WALKS, 1)), np.zeros((_WALKS, blocks))
        nodes = len(self._wiring.diagram.picker) * self._downs.shape[1]
        work = 2_000 + _WALKS * (nodes / _NODES_A_WORK + len(self._values))
        with suppress(OutOfReachError):  # what was found by the time limit is still of use
            for move in range(int(min(_MOVES_A_BLOCK * blocks, _MOST_WORK / work))):
                work_limit.count(work)
                if work_limit.spent:
                    break
                loads = self._neighbours(taken)
                excess = np.maximum(loads[..., 1:] - self._caps[1:], 0).sum(axis=2)
                met = np.where(excess > 0, np.inf, loads[..., 0])
                for walk in np.flatnonzero(met.min(axis=1) < scores):
                    option, best[walk] = met[walk].argmin(), taken[walk]
                    best[walk, self._owners[option]], scores[walk] = option, met[walk, option]
                energy = loads[..., 0] + prices * excess + 1e9 * (free_at > move)[:, self._owners]
                energy[walks[:, None], taken] = np.inf
                options = energy.argmin(axis=1)
                taken[walks, self._owners[options]] = options
                free_at[walks, self._owners[options]] = move + rng.integers(*_TENURE, size=_WALKS)
                prices[:, 0] *= np.where(excess[walks, options] > 0, _PRICE_STEP, 1 / _PRICE_STEP)
                prices.clip(1e-6, 1e6, out=prices)
        found: Ints = (best - self._starts)[np.isfinite(scores)]
        return found
