"""The arithmetic of Open-PSA files, and probabilities that are formulas of the mission time."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce

from optarch.inputs.errors import InputError, Place

TIME = "system-mission-time"


def _exponential(rate: float, time: float) -> float:
    if min(rate, time) < 0:
        raise ValueError
    return -math.expm1(-rate * time)


def _weibull(scale: float, shape: float, delay: float, time: float) -> float:
    if min(scale, shape) <= 0 or min(delay, time) < 0:
        raise ValueError
    if time <= delay:
        return 0.0
    return -math.expm1(-math.exp(min(shape * math.log((time - delay) / scale), 700)))


def _lognormal_mean(first: float, second: float, level: float | None = None) -> float:
    """With a level, the mean comes first. Without, tools differ, and only its range tells."""
    if level is not None or 0 < first < 1:
        return first
    if first > 0:
        raise ValueError
    return math.exp(first + second**2 / 2)


def _histogram_mean(*numbers: float) -> float:
    """The lowest edge comes first, and then each bin's upper edge and weight."""
    edges, weights = [numbers[0], *numbers[1::2]], numbers[2::2]
    moments = (
        w * (low + high) / 2 for w, low, high in zip(weights, edges, edges[1:], strict=False)
    )
    return sum(moments) / sum(weights)


def _folded(step: Callable[[float, float], float]) -> Callable[..., float]:
    return lambda first, second, *more: reduce(step, more, step(first, second))


_AS_IN_MATH = "acos asin atan cos cosh exp log10 sin sinh tan tanh sqrt ceil floor pow"
OPERATIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in _AS_IN_MATH.split()},
    **{name: getattr(operator, name) for name in ("neg", "abs", "eq", "lt", "gt")},
    "df": operator.ne,
    "leq": operator.le,
    "geq": operator.ge,
    "not": operator.not_,
    "and": lambda *tests: all(tests),
    "or": lambda *tests: any(tests),
    "ite": lambda test, then, otherwise: then if test else otherwise,
    "add": lambda *terms: math.fsum(terms),
    "mul": lambda *factors: math.prod(factors),
    "sub": _folded(operator.sub),
    "div": _folded(operator.truediv),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "mean": lambda *values: math.fsum(values) / len(values),
    "mod": math.fmod,
    "log": lambda value: math.log(value),
    "pi": lambda: math.pi,
    "parameter": lambda value: value,
    "exponential": _exponential,
    "Weibull": _weibull,
    # A deviate stands for its mean.
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, deviation: mean,
    "lognormal-deviate": _lognormal_mean,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
    "histogram": _histogram_mean,
}


def operate(name: str, operands: list[float], place: Place) -> float:
    """The result of one of the `OPERATIONS`, which is finite."""
    try:
        if math.isfinite(value := float(OPERATIONS[name](*operands))):
            return value
    except (TypeError, IndexError):
        cause = f"<{name}> cannot take {len(operands)} operands"
        raise InputError(cause, "Check them against the Open-PSA format.", place) from None
    except (ArithmeticError, ValueError):
        pass
    shown = ", ".join(f"{each:g}" for each in operands[:10])
    raise InputError(f"<{name}> has no value for ({shown})", "Check its operands.", place)


def probability(value: float, place: Place) -> float:
    if not 0 <= value <= 1:
        raise InputError(f"{value:g} is no probability", "Give a value from 0 to 1.", place)
    return value


@dataclass(frozen=True)
class Curve:
    """A chance to fail in the mission. A step is a number, or an operation on earlier ones."""

    steps: tuple[float | tuple[str, tuple[int, ...]], ...]
    place: Place = field(compare=False, repr=False)

    def at(self, time: float) -> float:
        values: list[float] = []
        for step in self.steps:
            if not isinstance(step, tuple):
                values.append(step)
            elif step[0] == TIME:
                values.append(time)
            else:
                values.append(operate(step[0], [values[each] for each in step[1]], self.place))
        return probability(values[-1], self.place)

    def times(self, factor: float) -> "Curve":
        last = len(self.steps) - 1
        return Curve((*self.steps, factor, ("mul", (last, last + 1))), self.place)
