"""Two parallel planes between which a formula lies, over a box of its variables.

This is affine arithmetic. The planes meet for a linear formula, and close in on a smooth one with
the square of the box's width.
"""

import math
from collections.abc import Callable, Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from optarch.formulas.evaluation import FUNCTIONS
from optarch.formulas.tree import Call, Conditional, Name, Node, Number, Power, Product, Sum
from optarch.formulas.trends import Trend, combined, truth
from optarch.numerics.arrays import Floats

_ROUNDING = 1e-14
_WHERE_THE_SLOPE_IS: dict[str, Callable[[float], float]] = {
    "exp": np.log,
    "expm1": np.log,
    "log": lambda slope: 1 / slope,
    "log10": lambda slope: 1 / (slope * math.log(10)),
    "sqrt": lambda slope: 1 / (4 * slope * slope),
    "abs": lambda slope: 0.0,
}


class Band(NamedTuple):
    """A value lies from `slopes @ x + low` to `slopes @ x + high`, and from `least` to `most`."""

    slopes: Floats
    low: float
    high: float
    least: float
    most: float

    @classmethod
    def flat(cls, least: float, most: float) -> "Band":
        return cls(np.zeros(1), least, most, least, most)

    @classmethod
    def variable(cls, index: int, count: int, least: float, most: float) -> "Band":
        return cls(np.eye(1, count, index)[0], 0.0, 0.0, least, most)

    @property
    def trend(self) -> Trend:
        return Trend(self.least, self.most)

    def scaled(self, factor: float) -> "Band":
        if not factor:
            return Band.flat(0.0, 0.0)
        low, high = sorted((factor * self.low, factor * self.high))
        least, most = sorted((factor * self.least, factor * self.most))
        return Band(factor * self.slopes, low, high, least, most)

    def plus(self, other: "Band") -> "Band":
        ends = (mine + theirs for mine, theirs in zip(self[1:], other[1:], strict=True))
        return Band(self.slopes + other.slopes, *ends)


_ANYTHING = Band.flat(-math.inf, math.inf)


def band_of(node: Node, known: Mapping[str, Band]) -> Band:
    """The band of `node`, given that of each name. If it may be undefined, nothing is claimed."""
    if isinstance(node, Number):
        return Band.flat(node.value, node.value)
    if isinstance(node, Name):
        return known[node.name]
    inner = [band_of(child, known) for child in node.children]
    with np.errstate(all="ignore"):
        ends = combined(node, [band.trend for band in inner])
        band = _sloped(node, inner)
    if band is None or not np.isfinite([*band.slopes, band.low, band.high]).all():
        return Band.flat(ends.low, ends.high)
    return band._replace(least=ends.low, most=ends.high)


def _sloped(node: Node, inner: list[Band]) -> Band | None:
    match node:
        case Sum():
            return reduce(Band.plus, map(Band.scaled, inner, node.signs))
        case Product():
            pairs = zip(inner, node.powers, strict=True)
            return reduce(
                _times, (band if power > 0 else _power(band, -1) for band, power in pairs)
            )
        case Power() if inner[1].least == inner[1].most:
            return _power(inner[0], inner[1].least)
        case Conditional() if (test := truth(inner[0].trend)).low == test.high:
            return inner[1] if test.low else inner[2]
        case Call(function="min" | "max"):
            sign = 1 if node.function == "max" else -1
            return reduce(_larger, (band.scaled(sign) for band in inner)).scaled(sign)
        case Call(function="floor" | "ceil"):
            step = -1 if node.function == "floor" else 1
            return inner[0].plus(Band.flat(min(step, -1e-9), max(step, 1e-9)))
        case Call() if node.function in _WHERE_THE_SLOPE_IS:
            return _curved(inner[0], FUNCTIONS[node.function], _WHERE_THE_SLOPE_IS[node.function])
    return None


def _times(a: Band, b: Band) -> Band:
    for fixed, other in ((a, b), (b, a)):
        if fixed.least == fixed.most:
            return other.scaled(fixed.least)
    # a b is y a + x b - x y + (a - x)(b - y), where x and y are the middles of their ranges.
    x, y = (a.least + a.most) / 2, (b.least + b.most) / 2
    rest = (a.most - x) * (b.most - y) + _ROUNDING * abs(x * y)
    band = a.scaled(y).plus(b.scaled(x)).plus(Band.flat(-x * y - rest, -x * y + rest))
    ends = np.multiply.outer([a.least, a.most], [b.least, b.most])
    return band._replace(least=ends.min(), most=ends.max())


def _larger(a: Band, b: Band) -> Band:
    if a.least >= b.most or b.least >= a.most:
        return a if a.least >= b.most else b
    distance = _curved(a.plus(b.scaled(-1)), np.abs, _WHERE_THE_SLOPE_IS["abs"])
    band = a.plus(b).plus(distance).scaled(0.5)
    return band._replace(least=max(a.least, b.least), most=max(a.most, b.most))


def _power(base: Band, exponent: float) -> Band:
    if exponent == 1:
        return base
    if base.least < 0 or not exponent:
        return _ANYTHING
    return _curved(
        base,
        lambda x: np.power(x, float(exponent)),
        lambda slope: np.power(slope / exponent, 1 / (exponent - 1)),
    )


def _curved(
    inner: Band, curve: Callable[[Floats], Floats], where_the_slope_is: Callable[[float], float]
) -> Band:
    """A convex or concave function lies between its chord and the tangent parallel to that."""
    ends = np.array([inner.least, inner.most], dtype=float)
    values = curve(ends)
    if not np.isfinite([*ends, *values]).all():
        return _ANYTHING
    if ends[0] == ends[1]:
        return Band.flat(values[0], values[0])
    slope = (values[1] - values[0]) / (ends[1] - ends[0])
    points = np.append(ends, np.clip(where_the_slope_is(slope), *ends))
    values = curve(points)
    if not np.isfinite(rest := values - slope * points).all():
        return _ANYTHING
    margin = _ROUNDING * (np.abs(values).max() + np.abs(slope * points).max())
    band = inner.scaled(slope).plus(Band.flat(rest.min() - margin, rest.max() + margin))
    return band._replace(least=values.min(), most=values.max())
