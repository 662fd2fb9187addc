"""The value of a formula, on numbers or on arrays.

Every branch is computed for all entries at once, and a fault counts only in the entries that are
`live`: those for which the branch is taken.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from optarch.formulas.errors import fault
from optarch.formulas.tree import (
    And,
    Call,
    Compare,
    Conditional,
    Name,
    Node,
    Not,
    Number,
    Or,
    Power,
    Product,
    Sum,
)
from optarch.numerics.arrays import Floats

Array: TypeAlias = Any  # a numpy scalar or array
_ROUNDING = 1e-15
_CURE = "Change the values that lead to it, or guard it with A if TEST else B."


def _snapped(value: Array) -> Array:
    """A whole number in place of its neighbours by rounding, so that ceil(100 * 1.1) is 110."""
    whole = np.rint(value)
    return np.where(np.abs(value - whole) <= _ROUNDING * np.abs(whole), whole, value)


FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "floor": lambda value: np.floor(_snapped(value)),
    "ceil": lambda value: np.ceil(_snapped(value)),
    "expm1": np.expm1,  # These two are for `complement`. The parser does not know them.
    "log1p": np.log1p,
}
_FAULTS = {
    "sqrt": "the square root of a negative number",
    "log": "the logarithm of 0 or less",
    "log10": "the logarithm of 0 or less",
}


def compare(sign: str, left: Array, right: Array, leeway: float = 0.0) -> Array:
    """Where a comparison holds. Numbers within `leeway` of each other, relatively, are equal."""
    equal = left == right
    if leeway:
        equal = equal | (np.abs(left - right) <= leeway * np.minimum(np.abs(left), np.abs(right)))
    if sign in ("==", "!="):
        return equal if sign == "==" else ~equal
    strict = left < right if sign[0] == "<" else left > right
    return strict | equal if sign[-1] == "=" else strict & ~equal


class Evaluator:
    """One evaluation. Unless it is `strict`, an entry with a fault is NaN and nothing is raised."""

    def __init__(
        self, text: str, values: Mapping[str, ArrayLike], leeway: float = 0.0, strict: bool = True
    ) -> None:
        self.text, self.values, self.leeway, self.strict = text, values, leeway, strict
        self.failed: Array = np.False_

    def run(self, root: Node, where: ArrayLike = True) -> Floats:
        with np.errstate(all="ignore"):
            value = self.value(root, np.asarray(where, dtype=bool))
        result: Floats = np.where(self.failed, np.nan, value + 0.0)  # Adding 0 turns -0 into 0.
        return result

    def value(self, node: Node, live: Array) -> Array:
        match node:
            case Number():
                return np.float64(node.value)
            case Name():
                value = np.asarray(self.values[node.name], dtype=float)
                if not self.strict:
                    self.failed = self.failed | (np.isnan(value) & live)
                return value
            case Sum():
                return self.sum(node, live)
            case Product():
                return self.product(node, live)
            case Power():
                return self.power(node, live)
            case Call():
                return self.call(node, live)
            case Conditional():
                return self.conditional(node, live)
        return self.test(node, live).astype(float)

    def test(self, node: Node, live: Array) -> Array:
        match node:
            case Compare():
                left, right = (self.value(operand, live) for operand in node.operands)
                return compare(node.sign, left, right, self.leeway)
            case Not():
                return ~self.test(node.operands[0], live)
            case And():
                holds: Array = np.True_
                for operand in node.operands:
                    holds = holds & self.test(operand, live & holds)
                return holds
            case Or():
                holds = np.False_
                for operand in node.operands:
                    holds = holds | self.test(operand, live & ~holds)
                return holds
        return self.value(node, live) != 0

    def conditional(self, node: Conditional, live: Array) -> Array:
        test, yes, no = node.operands
        holds = self.test(test, live)
        return np.where(holds, self.value(yes, live & holds), self.value(no, live & ~holds))

    def sum(self, node: Sum, live: Array) -> Array:
        total = np.float64(0)
        for sign, operand in zip(node.signs, node.operands, strict=True):
            term = self.value(operand, live)
            total = self.checked(
                node, live, total + term if sign > 0 else total - term, total, term
            )
        return total

    def product(self, node: Product, live: Array) -> Array:
        total = self.value(node.operands[0], live)
        for power, operand in zip(node.powers[1:], node.operands[1:], strict=True):
            factor = self.value(operand, live)
            if power < 0:
                self.refuse(operand, live & (factor == 0), "a division by 0")
            result = total * factor if power > 0 else total / factor
            total = self.checked(node, live, result, total, factor)
        return total

    def power(self, node: Power, live: Array) -> Array:
        base, exponent = (self.value(operand, live) for operand in node.operands)
        self.refuse(node, live & (base == 0) & (exponent < 0), "a division by 0")
        broken = live & (base < 0) & (exponent != np.rint(exponent))
        self.refuse(node, broken, "a fractional power of a negative number")
        return self.checked(node, live, np.power(base, exponent), base, exponent)

    def call(self, node: Call, live: Array) -> Array:
        first = self.value(node.operands[0], live)
        if node.function == "atleast":
            count = sum(self.test(operand, live).astype(float) for operand in node.operands[1:])
            return (count >= first).astype(float)
        if node.function in ("min", "max"):
            pick = np.minimum if node.function == "min" else np.maximum
            for operand in node.operands[1:]:
                first = pick(first, self.value(operand, live))
            return first
        result = FUNCTIONS[node.function](first)
        return self.checked(node, live, result, first, cause=_FAULTS.get(node.function))

    def checked(
        self, node: Node, live: Array, result: Array, *operands: Array, cause: str | None = None
    ) -> Array:
        """The result, unless it overflowed or is undefined. An infinite operand is no fault."""
        if not np.isfinite(result).all():
            overflow = np.isinf(result)
            for operand in operands:
                overflow = overflow & np.isfinite(operand)
            self.refuse(node, live & overflow, cause or "the value is too large")
            self.refuse(node, live & np.isnan(result), cause or "the value is undefined")
        return result

    def refuse(self, node: Node, where: Array, cause: str) -> None:
        if not where.any():
            return
        if self.strict:
            error = fault(self.text, node.at, cause, _CURE)
            shape = np.broadcast_shapes(where.shape, *(np.shape(v) for v in self.values.values()))
            first = np.broadcast_to(where, shape).argmax() if all(shape) else None
            if first is None:
                return
            error.index = tuple(int(i) for i in np.unravel_index(first, shape))
            raise error
        self.failed = self.failed | where
