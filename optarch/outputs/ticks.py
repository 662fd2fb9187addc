"""Logarithmic axes whose labels are plain text."""

import math
from collections.abc import Callable, Sequence
from decimal import Context, Decimal

from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

_MOST_TICKS = 8
_MOST_NINES = 9  # more cannot be counted by eye


def plain_log_axis(axis: Axis) -> None:
    """Make an axis logarithmic, with ticks such as 0.01, 1,000 and 1e-9."""
    _log_axis(axis, _plain_label)


def nines_axis(axis: Axis) -> None:
    """For data that are probabilities of failure: ticks read 0.9, 0.99, ..., better further out."""
    _log_axis(axis, lambda down: _nines_label(down, min(axis.get_view_interval())))
    axis.set_inverted(True)


def _log_axis(axis: Axis, label: Callable[[float], str]) -> None:
    low, high = axis.get_data_interval()
    if low > 0 and math.isclose(low, high):  # one value gives matplotlib no range to scale to
        axis.set_data_interval(low / 2, min(high * 2, 1e308))
    axis.axes.set(**{"xscale" if axis is axis.axes.xaxis else "yscale": "log"})
    axis.set_major_locator(_RoundLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: label(value)))
    axis.set_minor_formatter(NullFormatter())


class _RoundLocator(LogLocator):
    """Decades; 1, 2, 5 over a short range; even steps over less than that."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted((max(vmin, 5e-324), max(vmax, 5e-324)))
        first, last = math.floor(math.log10(low)), min(math.ceil(math.log10(high)), 308)
        stride = max(math.ceil((last - first - 1) / _MOST_TICKS), 1)
        powers = [power for power in range(first, last + 1) if power % stride == 0]
        decades, finer = (
            [t for p in powers for d in digits if low <= (t := float(f"{d}e{p}")) <= high]
            for digits in ((1,), (1, 2, 5))
        )
        crowded = isinstance(self.axis, XAxis) and 1.5 * len(finer) > self.axis.get_tick_space()
        if len(decades) >= (2 if crowded else 3):
            return decades
        if len(finer) >= 3:
            return finer
        scale = float(f"1e{last}")  # MaxNLocator takes tiny numbers for 0
        even = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low / scale, high / scale)
        return [tick * scale for tick in even if tick > 0]


def _short(value: float) -> str:
    digits, _, exponent = f"{value:.12e}".partition("e")
    return f"{digits.rstrip('0').removesuffix('.')}e{int(exponent)}"


def _plain_label(value: float) -> str:
    return f"{value:,.13g}" if 1e-4 <= value < 1e7 else _short(value)


def _nines_label(down: float, least: float) -> str:
    """1 - down, in one style along an axis that ends at `least`."""
    if down >= 1:
        return "0" if down == 1 else ""
    if least <= 0.1 ** (_MOST_NINES + 1):
        return f"1 − {_short(down)}"
    return f"{Context(prec=40).subtract(1, Decimal(_short(down))):f}"
