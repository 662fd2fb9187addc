"""The exact engine against every design of small problems."""

import numpy as np
import pytest

from optarch.search.exact import work_limit
from optarch.search.exact.engine import prove
from optarch.search.request import Request
from optarch.testing.searches import _FORCED
from tests.search.exact.small_problems import small_problem


def force_shortcuts(patch):
    """Make small problems take the paths that are meant for large ones."""
    for name, value in _FORCED.items():
        patch.setattr(f"optarch.{name}", value)


def brute_best(goals, values):
    values = values[goals.feasible(values)]
    for column, sign in goals.ranking if len(values) else ():
        scores = sign * values[:, column]
        values = values[scores <= scores.min() + 1e-12 * abs(scores.min())]
    return values[:1, [column for column, _ in goals.ranking]]


def check_solve(problem, values):
    goals = problem.goals
    result, best = prove(problem, Request("solve")), brute_best(goals, values)
    assert result.status == ("optimal" if len(best) else "infeasible")
    assert goals.feasible(result.values).all()
    found = result.values[:, [column for column, _ in goals.ranking]]
    np.testing.assert_allclose(found, best, rtol=3e-12)


def check_front(problem, values):
    goals = problem.goals
    result, every = prove(problem, Request("front")), goals.scores(values[goals.feasible(values)])
    assert result.status == ("optimal" if len(every) else "infeasible")
    assert goals.feasible(result.values).all()
    found = goals.scores(result.values)
    left = every
    for point in found:
        left = left[~(point <= left + 1e-11 * abs(left)).all(axis=1)]
    assert not len(left), "a feasible design is not covered by the front"
    no_worse = (found[:, None] <= found + 1e-13 * abs(found)).all(axis=2)
    assert no_worse.sum() == len(found), "the front holds a dominated design"
    assert (np.diff(found[:, 0]) >= -1e-11 * abs(found[1:, 0])).all()


def check_gap(problem, values):
    goals, result = problem.goals, prove(problem, Request("solve"))
    assert goals.feasible(result.values).all()
    if result.status in ("optimal", "infeasible"):
        check_solve(problem, values)
    elif result.gap is not None:
        column = goals.ranking[0][0]
        found, true = result.values[0, column], brute_best(goals, values)[0, 0]
        loss = column - len(goals.columns.resources)
        if loss >= 0 and problem.system.site.measures[loss].is_probability:
            found, true = -np.expm1(-found), -np.expm1(-true)
        assert abs(found - true) <= (result.gap + 1e-11) * max(found, true)


@pytest.mark.parametrize("seed", range(120))
def test_agrees_with_brute_force(seed, monkeypatch):
    problem, values = small_problem(seed)
    for _ in ("as shipped", "with every shortcut"):
        check_solve(problem, values)
        check_front(problem, values)
        force_shortcuts(monkeypatch)


@pytest.mark.parametrize("seed", range(200, 240))
def test_a_search_cut_short_claims_only_what_is_true(seed, monkeypatch):
    problem, values = small_problem(seed)
    force_shortcuts(monkeypatch)
    monkeypatch.setattr(work_limit, "_LAST_WIDTH", 2)
    for work in (30, 300, 3_000, 20_000):
        monkeypatch.setattr(work_limit, "MOST_WORK", work)
        check_gap(problem, values)
        front = prove(problem, Request("front"))
        assert problem.goals.feasible(front.values).all()
        if front.status in ("optimal", "infeasible"):
            check_front(problem, values)
