"""Fault-tolerant software from independent versions (Aab et al.).

Each function takes the versions' hazards, a row a design, padded with infinity (a version that
is never right), and how many versions each design has.
"""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import failure, hazard_of, opposite, success


def any_right(hazards: Floats) -> Floats:
    """1 - ∏(1 - p_k): N-version programming, before its voter."""
    return opposite(opposite(hazards).sum(axis=1))


def most_right(hazards: Floats, counts: Ints) -> Floats:
    """P(more than half are right): majority voting, before its voter."""
    right = np.zeros((len(hazards), hazards.shape[1] + 1))
    right[:, 0] = 1
    for hazard in hazards.T[:, :, None]:
        gained = right[:, :-1] * success(hazard)
        right *= failure(hazard)
        right[:, 1:] += gained
    most = 2 * np.arange(right.shape[1]) > counts[:, None]
    return hazard_of((right * most).sum(axis=1), (right * ~most).sum(axis=1))


def recovery_block(hazards: Floats, counts: Ints, test: float) -> Floats:
    """Σ_k p_k t ∏_{l<k} ((1 - p_l) t + p_l (1 - t)), where the test judges rightly with t."""
    judged, misjudged = success(test), failure(test)
    up, down, reached = np.zeros(len(hazards)), np.zeros(len(hazards)), np.ones(len(hazards))
    for place, hazard in enumerate(hazards.T):
        tried = place < counts
        right, wrong = success(hazard), failure(hazard)
        up += reached * right * judged
        down += reached * wrong * misjudged * tried
        reached *= np.where(tried, wrong * judged + right * misjudged, 1)
    return hazard_of(up, down + reached)
