"""`hybrid`: evolution under an adaptive penalty, with local search and restarts.

Each round evolves a fresh population for a while, which finds a promising region, and then
searches locally from its leader, or from the members of the front.
"""

from itertools import cycle
from typing import Annotated

import numpy as np
from pydantic import Field

from optarch.numerics.arrays import Ints
from optarch.search.evolution.archive import Front
from optarch.search.evolution.fitness import Judge, crowding_distance
from optarch.search.evolution.ledger import Batch
from optarch.search.evolution.local_search import Survey, descend, leader
from optarch.search.evolution.moves import Moves
from optarch.search.evolution.mutation import mutate
from optarch.search.evolution.neighbours import KEPT
from optarch.search.evolution.pivots import try_pivots
from optarch.search.evolution.run import Run
from optarch.search.evolution.sampling import DONORS, donors, graded
from optarch.search.evolution.settings import Population, Share

_LENGTHS = (1, 1, 1, 4)  # of the rounds in turn, as multiples of `generations`
_CANDIDATES = 16  # for the next local search on a front
_FEWEST = 12  # designs in the first population


def search(
    run: Run,
    *,
    population: Population = 200,
    generations: Annotated[int, Field(strict=True, ge=0, le=100_000)] = 5,
    reach: Annotated[int, Field(strict=True, ge=1, le=KEPT)] = 16,
    local: Share = 0.7,
) -> None:
    """`population` is the largest, and `reach` how many neighbours of a gene local search tries.

    `local` is its share of the evaluations along a front.
    """
    most = min(population, max(_FEWEST, run.budget // 50))
    fewest = min(most, _FEWEST)
    breeder = _Breeder(run, max(most // 2, fewest) if run.wants_front else fewest)
    searched: list[int] = []  # the designs on a front, or best ones, that had a local search
    ends = run.found[:0]  # of the local searches
    for length in cycle(_LENGTHS):
        began, standing = run.evaluations, run.found.numbers.tolist()
        best = leader(_evolve(run, breeder, length * generations))
        if isinstance(run.archive, Front) and len(run.found):
            _spread(run, run.archive, breeder, searched, reach, local)
        else:
            best = descend(run, best, reach, donors=donors(run, ends))
            ends += best + try_pivots(run, best, reach // 2 + 1, run.evaluations - began)
            _polish(run, searched, ends, reach)
            # While rounds end in different places, many small ones find more than a few large.
            stuck = best.numbers.tolist() == standing or not len(run.found)
            breeder.brood = min(max(int(breeder.brood * (1.5 if stuck else 0.5)), fewest), most)
        if run.space.count <= run.budget and (everything := run.space.everything()) is not None:
            run.evaluate(everything)  # the budget allows a proof


def _polish(run: Run, searched: list[int], ends: Batch, reach: int) -> None:
    """Offer the best design the latest options of large choices, and a new one every neighbour."""
    if run.wants_front or not len(run.found):
        return
    if run.space.choices:
        descend(run, run.found, reach, donors=donors(run, ends))
    if run.found.numbers[0] not in searched:
        searched.append(descend(run, run.found, KEPT).numbers[0])


class _Breeder:
    """Uniform crossover and mutation, which grows stronger while children are no new designs."""

    def __init__(self, run: Run, brood: int) -> None:
        self.run, self.brood, self.changes = run, brood, 1.0

    def offspring(self, parents: Batch, mates: Ints) -> Batch:
        run, before = self.run, self.run.evaluations
        first, second = parents[mates[0]].genes, parents[mates[1]].genes
        genes = np.where(run.rng.random(first.shape) < 0.5, first, second)
        if run.space.choices:  # an option that is newly taken starts from any of its designs
            genes = np.where(run.space.active(genes), genes, graded(run, len(genes)))
        children = run.evaluate(mutate(run.space, run.rng, genes, self.changes))
        stale = run.evaluations - before < 0.7 * len(genes)
        self.changes = min(max(self.changes * (1.2 if stale else 0.9), 1.0), len(run.sizes))
        return children


def _evolve(run: Run, breeder: _Breeder, generations: int) -> Batch:
    judge, size = Judge(run.wants_front), breeder.brood
    parents, _ = judge.survivors(run.evaluate(run.with_start(graded(run, size))), size)
    breeder.changes = 1.0
    for _ in range(generations):
        mates = run.rng.integers(len(parents), size=(2, 2, size)).min(axis=0)  # tournaments of 2
        parents, _ = judge.survivors(parents + breeder.offspring(parents, mates), size)
    return parents


def _spread(
    run: Run, front: Front, breeder: _Breeder, searched: list[int], reach: int, local: float
) -> None:
    """Search locally from members of the front, and mate those that lie near each other."""
    began, spent = run.evaluations, 0
    while (waiting := ~np.isin(front.members, searched)).any():
        before, members = run.evaluations, run.found
        if spent < local * (before - began):
            centre = _remotest(run, members[waiting], Batch(run.ledger, np.array(searched, int)))
            searched.append(centre.numbers[0])
            others = donors(run, members[:: 1 + len(members) // DONORS])
            moves = Moves(run, centre.genes[0], reach, donors=others)
            Survey(run, centre, moves).extend(front)
            spent += run.evaluations - before
        else:
            breeder.offspring(members, _near_mates(run, members, breeder.brood))
            if run.evaluations == before:
                return


def _remotest(run: Run, waiting: Batch, searched: Batch) -> Batch:
    """Of a few waiting designs, the one whose objectives are farthest from any searched one."""
    some = waiting[run.rng.integers(len(waiting), size=_CANDIDATES)]
    spans = np.ptp(run.found.scores, axis=0) + 1e-300
    apart = (np.abs(some.scores[:, None] - searched[-500:].scores).clip(0, spans) / spans).sum(2)
    return some[apart.min(axis=1, initial=np.inf).argmax()]


def _near_mates(run: Run, members: Batch, count: int) -> Ints:
    """Pairs of a member with room around it, and one that is mostly near it along the front."""
    room = crowding_distance(members.scores, np.zeros(len(members), dtype=np.int64))
    first = run.rng.choice(len(members), count, p=np.sqrt(room) / np.sqrt(room).sum())
    second = (first + 3 * run.rng.standard_cauchy(count)).clip(0, len(members) - 1)
    return np.stack([first, np.rint(second).astype(np.int64)])
