"""A growth model with given parameters, which needs no log."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from optarch.growth.curves import JELINSKI_MORANDA
from optarch.growth.estimates import Estimate, FixedFaults
from optarch.growth.selection import model_named
from optarch.inputs.errors import InputError, suggest, under
from optarch.inputs.located import quoted
from optarch.inputs.logs.numbers import unit_name
from optarch.inputs.quantities import (
    hours_per,
    parse_number,
    parse_probability,
    parse_rate,
    parse_time,
)
from optarch.numerics.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Times = float | str | Iterable[float | str]

MOST_FOUND = 10**6
_PARAMETERS = {
    "weibull": ("faults", "rate", "shape"),
    "musa-okumoto": ("initial_intensity", "decay"),
}
_RANGE = (1e-100, 1e100)


@dataclass(frozen=True)
class GrowthModel:
    """A growth model, seen from the start of testing. `growth_model` makes one.

    A time is a number in `unit`, or text with its own unit. A list of times gives an array.
    """

    model: str
    parameters: dict[str, float]
    unit: str
    _estimate: Estimate = field(repr=False, compare=False)

    @np.errstate(all="ignore")  # The curves take the logarithm of time 0.
    def mean(self, at: Times) -> Floats:
        """The failures expected by each time."""
        return self._estimate.mean(self._times(at))

    @np.errstate(all="ignore")
    def intensity(self, at: Times) -> Floats:
        """The expected failures per `unit` at each time."""
        given, times = self._estimate, np.maximum(self._times(at), 1e-300)
        return np.asarray(
            given.size * np.exp(given.curve.log_slope(times, given.pace, given.shape))
        )

    @np.errstate(all="ignore")
    def remaining_faults(self, at: Times) -> Floats:
        """The faults expected to be left at each time. Musa-Okumoto never runs out."""
        given = self._estimate
        left = np.vectorize(lambda time: given.curve.log_left(time, given.pace, given.shape))
        return np.asarray(given.size * np.exp(left(self._times(at))))

    @np.errstate(all="ignore")
    def probabilities(self, at: float | str) -> Floats:
        """P_n(t), the probability of exactly n failures by a time, for n = 0, 1, 2, ...

        Jelinski-Moranda's is binomial in N, rounded, and 1 - e^(-kt). The others are Poisson, and
        are listed as far as any probability is left.

        >>> model = growth_model("jelinski-moranda", faults=2, rate=math.log(2))
        >>> model.probabilities(1).round(6).tolist()
        [0.25, 0.5, 0.25]
        """
        from scipy.special import gammaln, xlogy

        time, mean = float(self._times(at)), float(self.mean(at))
        fixed = self.model == JELINSKI_MORANDA
        most = round(self._estimate.size) if fixed else math.ceil(mean + 9 * mean**0.5 + 20)
        if most > MOST_FOUND:
            cause = f"the probabilities are over the limit of {MOST_FOUND:,} failures"
            raise InputError(cause, "Use the mean.")
        found = np.arange(most + 1.0)
        if fixed:
            exposure = self.parameters["rate"] * time
            ways = gammaln(most + 1) - gammaln(found + 1) - gammaln(most - found + 1)
            logs = ways + xlogy(found, -math.expm1(-exposure)) - (most - found) * exposure
        else:
            logs = xlogy(found, mean) - mean - gammaln(found + 1)
        return np.asarray(np.exp(logs))

    @np.errstate(all="ignore")
    def time_to_clear(self, confidence: float | str = 0.99) -> float:
        """The time from the start by which every fault is found with this probability."""
        chance = under("confidence", parse_probability, confidence).up
        if not 0 < chance < 1:
            cure = "Keep it over 0 and under 1."
            raise InputError(f"{quoted(confidence)} is out of range", cure, at=("confidence",))
        return self._estimate.time_to_clear(chance) if self._estimate.curve.levels_off else math.inf

    def to_dict(self, at: Times = (), confidence: float | str = 0.99) -> dict[str, Any]:
        """The document that `optarch growth --json` prints. What is not finite is None."""
        points = [
            {
                "time": time,
                "mean": float(self.mean(time)),
                "remaining_faults": _finite(self.remaining_faults(time)),
                "intensity": _finite(self.intensity(time)),
                "probabilities": self.probabilities(time).tolist(),
            }
            for time in self._times(at).ravel().tolist()
        ]
        return {
            "format": 1,
            "model": self.model,
            "parameters": self.parameters,
            "unit": self.unit,
            "time_to_clear": _finite(self.time_to_clear(confidence)),
            "confidence": parse_probability(confidence).up,
            "points": points,
        }

    def plot(self, at: Times) -> "Figure":
        """A matplotlib figure of P_n(t) against n, with a curve for each time."""
        from optarch.growth.plots import plot_found

        times = self._times(at).ravel().tolist()
        curves = {f"t = {time:g} {self.unit}": self.probabilities(time) for time in times}
        return plot_found(curves, self.model)

    def _times(self, at: Times) -> Floats:
        def read(value: object) -> float:
            time = _in_unit(value, parse_time, 1 / hours_per(self.unit))
            if not 0 <= time <= _RANGE[1]:
                raise InputError(f"the time {quoted(value)} is out of range", "Use 0 or more.")
            return time

        if isinstance(at, str) or not isinstance(at, Iterable):
            return np.array(read(at))
        return np.array([read(value) for value in at], dtype=float)


def growth_model(model: str, *, unit: str = "h", **parameters: float | str) -> GrowthModel:
    """A reliability growth model from its parameters, as a paper or an earlier fit gives them.

    Args:
        model: jelinski-moranda, goel-okumoto, delayed-s-shaped, weibull or musa-okumoto.
        unit: the unit of every time and rate that is a bare number, and of the results.
        **parameters: `faults` and `rate`, and for Weibull `shape`; for Musa-Okumoto
            `initial_intensity` and `decay`.

    Returns:
        The model, which gives its mean, intensity and P_n(t) at any time.

    Raises:
        InputError: for a parameter that is missing, unknown or not above 0.

    >>> model = growth_model("jelinski-moranda", faults=196, rate=0.26, unit="month")
    >>> round(model.time_to_clear(0.99), 1), round(float(model.mean("1 year")), 1)
    (38.0, 187.3)
    """
    model, unit = model_named(model), unit_name(unit)
    names = _PARAMETERS.get(model, ("faults", "rate"))
    if unknown := [name for name in parameters if name not in names]:
        raise InputError(
            f"{model} has no parameter {quoted(unknown[0])}", suggest(unknown[0], names)
        )
    if missing := [name for name in names if name not in parameters]:
        raise InputError(f"{model} needs {' and '.join(missing)}", f"Give {', '.join(names)}.")
    values = {name: _parameter(model, name, parameters[name], unit) for name in names}
    if "decay" in values:
        size, rate = 1 / values["decay"], values["initial_intensity"] * values["decay"]
    else:
        size, rate = values["faults"], values["rate"]
    # With a log one unit long, the curve's own time is the user's.
    estimate = Estimate(model, 1.0, size, math.log(rate), values.get("shape", 1.0), math.nan)
    if model == JELINSKI_MORANDA:
        estimate = FixedFaults(**vars(estimate), left=size)
    return GrowthModel(model, values, unit, estimate)


def _parameter(model: str, name: str, value: object, unit: str) -> float:
    def read(value: object) -> float:
        # Weibull's rate multiplies a power of the time, so it has no unit to convert.
        if name in ("rate", "initial_intensity") and model != "weibull":
            number = _in_unit(value, parse_rate, hours_per(unit))
        else:
            number = parse_number(value)
        if not _RANGE[0] <= number <= _RANGE[1]:
            raise InputError(f"{quoted(value)} is out of range", "Keep it over 0.")
        return number

    return under(name, read, value)


def _in_unit(value: object, parse: Callable[[object], float], scale: float) -> float:
    try:
        return parse_number(value)
    except InputError:
        return parse(value) * scale


def _finite(value: Floats | float) -> float | None:
    return float(value) if math.isfinite(value) else None
