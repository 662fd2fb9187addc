"""Local search and mating along a front."""

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.search.evolution.hybrid.breeding import Breeder
from optarch.search.evolution.hybrid.descent import DONORS, Survey, donors_for, moves_from
from optarch.search.evolution.methods.fitness import crowding_distance
from optarch.search.evolution.run.archive import Front
from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.run import Run

_CANDIDATES = 16  # for the next local search


def spread_front(
    run: Run, front: Front, breeder: Breeder, searched: list[int], reach: int, local: float
) -> None:
    """Search locally from members that are not yet `searched`, and mate near members."""
    began, spent = run.evaluations, 0
    while (waiting := ~np.isin(front.members, searched)).any():
        before, members = run.evaluations, run.found
        if spent < local * (before - began):
            centre = _remotest(run, members[waiting], Batch(run.cache, np.array(searched, int)))
            searched.append(centre.numbers[0])
            donors = donors_for(run, members[:: 1 + len(members) // DONORS])
            Survey(run, centre, moves_from(run, centre, reach, donors=donors)).extend(front)
            spent += run.evaluations - before
        else:
            breeder.offspring(members, _near_mates(run, members, breeder.size))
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
