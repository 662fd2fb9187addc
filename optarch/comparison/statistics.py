"""Tests between methods: pairwise on one problem, and by ranks across problems."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from optarch.numerics.arrays import Floats

LEVEL = 0.05

_MOST_COUNTED = 1e8  # additions in an exact test; beyond them, permutations are sampled
_MOST_SAMPLED = 200  # distinct gaps; beyond them, the normal approximation serves
_SAMPLES = 20_000


class Pair(NamedTuple):
    """Two methods' gaps on one problem, by Mann-Whitney's two-sided test, which counts ties."""

    problem: str
    first: str
    second: str
    p: float
    p_holm: float
    effect: float
    """Vargha and Delaney's A: the chance that a run of `first` beats one of `second`, ties half."""
    verdict: str  # of `first`: better, worse, not told apart, or too few runs
    box: str = "grey"
    budget: int = 0


class Ranking(NamedTuple):
    """Methods across the problems of one task, by Friedman's test and Nemenyi's difference.

    Two methods have the sign test alone, and their `critical_difference` plays no part.
    """

    task: str
    problems: list[str]
    mean_ranks: dict[str, float]  # best first
    p: float
    critical_difference: float
    box: str = "grey"
    budget: int = 0

    @property
    def too_few(self) -> bool:
        """Whether even a method that always won could not be told from one that always lost."""
        methods = len(self.mean_ranks)
        if methods == 2:
            return bool(2 * 0.5 ** len(self.problems) > LEVEL)
        return self.critical_difference > methods - 1

    @property
    def groups(self) -> list[tuple[int, int]]:
        """The first and last place of each longest stretch of methods that are not told apart."""
        ranks = list(self.mean_ranks.values())
        if len(ranks) == 2:
            return [(0, 1)] * (self.p > LEVEL)
        reach = self.critical_difference if self.p <= LEVEL else math.inf
        starts: dict[int, int] = {}
        for first, rank in enumerate(ranks):
            starts.setdefault(sum(other - rank < reach for other in ranks) - 1, first)
        return [(first, last) for last, first in starts.items() if first < last]


def share_interval(hits: int, runs: int) -> tuple[float, float]:
    """Clopper and Pearson's exact 95% interval."""
    low, high = stats.binomtest(hits, runs).proportion_ci(1 - LEVEL)
    return float(low), float(high)


def holm(p: ArrayLike) -> Floats:
    """Holm's adjusted p-values: the i-th least of m counts m - i + 1 times, and none falls."""
    given = np.asarray(p, dtype=float)
    order, adjusted = np.argsort(given), np.empty(len(given))
    adjusted[order] = np.maximum.accumulate(given[order] * np.arange(len(given), 0, -1))
    return np.minimum(adjusted, 1)


def _least_p(first: int, second: int) -> float:
    """The p-value of samples of these sizes that do not overlap at all."""
    return min(1.0, 2 / math.comb(first + second, first))


def runs_needed(pairs: int) -> int:
    """The fewest runs a method with which the clearest of so many pairs could be significant."""
    return next(runs for runs in count(2) if pairs * _least_p(runs, runs) <= LEVEL)


def pairwise(problem: str, gaps: Mapping[str, Sequence[float]]) -> list[Pair]:
    names = list(combinations(gaps, 2))
    tests = [_mann_whitney(gaps[first], gaps[second]) for first, second in names]
    pairs = []
    for (first, second), (p, effect), adjusted in zip(
        names, tests, holm([p for p, _ in tests]).tolist(), strict=True
    ):
        if adjusted <= LEVEL:
            verdict = "better" if effect > 0.5 else "worse"
        elif len(names) * _least_p(len(gaps[first]), len(gaps[second])) > LEVEL:
            verdict = "too few runs"
        else:
            verdict = "not told apart"
        pairs.append(Pair(problem, first, second, p, adjusted, effect, verdict))
    return pairs


def _mann_whitney(first: Sequence[float], second: Sequence[float]) -> tuple[float, float]:
    ranks = stats.rankdata([*first, *second])  # finite, where a gap may not be
    if np.ptp(ranks) == 0:
        return 1.0, 0.5
    wins = ranks[: len(first)].sum() - len(first) * (len(first) + 1) / 2
    p = max(_permutation_p(ranks, len(first)), _least_p(len(first), len(second)))
    return p, 1 - float(wins) / (len(first) * len(second))


def _permutation_p(ranks: Floats, count: int) -> float:
    """The share of the ways to pick `count` ranks whose sum is as far from the mean as the first's.

    With many ties the normal approximation overstates a difference, so the ways are counted.
    """
    doubled = np.rint(2 * ranks).astype(np.int64)
    mean, top = count * (len(ranks) + 1), int(np.sort(doubled)[-count:].sum())
    distance = abs(int(doubled[:count].sum()) - mean)
    if len(ranks) * count * top <= _MOST_COUNTED:
        ways = np.zeros((count + 1, top + 1))  # [ranks picked, their sum]
        ways[0, 0] = 1
        for rank in doubled.tolist():
            ways[1:, rank:] = ways[1:, rank:] + ways[:-1, :-rank]
        return float(
            ways[count, np.abs(np.arange(top + 1) - mean) >= distance].sum() / ways[count].sum()
        )
    kinds, sizes = np.unique(doubled, return_counts=True)
    if len(kinds) > _MOST_SAMPLED:
        return float(stats.mannwhitneyu(ranks[:count], ranks[count:]).pvalue)
    picked = np.random.default_rng(0).multivariate_hypergeometric(sizes, count, _SAMPLES)
    return (1 + int((np.abs(picked @ kinds - mean) >= distance).sum())) / (1 + _SAMPLES)


def places(standings: Sequence[Any], ties: str) -> list[float]:
    """Ranks from 1 of anything that can be sorted; `ties` is min or average."""
    ordered = sorted(standings)
    ranks: list[float] = stats.rankdata(list(map(ordered.index, standings)), ties).tolist()
    return ranks


def friedman(task: str, standings: Mapping[str, Mapping[str, Any]]) -> Ranking | None:
    """Rank the methods that ran on every problem, given their standings by problem.

    The critical difference of k methods on N problems is q √(k (k + 1) / 12 N), where q is the
    studentised range's quantile. For two methods the test is the sign test.
    """
    rows = list(standings.values())
    methods = [method for method in rows[0] if all(method in row for row in rows)] if rows else []
    if len(rows) < 2 or len(methods) < 2:
        return None
    ranks = np.array([places([row[method] for method in methods], "average") for row in rows])
    problems, k = ranks.shape
    if np.ptp(ranks) == 0:
        p = 1.0
    elif k == 2:
        p = stats.binomtest(int((ranks[:, 0] == 1).sum()), int((ranks == 1).sum())).pvalue
    else:
        p = stats.friedmanchisquare(*ranks.T).pvalue
    quantile = stats.studentized_range.ppf(1 - LEVEL, k, np.inf)
    difference = float(quantile) * math.sqrt(k * (k + 1) / (12 * problems))
    means = sorted(zip(methods, ranks.mean(axis=0).tolist(), strict=True), key=lambda each: each[1])
    return Ranking(task, list(standings), dict(means), float(p), difference)
