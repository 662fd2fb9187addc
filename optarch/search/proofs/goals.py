"""A problem's goals as formulas of *sums*: numbers to which each block adds its own.

The sums are the resources, the losses of the measures, -ln R(t) at the times that give an mttf,
and the tallies of what formulas read of single blocks.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from optarch.formulas import Formula, parse
from optarch.formulas.complements import complement
from optarch.formulas.tree import And, Compare, Name, Node, Not, Number, Product, Sum, rebuilt
from optarch.measures.built_in import BUILT_IN
from optarch.measures.mean_life import Grid
from optarch.problem.goals.base import Goals
from optarch.problem.metrics.columns import complement_of, probability_of
from optarch.search.proofs.expressions import Expression, sum_node
from optarch.search.proofs.tallies import Separator, Term

_ROUNDING = 1e-11
_QUADRATURE = 1e-6
_UP = parse("exp(-loss)").root


class Limit(NamedTuple):
    """A test that an expression is at most `cap`, give or take `slack`.

    Where it comes from a comparison, the slack grows with the size of its two `sides`.
    """

    name: str
    expression: Expression
    cap: float = math.inf
    slack: float = 0.0
    sides: tuple[Expression, ...] = ()
    strict: bool = False


class SumGoals:
    """Goals over sums, for one setting of the problem's decisions.

    Attributes:
        tallies: For each tally, the terms that each block adds to it. They follow the other sums.
        limits: What a feasible design passes.
        aims: The objectives, each to be minimised, with no cap.
    """

    def __init__(
        self,
        goals: Goals,
        decisions: Mapping[str, float],
        owners: Mapping[str, int],
        grids: Mapping[str, Grid],
        whole_terms: bool,
    ) -> None:
        self._goals, self._columns, self._grids = goals, goals.columns, grids
        self.tallies: list[dict[int, list[Term]]] = []
        self._first_tally = goals.columns.additive + sum(len(g.times) for g in grids.values())
        self._separator = Separator(owners, self._new_tally, whole_terms)
        self._leaves: dict[str, Node] = {name: Number(value) for name, value in decisions.items()}
        self._definitions = {name: Formula("", root) for name, root in self._built_in()}
        reached = goals.reached()
        for name, formula in self._columns.formulas.items():
            if name in reached:
                self._definitions[name] = Formula("", self._of_sums(formula.root))
        self.aims = [self._column_limit(column, sign) for column, sign in goals.aims]
        self.limits = list(self._limits())

    def aim(self, index: int, score: float) -> Limit:
        """The test that an objective is no worse than this value of its signed column."""
        return self._column_limit(*self._goals.aims[index], score)

    def _new_tally(self, terms: dict[int, list[Term]]) -> Node:
        if terms not in self.tallies:
            self.tallies.append(terms)
        return sum_node(self._first_tally + self.tallies.index(terms))

    def _built_in(self) -> Iterator[tuple[str, Node]]:
        columns = self._columns
        for column, name in enumerate(columns.names[: columns.additive]):
            if name in columns.measures:
                yield from _mean(name, (column,), (1.0,))
            elif name not in columns.hidden:
                yield name, sum_node(column)
        for name, (metric, sources, shares) in columns.conversions.items():
            if shares:
                yield from _mean(name, sources, shares)
            else:
                yield name, _of_loss(parse(BUILT_IN[metric].formula).root, sources[0])
        first = columns.additive
        for name, grid in self._grids.items():
            weights = tuple(grid.weights.tolist())
            yield name, _weighed(_UP, tuple(range(first, first := first + len(weights))), weights)

    def _with_decisions(self, node: Node) -> Node:
        if isinstance(node, Name):
            return self._leaves.get(node.name, node)
        return rebuilt(node, self._with_decisions)

    def _of_sums(self, node: Node) -> Node:
        return self._separator.separated(self._with_decisions(node))

    def _expression(self, node: Node) -> Expression:
        return Expression(node, self._definitions)

    def _column_limit(self, column: int, sign: int, bound: float = math.inf) -> Limit:
        name = self._columns.names[column]
        node: Node = sum_node(column) if column < self._columns.additive else Name((name,))
        if name in self._columns.conversions and probability_of(name):
            # A mean is tested on its failure side, which is nearer to linear than its log loss.
            node = Name((complement_of(name),))
            bound = -sign * math.expm1(-sign * bound) if math.isfinite(bound) else bound
            bound = 0.0 if bound == -math.inf else bound
        expression = self._expression(node if sign > 0 else Sum((node,), (-1,)))
        error = _ROUNDING if expression.names.isdisjoint(self._grids) else _QUADRATURE
        return Limit(name, expression, bound, error * abs(bound) if math.isfinite(bound) else 0.0)

    def _limits(self) -> Iterator[Limit]:
        columns = self._columns
        for constraint, limit in zip(self._goals.constraints, self._goals.limits, strict=True):
            if constraint.is_rule:
                root = self._with_decisions(columns.rules[constraint.metric].root)
                yield from self._rule(str(constraint), root)
            else:
                yield self._column_limit(*limit)
        for name in (columns.names[column] for column in columns.vital):
            if name in columns.conversions:
                is_zero = Compare((Name((name,)), Number(0)), "<=")
                yield Limit(name, self._expression(is_zero), 0.0)

    def _rule(self, name: str, node: Node) -> Iterator[Limit]:
        if isinstance(node, And):
            for operand in node.operands:
                yield from self._rule(name, operand)
            return
        node = self._separator.counted(node)
        if not isinstance(node, Compare) or node.sign == "!=":
            yield Limit(name, self._expression(self._of_sums(Not((node,)))), 0.0)
            return
        sides = tuple(self._expression(self._of_sums(side)) for side in node.operands)
        excess = self._of_sums(Sum(node.operands, (1, -1)))
        for sign in {"<": (1,), ">": (-1,), "=": (1, -1)}[node.sign[0]]:
            signed = self._expression(Sum((excess,), (sign,)))
            yield Limit(name, signed, 0.0, 0.0, sides, strict="=" not in node.sign)


def _of_loss(node: Node, column: int) -> Node:
    return (
        sum_node(column) if isinstance(node, Name) else rebuilt(node, lambda n: _of_loss(n, column))
    )


def _weighed(root: Node, columns: tuple[int, ...], weights: tuple[float, ...]) -> Node:
    pairs = zip(columns, weights, strict=True)
    terms = tuple(Product((Number(weight), _of_loss(root, c)), (1, 1)) for c, weight in pairs)
    return Sum(terms, (1,) * len(terms))


def _mean(name: str, columns: tuple[int, ...], shares: tuple[float, ...]) -> list[tuple[str, Node]]:
    """A probability and its complement, from the log losses of its scenarios."""
    down = _weighed(complement(_UP, {}), columns, shares)
    return [(name, _weighed(_UP, columns, shares)), (complement_of(name), down)]
