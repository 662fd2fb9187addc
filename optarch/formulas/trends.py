"""The range of a formula, and whether it rises or falls with each variable.

This is interval arithmetic with the rules of signs. What it cannot show it calls `MIXED`, so a
direction is always true, though it may be missed.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from optarch.formulas.evaluation import FUNCTIONS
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

RISES, FALLS, MIXED = 1, -1, 0
_NEAR = 1e-6  # Ranges this close may be equal to a comparison that has leeway.


@dataclass(frozen=True)
class Trend:
    """What is known of a value: its range, and its direction in each variable that it depends on.

    `RISES` means that it never falls as that variable grows and the others stay.
    """

    low: float = -math.inf
    high: float = math.inf
    directions: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def variable(cls, name: str, low: float = -math.inf, high: float = math.inf) -> "Trend":
        return cls(low, high, {name: RISES})

    @classmethod
    def constant(cls, value: float) -> "Trend":
        return cls(value, value)

    @property
    def sign(self) -> int:
        """1 if it is never negative, -1 if it is never positive, and else 0."""
        return 1 if self.low >= 0 else -1 if self.high <= 0 else 0


def trend_of(node: Node, known: Mapping[str, Trend]) -> Trend:
    """The trend of `node` where it has a value, given the trend of each name."""
    if isinstance(node, Number):
        return Trend.constant(node.value)
    if isinstance(node, Name):
        return known[node.name]
    with np.errstate(all="ignore"):
        return combined(node, [trend_of(child, known) for child in node.children])


def combined(node: Node, inner: list[Trend]) -> Trend:
    """The trend of an operation, given those of its operands."""
    match node:
        case Sum():
            return _sum(t if s > 0 else _minus(t) for s, t in zip(node.signs, inner, strict=True))
        case Product():
            pairs = zip(node.powers, inner, strict=True)
            return reduce(_times, (t if power > 0 else _inverse(t) for power, t in pairs))
        case Power():
            return _power(*inner)
        case Compare():
            return _compared(node.sign, *inner)
        case Not():
            return _negated(truth(inner[0]))
        case And() | Or():
            return _extreme(min if isinstance(node, And) else max, [truth(t) for t in inner])
        case Conditional():
            return _chosen(truth(inner[0]), inner[1], inner[2])
    assert isinstance(node, Call)
    return _called(node.function, inner)


def truth(value: Trend) -> Trend:
    """The trend of the test that a value is not 0."""
    if value.low > 0 or value.high < 0:
        return Trend.constant(1)
    if value.low == value.high:
        return Trend.constant(0)
    return _made([0, 1], (value, value.sign))


def _made(ends: Iterable[float], *parts: tuple[Trend, int]) -> Trend:
    """A value between these ends that moves with each part as the direction beside it says."""
    directions: dict[str, int] = {}
    for part, outer in parts:
        for name, direction in part.directions.items():
            if directions.setdefault(name, outer * direction) != outer * direction:
                directions[name] = MIXED
    numbers = [float(end) for end in ends]
    if any(math.isnan(number) for number in numbers):
        return Trend(directions=directions)
    return Trend(min(numbers), max(numbers), directions)


def _minus(value: Trend) -> Trend:
    return _made([-value.low, -value.high], (value, FALLS))


def _negated(test: Trend) -> Trend:
    return _made([1 - test.low, 1 - test.high], (test, FALLS))


def _sum(terms: Iterable[Trend]) -> Trend:
    listed = list(terms)
    ends = [sum(term.low for term in listed), sum(term.high for term in listed)]
    return _made(ends, *((term, RISES) for term in listed))


def _times(a: Trend, b: Trend) -> Trend:
    ends = [x * y if x and y else 0 for x in (a.low, a.high) for y in (b.low, b.high)]
    return _made(ends, (a, b.sign), (b, a.sign)) if any(ends) else Trend.constant(0)


def _inverse(value: Trend) -> Trend:
    if not value.sign:
        return _made([math.nan], (value, MIXED))
    ends = [1 / end if end else value.sign * math.inf for end in (value.low, value.high)]
    return _made(ends, (value, FALLS))


def _absolute(value: Trend) -> Trend:
    ends = [abs(value.low), abs(value.high)]
    return _made(ends if value.sign else [0, *ends], (value, value.sign))


def _power(base: Trend, exponent: Trend) -> Trend:
    if base.low < 0:
        if exponent.low != exponent.high or not float(exponent.low).is_integer():
            return _made([math.nan], (base, MIXED), (exponent, MIXED))
        if exponent.low % 2 == 0:
            return _power(_absolute(base), exponent)
        odd = _made(np.power([base.low, base.high], abs(float(exponent.low))), (base, RISES))
        return odd if exponent.low > 0 else _inverse(odd)
    ends = np.power.outer(np.abs([base.low, base.high]) + 0.0, [exponent.low, exponent.high])
    growth = RISES if base.low >= 1 else FALLS if base.high <= 1 else MIXED
    return _made(ends.ravel(), (base, exponent.sign), (exponent, growth))


def _compared(sign: str, left: Trend, right: Trend) -> Trend:
    if sign[0] == "<":
        left, right = right, left
    above = left.low - right.high > _NEAR * abs(right.high)
    below = right.low - left.high > _NEAR * abs(left.high)
    if above or below:
        return Trend.constant(sign == "!=" or (above and sign != "=="))
    if sign not in ("==", "!="):
        return _made([0, 1], (left, RISES), (right, FALLS))
    side = _sum([left, _minus(right)]).sign
    unequal = _made([0, 1], (left, side), (right, -side))
    return unequal if sign == "!=" else _negated(unequal)


def _extreme(pick: Callable[[list[float]], float], values: list[Trend]) -> Trend:
    ends = [pick([value.low for value in values]), pick([value.high for value in values])]
    return _made(ends, *((value, RISES) for value in values))


def _chosen(test: Trend, yes: Trend, no: Trend) -> Trend:
    if test.low == test.high:
        return yes if test.low else no
    jump = _sum([yes, _minus(no)]).sign
    return _made([yes.low, yes.high, no.low, no.high], (yes, RISES), (no, RISES), (test, jump))


def _called(function: str, inner: list[Trend]) -> Trend:
    value = inner[0]
    if function == "atleast":
        return _compared(">=", _sum(truth(test) for test in inner[1:]), value)
    if function in ("min", "max"):
        return _extreme(min if function == "min" else max, inner)
    if function == "abs":
        return _absolute(value)
    least = 0 if function in ("sqrt", "log", "log10") else -math.inf
    ends = np.maximum([float(value.low), value.high], least)
    return _made(FUNCTIONS[function](ends), (value, RISES))
