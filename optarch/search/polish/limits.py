"""Constraints as smooth numbers that cross 0, which a local search can steer by."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from optarch.formulas import Formula
from optarch.formulas.tree import And, Compare, Node, Or
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.problem.goals.base import LEEWAY
from optarch.problem.problem import Problem


class Limits:
    """A column for each limit on a metric, then for each comparison that a rule requires.

    A column is above 0 where its limit is broken. A rule's own value would not do, since it is
    flat wherever the rule holds. The first rows that are measured fix each comparison's scale.

    Attributes:
        on_metrics: How many of the columns are limits on metrics.
        exact: The columns that are one side of an equation, which leaves no margin.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, goals = problem, problem.goals
        self._plain = [i for i, each in enumerate(goals.constraints) if not each.is_rule]
        self.on_metrics = len(self._plain)
        self._tests = [
            Formula(rule.text, test)
            for rule in goals.columns.rules.values()
            for test in _required(rule.root)
        ]
        equations = [_is_equation(test.root) for test in self._tests]
        sides = [exact for exact in equations for _ in range(1 + exact)]
        self.exact: Bools = np.array([False] * self.on_metrics + sides, dtype=bool)
        self._scales: dict[Node, float] = {}

    def of(self, rows: Ints, values: Floats) -> Floats:
        columns = [self.problem.goals.excess(values)[:, self._plain]]
        known = self._names(rows, values) if self._tests else {}
        for test in self._tests:
            miss = np.broadcast_to(self._miss(test.text, test.root, known), len(rows))[:, None]
            columns += [miss, -miss] if _is_equation(test.root) else [miss]
        return np.hstack(columns)

    def _names(self, rows: Ints, values: Floats) -> dict[str, Floats]:
        problem, columns = self.problem, self.problem.goals.columns
        known = problem.decision_values(rows) | columns.metrics(values)
        for name, reader in problem.figure_readers.items():
            totals = values[:, : len(columns.resources)]
            known[name] = reader.values(rows[:, reader.member.cells], totals)
        return known

    def _miss(self, text: str, node: Node, known: dict[str, Floats]) -> Floats:
        def value(of: Node) -> Floats:
            return Formula(text, of).evaluate(known, leeway=LEEWAY, strict=False)

        if isinstance(node, And | Or):
            inner = (self._miss(text, each, known) for each in node.operands)
            misses = (
                abs(m) if _is_equation(n) else m for n, m in zip(node.operands, inner, strict=True)
            )
            worst: Floats = reduce(np.maximum if isinstance(node, And) else np.fmin, misses)
            return worst
        if not isinstance(node, Compare) or node.sign == "!=":
            return np.where(value(node) == 0, 1.0, -1.0)
        left, right = map(value, node.operands)
        if node not in self._scales:
            sides = np.abs([left.flat[0], right.flat[0]])
            self._scales[node] = float(sides.max()) if 0 < sides.prod() < np.inf else 1.0
        miss = (right - left if node.sign[0] == ">" else left - right) / self._scales[node]
        # On the line itself, a test such as `a < b` between counts fails, and `a <= b` holds.
        return np.where((miss <= 0) & (value(node) == 0) & (node.sign != "=="), LEEWAY, miss)


def _required(node: Node) -> Iterator[Node]:
    """The tests that must each hold for this one to."""
    if isinstance(node, And):
        for operand in node.operands:
            yield from _required(operand)
    else:
        yield node


def _is_equation(node: Node) -> bool:
    return isinstance(node, Compare) and node.sign == "=="
