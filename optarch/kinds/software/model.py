"""Fault-tolerant software from independent versions (Aab et al.).

Each function takes the versions' log losses, a row a design, padded with infinity (a version that
is never right), and how many versions each design has.
"""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import failure, log_loss_of, opposite, success


def any_right(log_losses: Floats) -> Floats:
    """1 - ∏(1 - p_k): N-version programming, before its voter."""
    return opposite(opposite(log_losses).sum(axis=1))


def most_right(log_losses: Floats, counts: Ints) -> Floats:
    """P(more than half are right): majority voting, before its voter."""
    right = np.zeros((len(log_losses), log_losses.shape[1] + 1))
    right[:, 0] = 1
    for log_loss in log_losses.T[:, :, None]:
        gained = right[:, :-1] * success(log_loss)
        right *= failure(log_loss)
        right[:, 1:] += gained
    most = 2 * np.arange(right.shape[1]) > counts[:, None]
    return log_loss_of((right * most).sum(axis=1), (right * ~most).sum(axis=1))


def recovery_block(log_losses: Floats, counts: Ints, test: float) -> Floats:
    """Σ_k p_k t ∏_{l<k} ((1 - p_l) t + p_l (1 - t)), where the test judges rightly with t."""
    judged, misjudged = success(test), failure(test)
    up, down, reached = (
        np.zeros(len(log_losses)),
        np.zeros(len(log_losses)),
        np.ones(len(log_losses)),
    )
    for place, log_loss in enumerate(log_losses.T):
        tried = place < counts
        right, wrong = success(log_loss), failure(log_loss)
        up += reached * right * judged
        down += reached * wrong * misjudged * tried
        reached *= np.where(tried, wrong * judged + right * misjudged, 1)
    return log_loss_of(up, down + reached)
