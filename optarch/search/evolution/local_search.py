"""Local search: evaluate each single move from a design, then the moves that promise together."""

from collections.abc import Iterator, Sequence

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.dominance import TIE, nondominated
from optarch.search.evolution.archive import Front
from optarch.search.evolution.combining import Guesses, guesses
from optarch.search.evolution.ledger import Batch
from optarch.search.evolution.moves import Moves
from optarch.search.evolution.run import Run

_TRIED = 40  # guesses of each sort that are evaluated for one best design
_MOST_FOR_FRONT = 400


class Survey:
    """A design, and the measured effect of each of its `moves`.

    A good design fills its hardware with load, so that any move which adds load looks ruinous,
    even though another move could make room. A `roomy` survey measures moves with the blocks that
    carry totals at their largest, and then treats those totals as scarce.
    """

    def __init__(self, run: Run, centre: Batch, moves: Moves, roomy: bool = False) -> None:
        self._run, self._moves = run, moves
        self._values: Floats = centre.values[0]
        self._carried = sorted(run.space.problem.system.reads) if roomy else []
        blocks, numbers = moves.all()
        shape = len(moves.counts), 2 + max(moves.counts), len(self._values)
        self._effects = np.full(shape, np.nan)
        self._effects[:, 0] = 0
        self._tried = min(_TRIED, 2 + len(blocks) // 4)
        self.seen = centre
        for some in chunks(len(blocks), len(run.sizes), cells=500_000):
            singles = moves.singles(blocks[some], numbers[some])
            self._effects[blocks[some], numbers[some]] = self._measure(centre, singles)

    def _measure(self, centre: Batch, moves: Ints) -> Floats:
        genes, readers = self._moves.genes(moves), self._run.space.readers
        if not self._carried:
            self.seen += (batch := self._run.evaluate(genes))
            return batch.values - self._values
        genes = np.vstack([centre.genes, genes])
        eased = (genes[:, readers] == genes[0, readers]).all(axis=1)
        genes[np.ix_(eased, readers)] = self._run.sizes[readers] - 1
        values = self._run.evaluate(genes).values
        with np.errstate(invalid="ignore"):
            effects: Floats = values - np.where(eased[:, None], values[0], self._values)
        return effects[1:]

    def improve(self) -> Batch:
        """Evaluate the sets of moves that promise the best feasible design."""
        held = [(column, 1, self._values[column]) for column in self._carried]
        choose = self._best_by_load if held else self._best
        all_guesses = self._guesses(self._run.goals.aims[0], held)
        return self._evaluate(np.vstack([each.moves(choose(each)) for each in all_guesses]))

    def _best(self, each: Guesses) -> Ints:
        ranking = self._run.goals.ranking
        column, sign = ranking[0]
        losses = sign * each.effect(column)
        bar = np.partition(losses, self._tried)[self._tried] if len(losses) > _TRIED else np.inf
        hopeful = np.flatnonzero(losses <= bar + TIE * abs(self._values[column]))
        standings = [sign * each.effect(column, hopeful) for column, sign in ranking]
        return hopeful[np.lexsort(standings[::-1])[: self._tried]]

    def _best_by_load(self, each: Guesses) -> Ints:
        """The best for each amount of the carried totals, since what will fit is not known."""
        column, sign = self._run.goals.aims[0]
        loads = np.column_stack([each.effect(carried) for carried in self._carried])
        hopeful = nondominated(np.column_stack([sign * each.effect(column), loads]))
        return hopeful[np.argsort(np.abs(loads[hopeful]).sum(axis=1), kind="stable")[: self._tried]]

    def extend(self, front: Front) -> None:
        """Evaluate the sets of moves that promise to enter the front."""
        goals, rng, picked = self._run.goals, self._run.rng, []
        aim, *others = (goals.aims[index] for index in rng.permutation(len(goals.aims)))
        held = [(column, sign, sign * self._values[column]) for column, sign in others]
        for each in self._guesses(aim, held):
            columns = [sign * (each.effect(c) + self._values[c]) for c, sign in goals.aims]
            points = np.column_stack(columns)
            if len(goals.aims) == 2:  # where it is cheaper to sift by the front first
                hopeful = np.flatnonzero(~front.covers(points))
                hopeful = hopeful[nondominated(points[hopeful])]
            else:
                hopeful = nondominated(points)
            hopeful = rng.permutation(hopeful)[:_MOST_FOR_FRONT]
            picked.append(each.moves(hopeful[~front.covers(points[hopeful])]))
        self._evaluate(np.vstack(picked))

    def _guesses(
        self, aim: tuple[int, int], held: Sequence[tuple[int, int, float]]
    ) -> Iterator[Guesses]:
        """`held` are limits that only set prices, as the other objectives of a front do."""
        binding = self._run.goals.limits
        limits = [*binding, *held]
        uses: Floats = np.zeros((len(self._values), 1 + len(limits)))
        for index, (column, sign) in enumerate([aim, *(limit[:2] for limit in limits)]):
            uses[column, index] = sign
        room = np.array([bound - sign * self._values[column] for column, sign, bound in limits])
        return guesses(self._run.rng, self._effects, uses, room, len(binding))

    def _evaluate(self, moves: Ints) -> Batch:
        return self._run.evaluate(self._moves.genes(moves)) if len(moves) else self.seen[:0]


def leader(batch: Batch) -> Batch:
    """The best feasible design, or else the nearest to feasible. Of equals, the first."""
    best = batch.ledger.goals.best(batch.values)
    return batch[best if len(best) else batch.violation.argmin()]


def descend(
    run: Run, centre: Batch, reach: int, pinned: int | None = None, donors: Ints | None = None
) -> Batch:
    """Move on from `centre` until a survey finds nothing better, and give that design."""
    visited: set[int] = set()
    while centre.numbers[0] not in visited and np.isfinite(centre.values).all():
        visited.add(centre.numbers[0])
        centre = _step(run, centre, Moves(run, centre.genes[0], reach, pinned))
        if run.space.readers and centre.numbers[0] in visited:
            roomy = Survey(run, centre, Moves(run, centre.genes[0], reach, pinned), roomy=True)
            centre = leader(centre + roomy.improve())
        if donors is not None and centre.numbers[0] in visited:
            centre = _step(run, centre, Moves(run, centre.genes[0], reach, pinned, donors))
    return centre


def _step(run: Run, centre: Batch, moves: Moves) -> Batch:
    survey = Survey(run, centre, moves)
    return leader(survey.seen + survey.improve())
