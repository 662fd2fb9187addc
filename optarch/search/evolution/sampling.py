"""Random designs for `hybrid` to begin from."""

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.search.evolution.ledger import Batch
from optarch.search.evolution.run import Run

DONORS = 24


def graded(run: Run, count: int) -> Ints:
    """Designs from all cheap to all dear, since the limits may lie anywhere between."""
    level, draws = run.rng.random((count, 1)), run.rng.random((count, len(run.sizes)))
    places = draws ** np.exp(5 * level - 1)
    genes: Ints = np.minimum((places * run.sizes).astype(np.int64), run.sizes - 1)
    if selectors := run.space.selectors:  # whose values have no order
        genes[:, selectors] = run.rng.integers(run.sizes[selectors], size=(count, len(selectors)))
    return genes


def donors(run: Run, good: Batch) -> Ints | None:
    """The last good designs and some random ones, if there is a large choice to take after them."""
    if not run.space.choices:
        return None
    return np.vstack([good[-DONORS:].genes, run.space.canonical(graded(run, DONORS))])
