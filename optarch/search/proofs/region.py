"""The options and the sums that a winning design can still have, and how they are narrowed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from optarch.numerics.arrays import Bools, Floats
from optarch.search.exact.multipliers import best_multipliers
from optarch.search.exact.relaxation import Tables
from optarch.search.proofs.expressions import Box
from optarch.search.proofs.goals import Limit
from optarch.search.proofs.screens import Screen

_ROUNDING = 1e-12
_MOST_ROUNDS = 10
_MOST_PROBED = 16  # sums whose ranges are worth a linear programme each
_PROGRESS = 0.8
_OVERLAP = 1e-9
_STRAIGHT = 0.03  # a range of a log loss over which a probability is as good as linear
_STEEP = 1.5  # most of a probability is gone after so much more log loss


class Cuts(NamedTuple):
    """Linear tests that every winning design passes: `slopes @ sums <= caps`.

    The first is the best linear bound on the first objective.
    """

    slopes: Floats
    caps: Floats


@dataclass(frozen=True)
class Region:
    """Every design that passes the limits has its options in `tables` and its sums in `box`.

    Attributes:
        tables: The blocks' options.
        box: Bounds on the sums.
        peaks: The sums that are the most of the blocks' parts, and not their total.
        floors: The sums for which some table holds only a floor, as its block reads totals.
        split: The sums along which the box is one part of several, so that its sides are limits.
    """

    tables: Tables
    box: Box
    peaks: frozenset[int]
    floors: frozenset[int]
    split: frozenset[int] = frozenset()

    @cached_property
    def ends(self) -> Box:
        """The least and the most that each table adds: a row a sum, a column a table."""
        values, starts = self.tables.values, self.tables.starts
        return Box(*(pick.reduceat(values, starts, axis=1) for pick in (np.minimum, np.maximum)))

    @cached_property
    def hull(self) -> Box:
        """The box that holds every design made of these options."""
        least, most = (end.sum(axis=1) for end in self.ends)
        for column in self.peaks:
            least[column], most[column] = (end[column].max() for end in self.ends)
        most[list(self.floors)] = math.inf
        return Box(least, most)

    def join(self, left: Floats, right: Floats) -> Floats:
        """The sums of two parts of a design, along the first axis."""
        joined = left + right
        for column in self.peaks:
            joined[column] = np.maximum(left[column], right[column])
        return joined

    def running(self, parts: Floats) -> Floats:
        """For each column of `parts`, the sums of those before it."""
        before = np.zeros((len(parts), parts.shape[1] + 1))
        np.cumsum(parts, axis=1, out=before[:, 1:])
        for column in self.peaks:
            before[column] = np.maximum.accumulate(np.append(-math.inf, parts[column]))
        return before[:, :-1]

    def completed(self, sums: Floats, rest: Box) -> Box:
        """The boxes in which parts of designs end, if the other blocks add something in `rest`."""
        least, most = (self.join(sums, end) for end in rest)
        most[list(self.floors)] = math.inf
        return Box(least, most)

    def linear(self, sums: Floats, slopes: Floats) -> Floats:
        """`slopes @ sums`. No cut has a slope along a peak, which may be infinite."""
        used = np.flatnonzero(slopes.any(axis=0))
        return slopes[:, used] @ sums[used]

    def screens(self, limits: Sequence[Limit]) -> list[Screen]:
        return [Screen(limit, self.hull) for limit in limits]

    def narrowed(self, limits: Sequence[Limit], probe: bool) -> tuple[Self, Cuts] | None:
        """A smaller region with the same winners, and its cuts; None if it has none.

        The first of the limits is the objective's. `probe` asks for a linear programme at each end
        of each sum, which closes the planes in on a curved formula.
        """
        region = self
        for _ in range(_MOST_ROUNDS):
            screens, box = region.screens(limits), region.box.within(region.hull)
            if any(screen.range.low > screen.cap for screen in screens):
                return None
            moving = sorted({column for screen in screens for column in screen.directions})
            few = [c for c in moving if c not in self.peaks][:_MOST_PROBED]
            for screen in screens:
                box = screen.narrowed(box, few)
            if (box.least > box.most * (1 + _ROUNDING * np.sign(box.most))).any():
                return None
            box = Box(np.minimum(*box), box.most)
            cuts, curved = region._cuts(screens, box)
            tables = region.tables.only(region._may_win(screens, cuts))
            if tables is None:
                return None
            if probe and not self.floors:
                box = replace(region, tables=tables)._probed(box, cuts, curved.intersection(few))
            before, region = region, replace(region, tables=tables, box=box)
            if not region._is_well_inside(before, curved):
                break
        return region, cuts

    def halves(self, limits: Sequence[Limit], log_losses: Sequence[int]) -> list[Self]:
        """The region in two parts along the log loss that bends the limits most; or nothing."""
        least, most = self.box

        def gaps(box: Box) -> Floats:
            bands = (limit.expression.band(box, self.peaks) for limit in limits)
            return np.array([band.high - band.low for band in bands])

        def gain(column: int) -> float:
            fixed = Box(least, np.where(np.arange(len(most)) == column, least, most))
            with np.errstate(all="ignore"):
                return float(np.nan_to_num(1 - gaps(fixed) / gaps(self.box), neginf=0).max())

        gains = {c: gain(c) for c in log_losses if most[c] - least[c] > _STRAIGHT}
        if max(gains.values(), default=0) < 1 / (2 * len(log_losses) + 1):
            return []
        column = max(gains, key=gains.__getitem__)
        lower, upper = Box(least, most.copy()), Box(least.copy(), most)
        middle = least[column] + min((most[column] - least[column]) / 2, _STEEP)
        lower.most[column] = upper.least[column] = middle
        return [replace(self, box=box, split=self.split | {column}) for box in (upper, lower)]

    def _is_well_inside(self, other: Self, curved: set[int]) -> bool:
        if len(self.tables.numbers) < _PROGRESS * len(other.tables.numbers):
            return True
        spans = [
            each.box.most[list(curved)] - each.box.least[list(curved)] for each in (self, other)
        ]
        return bool((spans[0] < _PROGRESS * spans[1]).any())

    def _cuts(self, screens: Sequence[Screen], box: Box) -> tuple[Cuts, set[int]]:
        """The planes under the limits, their best blend, and the sums along which any bends."""
        rows, caps, curved = list[Floats](), list[float](), set[int]()
        size = np.nan_to_num(np.maximum(np.abs(box.least), np.abs(box.most)), posinf=0)
        for screen in screens:
            band = screen.limit.expression.band(box, self.peaks)
            if band.low < band.high:
                curved.update(screen.directions.keys() - self.peaks)
            usable = math.isfinite(band.low) and (band.slopes[list(self.floors)] >= 0).all()
            cap = screen.cap - band.low if usable else math.inf
            if not rows or (band.slopes.any() and cap < math.inf):
                rows.append(band.slopes * usable)
                caps.append(cap + _ROUNDING * (np.abs(band.slopes) @ size + abs(band.low)))
        for column in self.split:
            rows += [sign * np.eye(1, len(size), column)[0] for sign in (1, -1)]
            caps += [box.most[column] * (1 + _OVERLAP), -box.least[column] * (1 - _OVERLAP)]
        slopes, tops = np.array(rows), np.array(caps)
        blend = self._multipliers(slopes[0], Cuts(slopes[1:], tops[1:]))
        if not blend.any():
            return Cuts(slopes, tops), curved
        weights = np.column_stack([[1, 1, 1, 0], np.outer([1, 0.6, 1.6, 1], blend)])
        blended = [row[row > 0] @ tops[row > 0] for row in weights]
        return Cuts(np.vstack([weights @ slopes, slopes]), np.append(blended, tops)), curved

    def _multipliers(self, objective: Floats, cuts: Cuts) -> Floats:
        loads = self.linear(self.tables.values, np.vstack([objective, cuts.slopes]))
        return best_multipliers(loads[0], loads[1:], cuts.caps, self.tables.starts)

    def _may_win(self, screens: Sequence[Screen], cuts: Cuts) -> Bools:
        tables, lengths = self.tables, self.tables.lengths
        loads = self.linear(tables.values, cuts.slopes)
        least = np.minimum.reduceat(loads, tables.starts, axis=1)
        room = cuts.caps - least.sum(axis=1) + _ROUNDING * np.abs(least).sum(axis=1)
        kept = np.asarray((loads - least.repeat(lengths, axis=1) <= room[:, None]).all(axis=0))
        others = (self.join(self.running(e), self.running(e[:, ::-1])[:, ::-1]) for e in self.ends)
        owners = np.arange(len(lengths)).repeat(lengths)[kept]
        boxes = self.completed(tables.values[:, kept], Box(*(end[:, owners] for end in others)))
        passes = [screen.may_pass(boxes) for screen in screens if screen.cap < math.inf]
        kept[kept] = np.all(passes, axis=0)
        return kept

    def _probed(self, box: Box, cuts: Cuts, columns: set[int]) -> Box:
        """The box, with each of these sums bounded by what the cuts allow any blend of designs."""
        finite = np.isfinite(cuts.caps)
        cuts, ends = Cuts(cuts.slopes[finite], cuts.caps[finite]), [end.copy() for end in box]
        for column in columns if finite.any() else ():
            for end, sign in zip(ends, (1, -1), strict=True):
                objective = sign * np.eye(1, len(end), column)[0]
                blend = self._multipliers(objective, cuts)
                loads = self.linear(self.tables.values, (objective + blend @ cuts.slopes)[None])
                least = np.minimum.reduceat(loads[0], self.tables.starts)
                noise = _ROUNDING * (np.abs(least).sum() + blend @ np.abs(cuts.caps))
                end[column] = sign * (least.sum() - blend @ cuts.caps - noise)
        return box.within(Box(*ends))
