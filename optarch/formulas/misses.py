"""How far a test is from holding, which gives a search a slope to follow."""

from collections.abc import Mapping
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from optarch.formulas.formula import Formula
from optarch.formulas.tree import And, Compare, Node, Or
from optarch.numerics.arrays import Floats

_LEAST = 1e-9


def miss(test: Formula, values: Mapping[str, ArrayLike], leeway: float) -> Floats:
    """Above 0 just where the test fails, and NaN where it has a fault.

    A comparison misses by the relative distance of its sides, which is negative where it holds.
    `and` misses by the worst of its parts, and `or` by the best.
    """

    def value(node: Node) -> Floats:
        return Formula(test.text, node).evaluate(values, leeway=leeway, strict=False)

    def missed(node: Node) -> Floats:
        holds, distance = value(node), np.ones(())
        if isinstance(node, Compare):
            left, right = map(value, node.operands)
            distance = np.abs(left - right) / np.maximum(np.abs(left) + np.abs(right), 1e-300)
        elif isinstance(node, And | Or):
            parts = (missed(operand) for operand in node.operands)
            distance = np.abs(reduce(np.fmax if isinstance(node, And) else np.fmin, parts))
        distance = np.nan_to_num(distance, nan=1.0)
        return np.where(holds == 0, np.maximum(distance, _LEAST), -distance * np.sign(holds) ** 2)

    with np.errstate(all="ignore"):
        return missed(test.root)
