"""Guess which moves are good together, from what each was found to do alone.

The guess is that their effects add up. It only chooses what to evaluate next: no design's
figures are ever taken from it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints

_KEPT = 160  # sets of moves on each half of the genes; every two of them are tried together
_MOST_GENES = 32  # whose moves are varied; the others keep the move that is best at the prices
_MOST_SINGLES = 200


class Sets(NamedTuple):
    """Sets of moves, a row each."""

    moves: Ints  # a move for each gene, where 0 leaves it as it is
    effects: Floats  # their sum, for each column


class Guesses(NamedTuple):
    """Guess i joins set `left[i]` of `firsts` and set `right[i]` of `seconds`."""

    firsts: Sets
    seconds: Sets
    left: Ints
    right: Ints

    def effect(self, column: int, some: Ints | slice = slice(None)) -> Floats:
        one, other = self.firsts.effects[:, column], self.seconds.effects[:, column]
        return one.take(self.left[some]) + other.take(self.right[some])

    def moves(self, some: Ints) -> Ints:
        return self.firsts.moves[self.left[some]] + self.seconds.moves[self.right[some]]


def guesses(
    rng: np.random.Generator, effects: Floats, uses: Floats, room: Floats, binding: int
) -> Iterator[Guesses]:
    """Sets of moves that should do well by an aim: of any size, then of one or two.

    The large sets are right where effects do add up, and the pairs go less wrong elsewhere.
    `effects` is indexed by [gene, move, column]; move 0 does nothing, and a move of no use is not
    finite. effects @ uses gives the change in the aim, then in each limited quantity, which may
    grow by its `room`. The first `binding` of those limits must be kept.
    """
    usable = np.asarray(np.isfinite(effects).all(axis=2))
    effects = np.where(usable[..., None], effects, 0)
    regret = _regret(rng, effects @ uses, usable, room)

    def fitting(firsts: Sets, seconds: Sets) -> Bools:
        fits = np.ones((len(firsts.moves), len(seconds.moves)), dtype=bool)
        for use, spare in zip(uses.T[1:], room[:binding], strict=False):
            fits &= (firsts.effects @ use)[:, None] <= spare - seconds.effects @ use
        return fits

    one, other = _halves(regret, effects)
    wanted = fitting(one, other)
    wanted[0, 0] = True  # If no set fits, that of least regret comes nearest.
    yield _joined(one, other, wanted)
    singles = _singles(regret, effects)
    genes = np.where(singles.moves.any(axis=1), singles.moves.argmax(axis=1), -1)
    yield _joined(singles, singles, fitting(singles, singles) & (genes[:, None] < genes))


def _joined(firsts: Sets, seconds: Sets, wanted: Bools) -> Guesses:
    left, right = np.divmod(np.flatnonzero(wanted), wanted.shape[1])
    return Guesses(firsts, seconds, left, right)


def _regret(rng: np.random.Generator, changes: Floats, usable: Bools, room: Floats) -> Floats:
    """How much worse each move is than its gene's best, once the limited quantities have prices.

    The prices maximise Σ over genes of min over moves (aim + prices · use) - prices · room, and
    are found by a shrinking random search over their logarithms.
    """
    sizes = np.abs(changes)
    counts = np.count_nonzero(sizes, axis=(0, 1))
    units = np.exp(np.log(sizes + (sizes == 0)).sum(axis=(0, 1)) / np.maximum(counts, 1))
    scaled = changes / units
    aim = np.where(usable, scaled[..., 0], np.inf)
    uses, spare = scaled[..., 1:], np.minimum(room, 1e9 * units[1:]) / units[1:]
    logs = np.zeros(len(room))
    by_move = np.ascontiguousarray(uses.transpose(1, 0, 2)).reshape(aim.size, len(room))
    for width in 4 * 0.6 ** np.arange(10 if len(room) else 0):
        tried = logs + width * rng.standard_normal((16, len(room)))
        tried[0] = logs
        prices = np.exp(tried)
        costs = (by_move @ prices.T).reshape(*aim.T.shape, -1) + aim.T[..., None]
        logs = tried[np.argmax(costs.min(axis=0).sum(axis=0) - prices @ spare)]
    costs = aim + uses @ np.exp(logs)
    regret: Floats = costs - costs.min(axis=1, keepdims=True)
    return regret


def _halves(regret: Floats, effects: Floats) -> tuple[Sets, Sets]:
    """The sets of least regret on each half of the genes whose best move is most in doubt."""
    doubtful = np.argsort(np.partition(regret, 1, axis=1)[:, 1], kind="stable")[:_MOST_GENES]
    settled = regret.argmin(axis=1)
    settled[doubtful] = 0
    one, other = _least(regret, effects, doubtful[::2]), _least(regret, effects, doubtful[1::2])
    rest = effects[np.arange(len(settled)), settled].sum(axis=0)
    return Sets(one.moves + settled, one.effects + rest), other


def _least(regret: Floats, effects: Floats, genes: Ints) -> Sets:
    """The `_KEPT` sets of least regret on some genes, built up a gene at a time."""
    ranked = np.argsort(regret[genes], axis=1, kind="stable")[:, : 12 if len(genes) > 2 else None]
    steps, totals = [], np.zeros(1)
    for regrets in regret[genes[:, None], ranked]:
        sums = (totals[:, None] + regrets).ravel()
        bar = np.partition(sums, _KEPT)[_KEPT] if len(sums) > _KEPT else np.inf
        steps.append(np.flatnonzero(sums <= min(bar, 1e300))[: 2 * _KEPT])
        totals = sums[steps[-1]]
    moves, sets = np.zeros((len(totals), len(regret)), dtype=np.int64), np.arange(len(totals))
    for gene, own, kept in zip(genes[::-1], ranked[::-1], steps[::-1], strict=True):
        sets, ranks = np.divmod(kept[sets], len(own))
        moves[:, gene] = own[ranks]
    numbers = (moves[:, genes] + genes * regret.shape[1]).T
    return Sets(moves, effects.reshape(regret.size, -1).take(numbers, axis=0).sum(axis=0))


def _singles(regret: Floats, effects: Floats) -> Sets:
    """The single moves that look best, and last the set of none."""
    losses = (regret[:, 1:] - regret[:, :1]).ravel()
    best = np.argsort(losses, kind="stable")[:_MOST_SINGLES]
    genes, ranks = np.divmod(best[np.isfinite(losses[best])], regret.shape[1] - 1)
    genes, ranks = np.append(genes, 0), np.append(ranks, -1)
    moves = np.zeros((len(genes), len(regret)), dtype=np.int64)
    moves[np.arange(len(genes)), genes] = ranks + 1
    return Sets(moves, effects[genes, ranks + 1])
