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


def recovery_block(log_losses: Floats, counts: Ints, test: float | Floats) -> Floats:
    """Σ_k p_k t ∏_{l<k} ((1 - p_l) t + p_l (1 - t)), where the test judges rightly with t.

    `test` is the log loss of t: one for all the versions, or one for each place in the order.
    """
    tests = np.broadcast_to(test, log_losses.shape[1])
    up, down, reached = (
        np.zeros(len(log_losses)),
        np.zeros(len(log_losses)),
        np.ones(len(log_losses)),
    )
    for place, log_loss in enumerate(log_losses.T):
        tried = place < counts
        right, wrong = success(log_loss), failure(log_loss)
        judged, misjudged = success(tests[place]), failure(tests[place])
        up += reached * right * judged
        down += reached * wrong * misjudged * tried
        reached *= np.where(tried, wrong * judged + right * misjudged, 1)
    return log_loss_of(up, down + reached)


def scheme_log_loss(scheme: str, log_losses: Floats, counts: Ints, judge: float) -> Floats:
    """-ln of the chance of a right result. `judge` is the log loss of the voter or the test.

    Example:
        >>> loss = scheme_log_loss("nvp", -np.log([[0.9, 0.8]]), np.array([2]), 0)
        >>> success(loss).round(6).tolist()
        [0.98]
    """
    if scheme == "rb":
        return recovery_block(log_losses, counts, judge)
    if scheme == "single":
        return log_losses[:, 0]
    return (any_right(log_losses) if scheme == "nvp" else most_right(log_losses, counts)) + judge


def outage_rate(
    scheme: str, log_losses: Floats, rates: Floats, counts: Ints, judge: float, judge_rate: float
) -> Floats:
    """Outages for each hour up in the long run; infinite for a design that is never up.

    Each unit adds its failure rate times 1 - A'/A, where A' is the availability with it down. An
    acceptance test judges each version anew, so it counts as one such unit for each version.
    """
    whole = scheme_log_loss(scheme, log_losses, counts, judge)
    result = np.where(np.isfinite(whole), 0.0 if scheme == "rb" else judge_rate, np.inf)
    whole = np.where(np.isfinite(whole), whole, 0)
    for slot in range(log_losses.shape[1]):
        failed = np.arange(log_losses.shape[1]) == slot
        without = scheme_log_loss(scheme, np.where(failed, np.inf, log_losses), counts, judge)
        result += rates[:, slot] * failure(np.maximum(without - whole, 0))
        if scheme == "rb":
            without = recovery_block(log_losses, counts, np.where(failed, np.inf, judge))
            result += judge_rate * failure(np.maximum(without - whole, 0))
    return result


def smallest_cut(scheme: str, counts: Ints, fallible: Floats, judge_can_fail: bool) -> Floats:
    """The fewest failed units that take each design down. So many versions are `fallible`."""
    if judge_can_fail:
        return np.ones(len(counts))
    cut = (counts + 1) // 2 if scheme == "majority" else counts
    return np.where(fallible >= cut, cut, np.inf)
