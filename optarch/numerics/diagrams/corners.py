"""A large diagram of which only a few events vary, as its values where each is up or down.

The chance to be up is linear in each event's. So it is a weighted mean of those values, and many
designs cost little more than these corners.
"""

import numpy as np

from optarch.numerics.arrays import Floats, chunks
from optarch.numerics.diagrams.diagram import Diagram
from optarch.numerics.limits import check_clock
from optarch.numerics.probability import failure, log_loss_of, success


class Corners:
    def __init__(self, diagram: Diagram, fixed: Floats) -> None:
        """`fixed` holds the log losses of the last events. The others vary."""
        count = diagram.first - 2 - len(fixed)
        self._half, losses = count // 2, np.empty(2**count)
        for some in chunks(len(losses), diagram.first):
            down = np.arange(len(losses))[some, None] >> np.arange(count)[::-1] & 1
            events = np.hstack([np.where(down, np.inf, 0), np.tile(fixed, (len(down), 1))])
            losses[some] = diagram.log_loss(events)
        self._sides = np.reshape([success(losses), failure(losses)], (2, 2**self._half, -1))

    def log_loss(self, log_losses: Floats) -> Floats:
        """-ln of the chance to be up, for rows of the log losses of the events that vary."""
        sides = np.empty((2, len(log_losses)))
        for some in chunks(len(log_losses), self._sides.shape[2], 200_000):
            check_clock()
            first, second = map(_chances, np.hsplit(log_losses[some], [self._half]))
            sides[:, some] = (first @ self._sides * second).sum(axis=2)
        return log_loss_of(*sides)


def _chances(log_losses: Floats) -> Floats:
    """For each row, the chance of each state of its events."""
    chances = np.ones((len(log_losses), 1))
    for own in np.stack([success(log_losses.T), failure(log_losses.T)], axis=2):
        chances = (chances[:, :, None] * own[:, None]).reshape(len(log_losses), -1)
    return chances
