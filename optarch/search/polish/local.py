"""The best values of the continuous decisions near one design, by sequential quadratic steps."""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize, nnls

from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.problem.continuous import continuous_cells
from optarch.search.polish.limits import Limits
from optarch.search.polish.trials import Trials

_STEP = 1e-7  # of a decision's range, for a slope
_LEEWAY = 0.99e-9  # A constraint is met within 1e-9, which a polish should not spend.
_MARGIN = 1.05e-9
_ROUNDING = 1e-12
HELD = 1e-7
"""An objective that is held may get worse by this share."""
_ACTIVE = 1e-4
_FAR = 1e3
_MOST_STEPS = 150


class Merit(NamedTuple):
    """What a design would score once it is polished, as far as the slopes at one optimum tell."""

    measured: Callable[[Ints, Floats], Floats]
    multipliers: Floats
    adjustable: Bools
    """The constraints that the continuous decisions have a bearing on."""

    def of(self, rows: Ints, values: Floats) -> tuple[Floats, Bools]:
        """Each design's merit, of which less is better, and whether a polish may make it fit."""
        objective, misses = np.hsplit(self.measured(rows, values), [1])
        slack = self.adjustable & (self.multipliers == 0)
        merit = objective[:, 0] + misses @ self.multipliers + misses[:, slack].clip(0).sum(axis=1)
        return merit, np.asarray((misses[:, ~self.adjustable] <= _ROUNDING).all(axis=1))


class LocalSearch:
    """Lowers one objective of one design, and keeps those that are `held` from rising.

    Args:
        trials: Evaluates designs, and is offered each one that the search steps to.
        row: The design to start from.
        aim: The index of the objective to lower.
        held: The indices of the objectives that may not get worse.
    """

    def __init__(self, trials: Trials, row: Ints, aim: int = 0, held: Sequence[int] = ()) -> None:
        self.trials, self.row, self.aim, self.held = trials, row, aim, list(held)
        self.free = continuous_cells(trials.problem.system, row.tolist())
        self.start = np.array([each.position(int(row[cell])) for cell, each in self.free.items()])
        goals, values = trials.problem.goals, trials.evaluate(row[None])
        self._scores, self._limits = goals.scores(values)[0], Limits(trials.problem)
        at_start = self._limits.of(row[None], values)[0]
        self._in_leeway = at_start[: self._limits.on_metrics] > -_LEEWAY
        self._points: dict[bytes, Floats] = {}
        self._slopes: dict[bytes, Floats] = {}

    def measured(self, rows: Ints, values: Floats) -> Floats:
        """A column for the objective, then one for each limit, which is broken above 0."""
        goals, first = self.trials.problem.goals, self._scores
        with np.errstate(all="ignore"):
            scores = goals.scores(values)
            relative = (scores - first) / np.where(first == 0, 1, np.abs(first))
            # Above the start it is a logarithm, so that a poor design's slope is not too steep.
            change = np.where(relative > 0, np.log1p(relative), relative)
            if first[self.aim] > 0:
                ratio = scores[:, self.aim] / first[self.aim]
                change[:, self.aim] = np.where(ratio > 1e-9, np.log(ratio), ratio - 20.7)
            columns = [change[:, [self.aim]], self._limits.of(rows, values), change[:, self.held]]
        return np.nan_to_num(np.hstack(columns), nan=_FAR).clip(-_FAR, _FAR)

    def _rows(self, points: Floats) -> Ints:
        rows = self.row[None].repeat(len(points), axis=0)
        for (cell, decision), start, column in zip(
            self.free.items(), self.start, points.T.clip(0, 1), strict=True
        ):
            cells = {at: decision.cell_at(at) for at in set(column.tolist())}
            rows[:, cell] = [cells[at] if at != start else self.row[cell] for at in column.tolist()]
        return self.trials.problem.system.in_step(rows)

    def _at(self, point: Floats) -> Floats:
        if (key := point.tobytes()) not in self._points:
            rows = self._rows(point[None])
            values = self.trials.evaluate(rows)
            self._points[key] = self.measured(rows, values)[0]
            _, limits, held = np.split(self._points[key], [1, len(self._limits.exact) + 1])
            spends_leeway = (limits[: len(self._in_leeway)] > -_LEEWAY) & ~self._in_leeway
            if (held <= HELD).all() and not spends_leeway.any():
                self.trials.offer(rows, values, self.aim)
        return self._points[key]

    def _slope(self, point: Floats) -> Floats:
        """A row for each column of `measured`, and a column for each decision."""
        if (key := point.tobytes()) not in self._slopes:
            steps = np.where(point + _STEP > 1, -_STEP, _STEP)
            rows = self._rows(point + np.diag(steps))
            moved = self.measured(rows, self.trials.evaluate(rows))
            self._slopes[key] = np.ascontiguousarray((moved - self._at(point)).T / steps)
        return self._slopes[key]

    def run(self, tolerance: float) -> Merit | None:
        """Search until a step gains less than `tolerance`. None if there is nothing to adjust."""
        here = self._at(self.start)
        if not self.free:
            return None
        adjustable = np.asarray(self._slope(self.start)[1:].any(axis=1))
        # A limit that is flat here may still bind further on, as with a step in a price.
        tight = np.concatenate([self._limits.exact, np.ones(len(self.held), dtype=bool)])
        margins = np.where(adjustable, np.where(tight, 0.0, _MARGIN + tolerance), -_ROUNDING)
        margins[: len(self._limits.exact)] -= _ROUNDING * self._limits.exact
        end = self.start
        if (here[1:][~adjustable] <= _ROUNDING).all():
            limits = {
                "type": "ineq",
                "fun": lambda point: -self._at(point)[1:] - margins,
                "jac": lambda point: -self._slope(point)[1:],
            }
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)  # It tells of clipping a step.
                end = minimize(
                    lambda point: self._at(point)[0],
                    self.start,
                    jac=lambda point: self._slope(point)[0].copy(),
                    method="SLSQP",
                    bounds=[(0, 1)] * len(self.free),
                    constraints=[limits] if len(margins) else [],
                    options={"ftol": tolerance, "maxiter": _MOST_STEPS},
                ).x
        return self._merit(np.nan_to_num(end).clip(0, 1), adjustable)

    def _merit(self, end: Floats, adjustable: Bools) -> Merit:
        slopes, inside = self._slope(end), (end > _ACTIVE) & (end < 1 - _ACTIVE)
        active = adjustable & (self._at(end)[1:] > -_ACTIVE)
        multipliers = np.zeros(len(active))
        if active.any() and inside.any():
            multipliers[active] = nnls(slopes[1:][active][:, inside].T, -slopes[0, inside])[0]
        return Merit(self.measured, multipliers, adjustable)
