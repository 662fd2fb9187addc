"""Simulated annealing in parallel chains, for where the effects of moves are far from adding up."""

import numpy as np

from optarch.numerics.arrays import Floats
from optarch.search.evolution.hybrid.figures import leader
from optarch.search.evolution.run.cache import HOPELESS, Batch
from optarch.search.evolution.run.mutation import move
from optarch.search.evolution.run.run import Run

_FEWEST_CHAINS, _MOST_CHAINS = 24, 128
_FIRST_SHARE, _LAST_SHARE = 0.25, 0.01  # of the steps uphill that are taken
_STEP = 1.05  # of the temperature and of the penalty's weight, at each step


def anneal(run: Run, starts: Batch, steps: int) -> Batch:
    """Take about so many steps in all from `starts`, and give the best of the later designs."""
    count = min(max(steps // (100 * len(run.space.free)), _FEWEST_CHAINS), _MOST_CHAINS)
    chains = starts[np.arange(count) % len(starts)]
    seen, temperature, weight = [], 0.0, 0.0
    for wanted in np.geomspace(_FIRST_SHARE, _LAST_SHARE, max(steps // count, 2)):
        tried = _stepped(run, chains)
        rise, excess = tried.scores[:, 0] - chains.scores[:, 0], tried.violation - chains.violation
        temperature = temperature or _typical(rise)
        weight = weight or _typical(rise) / (_typical(excess) or 1)
        hopeless = np.maximum(tried.violation, chains.violation) >= HOPELESS
        rise = np.where(hopeless, excess, rise + weight * excess)
        taken = rise <= temperature * run.rng.exponential(size=count)
        chains = Batch(run.cache, np.where(taken, tried.numbers, chains.numbers))
        seen.append(tried.numbers)
        if uphill := int((rise > 0).sum()):
            temperature *= _STEP ** min(1 - (taken & (rise > 0)).sum() / uphill / wanted, 1)
        weight *= _STEP ** (2 * float((chains.violation > 0).mean()) - 1)
        weight = min(weight, 1e100)
        if run.idle > 10:
            break
    return leader(Batch(run.cache, np.concatenate(seen[len(seen) // 2 :])))


def _stepped(run: Run, chains: Batch) -> Batch:
    """Each chain after a change of one gene, or of two."""
    free, rows = run.space.free, np.arange(len(chains))
    hits = np.zeros((len(chains), len(run.sizes)), dtype=bool)
    for some in (rows, rows[run.rng.random(len(rows)) < 0.3]):
        hits[some, free[run.rng.integers(len(free), size=len(some))]] = True
    return run.evaluate(move(run.space, run.rng, chains.genes, hits))


def _typical(changes: Floats) -> float:
    sizes = np.abs(changes[(changes != 0) & (np.abs(changes) < HOPELESS / 2)])
    return float(np.median(sizes)) if len(sizes) else 0.0
