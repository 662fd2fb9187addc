"""Local search: find what each single move does, then evaluate the moves that promise together."""

from collections.abc import Iterator, Sequence

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.dominance import TIE, nondominated
from optarch.search.evolution.hybrid.combining import Guesses, guesses
from optarch.search.evolution.hybrid.effects import can_infer, inferred_effects, measured_effects
from optarch.search.evolution.hybrid.figures import figures_of, leader
from optarch.search.evolution.run.archive import Front
from optarch.search.evolution.run.cache import HOPELESS, Batch
from optarch.search.evolution.run.moves import Moves
from optarch.search.evolution.run.run import Run

DONORS = 24

_GREEDY_PASSES = 5
_TRIED = 40  # guesses of each sort that are evaluated for one best design
_MOST_FOR_FRONT = 400


class Survey:
    """A design, and the effect of each of its `moves`.

    A good design fills its hardware with load, so any move that adds load looks ruinous, even
    though another move could make room. With `spare_capacity`, moves are measured on the largest
    hardware, and the load is then treated as a limited resource.
    """

    def __init__(self, run: Run, centre: Batch, moves: Moves, spare_capacity: bool = False) -> None:
        self._run, self._moves, self._figures = run, moves, figures_of(run)
        self._values: Floats = self._figures.of(centre)[0].clip(-1e300, 1e300)
        self._carried = sorted(run.space.problem.system.reads) if spare_capacity else []
        blocks, numbers = moves.all()
        shape = len(moves.counts), 2 + max(moves.counts), len(self._values)
        self._effects = np.full(shape, np.nan)
        self._effects[:, 0] = 0
        self._tried = min(_TRIED, 2 + len(blocks) // 4)
        if can_infer(run):  # The survey itself then takes only two evaluations a block.
            self._tried = min(self._tried, 2 + 2 * int(np.count_nonzero(moves.counts)))
        self.seen = centre
        for some in chunks(len(blocks), len(run.sizes), cells=500_000):
            singles = moves.singles(blocks[some], numbers[some])
            self._effects[blocks[some], numbers[some]] = self._measure(centre, singles)

    def _measure(self, centre: Batch, genes: Ints) -> Floats:
        run, readers = self._run, self._run.space.readers
        if not self._carried:
            find = inferred_effects if can_infer(run) else measured_effects
            effects, seen = find(run, centre, genes)
            self.seen += seen
            return effects
        genes = np.vstack([centre.genes, genes])
        eased = (genes[:, readers] == genes[0, readers]).all(axis=1)
        genes[np.ix_(eased, readers)] = run.sizes[readers] - 1
        values = self._figures.of(run.evaluate(genes))
        with np.errstate(invalid="ignore"):
            effects = values - np.where(eased[:, None], values[0], self._values)
        return effects[1:]

    def improve(self) -> Batch:
        """Evaluate the sets of moves that promise the best feasible design."""
        held = [(column, 1, self._values[column]) for column in self._carried]
        choose = self._best_by_load if held else self._best
        all_guesses = self._guesses(self._figures.aims[0], held)
        return self._evaluate(np.vstack([each.moves(choose(each)) for each in all_guesses]))

    def _best(self, each: Guesses) -> Ints:
        ranking = self._figures.ranking
        column, sign = ranking[0]
        losses = sign * each.effect(column)
        bar = np.partition(losses, self._tried)[self._tried] if len(losses) > _TRIED else np.inf
        hopeful = np.flatnonzero(losses <= bar + TIE * abs(self._values[column]))
        standings = [sign * each.effect(column, hopeful) for column, sign in ranking]
        return hopeful[np.lexsort(standings[::-1])[: self._tried]]

    def _best_by_load(self, each: Guesses) -> Ints:
        """The best for each amount of the carried totals, since what will fit is not known."""
        column, sign = self._figures.aims[0]
        loads = np.column_stack([each.effect(carried) for carried in self._carried])
        hopeful = nondominated(np.column_stack([sign * each.effect(column), loads]))
        return hopeful[np.argsort(np.abs(loads[hopeful]).sum(axis=1), kind="stable")[: self._tried]]

    def extend(self, front: Front) -> None:
        """Evaluate the sets of moves that promise to enter the front."""
        aims, rng, picked = self._figures.aims, self._run.rng, []
        aim, *others = (aims[index] for index in rng.permutation(len(aims)))
        held = [(column, sign, sign * self._values[column]) for column, sign in others]
        for each in self._guesses(aim, held):
            columns = [sign * (each.effect(c) + self._values[c]) for c, sign in aims]
            points = np.column_stack(columns)
            if len(aims) == 2:  # where it is cheaper to sift by the front first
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
        binding = self._figures.limits
        limits = [*binding, *held]
        uses: Floats = np.zeros((len(self._values), 1 + len(limits)))
        for index, (column, sign) in enumerate([aim, *(limit[:2] for limit in limits)]):
            uses[column, index] = sign
        room = np.array([bound - sign * self._values[column] for column, sign, bound in limits])
        return guesses(self._run.rng, self._effects, uses, room, len(binding))

    def _evaluate(self, moves: Ints) -> Batch:
        return self._run.evaluate(self._moves.genes(moves)) if len(moves) else self.seen[:0]


def descend(
    run: Run, centre: Batch, reach: int, pinned: Sequence[int] = (), donors: Ints | None = None
) -> Batch:
    """Move on from `centre` until a survey finds nothing better, and give that design."""
    visited: set[int] = set()
    while centre.numbers[0] not in visited and centre.violation[0] < HOPELESS:
        visited.add(centre.numbers[0])
        centre = step(run, centre, moves_from(run, centre, reach, pinned))
        if run.space.readers and centre.numbers[0] in visited:
            eased = Survey(run, centre, moves_from(run, centre, reach, pinned), spare_capacity=True)
            centre = leader(centre + eased.improve())
        if donors is not None and centre.numbers[0] in visited:
            centre = step(run, centre, moves_from(run, centre, reach, pinned, donors))
    return centre


def step(run: Run, centre: Batch, moves: Moves) -> Batch:
    """The best of a design, its moves, and the sets of them that promise most."""
    survey = Survey(run, centre, moves)
    return leader(survey.seen + survey.improve())


def greedy_step(run: Run, centre: Batch, reach: int) -> Batch:
    """Make each block's best move, the greatest gain first, but drop those that then do harm.

    Unlike `step`, this does not let small gains together undo a large one.
    """
    moves, origin = moves_from(run, centre, reach), centre.genes
    (blocks, numbers), singles = moves.all(), centre
    for some in chunks(len(blocks), len(run.sizes), cells=500_000):
        singles += run.evaluate(moves.singles(blocks[some], numbers[some]))
    order = np.lexsort([singles.scores[:, 0], singles.violation])
    better = order[: order.argmin()]  # The centre has the index 0.
    changes = singles[better[np.sort(np.unique(blocks[better - 1], return_index=True)[1])]].genes
    changes -= origin
    for _ in range(_GREEDY_PASSES):
        chain = centre + run.evaluate(origin + changes.cumsum(axis=0))
        violation, score = np.diff(chain.violation), np.diff(chain.scores[:, 0])
        if not (harm := (violation > 0) | ((violation == 0) & (score > 0))).any():
            break
        changes = changes[~harm]
    return leader(chain)


def moves_from(
    run: Run, centre: Batch, reach: int, pinned: Sequence[int] = (), donors: Ints | None = None
) -> Moves:
    """A large choice keeps its option, unless there are `donors`, any of whose it may take."""
    space, left = run.space, run.budget - run.evaluations
    table = space.table if can_infer(run) else None
    if not table:  # Each move costs an evaluation, and some budget must be left to act on.
        reach = min(reach, max(2, left // (1 + 3 * len(space.blocks))))
    moves = run.moves(centre.genes[0], reach, [*space.selectors, *pinned])
    if table:
        moves.add_leaps(np.flatnonzero(table.firsts >= 0), space.sizes)
    if donors is None:
        return moves
    return moves.join((np.arange(each.start, each.stop) for each in space.choices), donors)


def donors_for(run: Run, good: Batch) -> Ints | None:
    """The last good designs and some random ones, if there is a large choice to take from them."""
    if not run.space.choices:
        return None
    return np.vstack([good[-DONORS:].genes, run.space.canonical(run.sample(DONORS))])
