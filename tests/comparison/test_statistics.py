import math
from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from optarch.comparison.statistics import friedman, holm, pairwise, runs_needed, share_interval


def wins(first, second):
    return sum((a < b) + (a == b) / 2 for a, b in product(first, second))


def test_holm_multiplies_in_order_and_never_falls():
    assert holm([0.04, 0.01, 0.03, 0.005, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.025, 0.9])
    assert holm([0.6, 0.7]).tolist() == [1, 1]


def test_p_and_effect_match_a_count_of_all_permutations():
    first, second = [0.1, 0.2, 0.35, 0.4, 0.8], [0.3, 0.5, 0.6, 0.9, math.inf]
    pool, seen = {*first, *second}, abs(wins(first, second) - 12.5)
    spreads = [abs(wins(some, pool - set(some)) - 12.5) for some in combinations(pool, 5)]
    (pair,) = pairwise("x", {"a": first, "b": second})
    assert pair.p == pytest.approx(np.mean(np.array(spreads) >= seen))
    assert pair.effect == pytest.approx(wins(first, second) / 25)


@pytest.mark.parametrize(("runs", "misses"), [(30, 4), (10, 5), (100, 7), (2000, 6)])
def test_hits_and_misses_give_fishers_exact_p(runs, misses):
    (pair,) = pairwise("x", {"a": [0] * runs, "b": [0] * (runs - misses) + [1] * misses})
    fisher = stats.fisher_exact([[runs, 0], [runs - misses, misses]]).pvalue
    assert pair.p == pytest.approx(fisher, rel=1e-9 if runs <= 30 else 0.15)
    assert pair.verdict == ("better" if fisher < 0.05 else "not told apart")


def test_ties_and_unequal_samples_match_a_count_of_all_permutations():
    first, second = [0, 0, 0, 1, 2], [0, 1, 1, 2, 2, 3, math.inf]
    pool, seen = first + second, abs(wins(first, second) - 17.5)
    spreads = [
        abs(wins([pool[i] for i in some], [pool[i] for i in range(12) if i not in some]) - 17.5)
        for some in combinations(range(12), 5)
    ]
    p = pairwise("x", {"a": first, "b": second})[0].p
    assert p == pytest.approx(np.mean(np.array(spreads) >= seen))


def test_the_sign_test_alone_tells_two_methods_apart():
    """Six wins and forty ties: the mean ranks are nearer than Nemenyi's difference."""
    ranking = friedman("solve", {str(i): {"a": 0, "b": int(i < 6)} for i in range(46)})
    assert np.ptp(list(ranking.mean_ranks.values())) < ranking.critical_difference
    assert (ranking.p, ranking.groups) == (pytest.approx(2 / 2**6), [])


def test_runs_with_nothing_feasible_count_as_worst():
    gaps = {"lost": [math.inf] * 7 + [0.0], "steady": [5.0] * 8}
    (pair,) = pairwise("x", gaps)
    assert (pair.effect, pair.verdict) == (1 / 8, "worse")


def test_equal_methods_are_seldom_told_apart():
    rng = np.random.default_rng(0)
    studies = ({name: rng.integers(4, size=12).tolist() for name in "abc"} for _ in range(200))
    alarms = sum(any(p.verdict in ("better", "worse") for p in pairwise("x", s)) for s in studies)
    assert alarms <= 16
    assert pairwise("x", {"a": [0] * 9, "b": [0] * 9})[0][3:7] == (1, 1, 0.5, "not told apart")


@pytest.mark.parametrize("methods", [2, 3, 9])
def test_too_few_runs_are_said_to_be_so(methods):
    def verdict(runs):
        return pairwise("x", {str(m): [m] * runs for m in range(methods)})[0].verdict

    needed = runs_needed(math.comb(methods, 2))
    assert (verdict(needed - 1), verdict(needed)) == ("too few runs", "better")


def test_the_interval_leaves_out_two_and_a_half_percent_on_each_side():
    low, high = share_interval(21, 30)
    assert stats.binom.sf(20, 30, low) == pytest.approx(0.025)
    assert stats.binom.cdf(21, 30, high) == pytest.approx(0.025)
    assert share_interval(30, 30) == pytest.approx((0.025 ** (1 / 30), 1))


def test_friedman_and_the_critical_difference():
    rows = [(1, 2, 3)] * 7 + [(2, 1, 3)] * 3
    standings = {f"p{i}": dict(zip("abc", row, strict=True)) for i, row in enumerate(rows)}
    standings["p0"]["not everywhere"] = 0
    ranking = friedman("solve", standings)
    assert ranking.mean_ranks == pytest.approx({"a": 1.3, "b": 1.7, "c": 3})
    chi_squared = 10 * (1.3**2 + 1.7**2 + 3**2 - 12)
    assert ranking.p == pytest.approx(math.exp(-chi_squared / 2))
    # The range of three normal means, each with the variance k (k + 1) / 12 N of a mean rank.
    means = np.random.default_rng(0).normal(scale=0.1**0.5, size=(200_000, 3))
    simulated = np.quantile(np.ptp(means, axis=1), 0.95)
    assert ranking.critical_difference == pytest.approx(simulated, rel=0.01)
    assert (ranking.groups, ranking.too_few) == ([(0, 1)], False)


@pytest.mark.parametrize(("problems", "groups"), [(5, [(0, 1)]), (6, [])])
def test_two_methods_take_the_sign_test(problems, groups):
    ranking = friedman("solve", {str(index): {"a": 0, "b": 1} for index in range(problems)})
    assert ranking.p == pytest.approx(2 / 2**problems)
    assert (ranking.groups, ranking.too_few) == (groups, bool(groups))
