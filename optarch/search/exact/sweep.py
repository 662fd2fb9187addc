"""Merging tables of options one after another, keeping the partial designs that may still win."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints, spread
from optarch.numerics.dominance import nondominated
from optarch.search.exact.effort import Effort
from optarch.search.exact.lattice import grid_for, whole_scale
from optarch.search.exact.window import Window

_VALUES_AT_ONCE = 300_000  # about what stays in the processor's cache
_UNSIFTED = 200_000
_FEW = 64  # so few partial designs are cheaper to carry on than to compare
_MANY = 2_000  # from here on it pays to look for a lattice


class Stage(NamedTuple):
    """The options for one step of a sweep."""

    values: Floats
    settle: Callable[[Floats, Ints], Floats] | None = None
    """For blocks that read totals, whose `values` hold only floors under their hazards: takes
    partial designs and an option for each, and gives the true sums."""


class Partial(NamedTuple):
    """Partial designs: each is an earlier one, its parent, with one more option."""

    parents: Ints
    picks: Ints
    values: Floats

    def only(self, some: Ints | slice) -> "Partial":
        return Partial(self.parents[some], self.picks[some], self.values[some])


class Trail:
    """The way back from whole designs to the option that each took at every step."""

    def __init__(self, effort: Effort) -> None:
        self._effort, self._held = effort, 0
        self._steps: list[tuple[np.ndarray, np.ndarray]] = []

    def add(self, partial: Partial) -> None:
        self._steps.append((partial.parents.astype(np.int32), partial.picks.astype(np.int32)))
        self._held += len(partial.picks)
        self._effort.hold(self._held)

    def picks(self, ends: Ints) -> Ints:
        """A row for each of the last step's designs in `ends`, and a column a step."""
        picks = np.empty((len(self._steps), len(ends)), dtype=np.int64)
        for step in reversed(range(len(self._steps)) if len(ends) else ()):
            parents, taken = self._steps[step]
            picks[step], ends = taken[ends], parents[ends]
        return picks.T


def sweep(
    start: Floats, stages: Sequence[Stage], window: Window, effort: Effort, whole: bool = False
) -> tuple[Floats, Trail]:
    """The sums of `start` and an option of each stage that pass the window, dominated ones aside.

    `whole` says that these are all of a design's blocks.
    """
    trail, states = Trail(effort), start[None]
    if not all(len(stage.values) for stage in stages):
        return states[:0], trail
    loads = [window.loads(stage.values) for stage in stages]
    least = _after([each.min(axis=1) for each in loads], len(window.caps))
    most = _after([each.max(axis=1) for each in loads], len(window.caps))
    ungraded = ~window.graded[window.compared] & whole
    if any(stage.settle for stage in stages):
        ungraded &= [window.aims[row][0] < window.resources for row in window.compared]
    for step, stage in enumerate(stages):
        effort.report(f"{len(states):,} partial designs", step / len(stages))
        # Under this, a limit is met however the design goes on, and less is no better.
        safe = np.where(ungraded, (window.caps - most[step])[window.compared], -np.inf)
        merged = _merge(states, stage, loads[step], window.beside(least[step]), safe, effort)
        trail.add(merged)
        if not len(states := merged.values):
            break
    return states[window.passes(window.loads(states))] if not stages else states, trail


def _after(each: list[Floats], width: int) -> Floats:
    """For each step, the sum over the steps after it."""
    return np.cumsum([np.zeros(width), *each[:0:-1]], axis=0)[::-1]


def _merge(
    states: Floats, stage: Stage, loads: Floats, window: Window, safe: Floats, effort: Effort
) -> Partial:
    held = window.loads(states)
    # Options sorted by the strongest test: each partial design can take the first so many.
    room = window.caps - window.base
    lead = len(window.aims) if window.has_bounds else _tightest(held, loads, room)
    order = loads[lead].argsort()
    if effort.spent:
        order = order[window.beside(held.min(axis=1)).thin(stage.values[order], effort)]
        order = order[loads[lead, order].argsort()]
    counts = loads[lead, order].searchsorted(room[lead] - held[lead], side="right")
    total = int(counts.sum())
    if (
        total > _MANY
        and not stage.settle
        and (pairs := _on_grid(states, stage, window, safe, total, effort))
    ):
        merged = _joined(states, stage, pairs, held, loads, window)
        return merged.only(window.thin(merged.values, effort))
    found: list[Partial] = []
    for parents, places in pairs_within(counts, total, len(room)):
        effort.count(len(parents) + _MANY)
        found.append(_joined(states, stage, (parents, order[places]), held, loads, window))
        if sum(len(each.picks) for each in found[1:]) > max(_UNSIFTED, len(found[0].picks)):
            found = [_reduced(found, window, safe, effort)]
    return _reduced(found, window, safe, effort)


def _tightest(held: Floats, loads: Floats, room: Floats) -> int:
    """The test that a middling pair is nearest to failing."""
    spans = np.ptp(held, axis=1) + np.ptp(loads, axis=1)
    with np.errstate(all="ignore"):
        reach = (room - held.min(axis=1) - loads.min(axis=1)) / spans
    return int(np.where(spans > 0, reach, np.inf).argmin())


def pairs_within(counts: Ints, total: int, width: int) -> Iterator[tuple[Ints, Ints]]:
    """Every (i, j) with j < counts[i], in one batch or more. A pair takes `width` values."""
    batch = max(1, _VALUES_AT_ONCE // width)
    if total <= batch:
        yield spread(counts)
        return
    marks = np.arange(0, total, batch)
    starts = np.unique(np.cumsum(counts).searchsorted(marks, side="right")).tolist()
    for start, stop in zip(starts, [*starts[1:], len(counts)], strict=True):
        parents, places = spread(counts[start:stop])
        yield parents + start, places


def _joined(
    states: Floats,
    stage: Stage,
    pairs: tuple[Ints, Ints],
    held: Floats,
    loads: Floats,
    window: Window,
) -> Partial:
    parents, picks = pairs
    passes = window.passes(held.take(parents, axis=1) + loads.take(picks, axis=1))
    parents, picks = parents[passes], picks[passes]
    before = states.take(parents, axis=0)
    if stage.settle is None:
        return Partial(parents, picks, before + stage.values.take(picks, axis=0))
    values = stage.settle(before, picks)
    return Partial(parents, picks, values).only(np.flatnonzero(window.passes(window.loads(values))))


def gathered(found: Sequence[Partial]) -> Partial:
    return found[0] if len(found) == 1 else Partial(*map(np.concatenate, zip(*found, strict=True)))


def _reduced(found: list[Partial], window: Window, safe: Floats, effort: Effort) -> Partial:
    merged = gathered(found)
    if len(merged.picks) > min(_FEW, effort.width):
        keys = window.keys(merged.values)
        if len(keys) > _MANY:
            effort.count(len(keys) * keys.shape[1] ** 2 / 2)
            _snap(keys, window)
        np.maximum(keys[:, : len(safe)], safe, out=keys[:, : len(safe)])
        merged = merged.only(nondominated(keys))
    return merged.only(window.thin(merged.values, effort))


def _snap(keys: Floats, window: Window) -> None:
    """Round off the noise in sums of decimals, which would hide that two designs cost the same."""
    for key, row in zip(keys.T, window.compared, strict=False):
        if window.aims[row][0] < window.resources and (scale := whole_scale(key)):
            key[:] = np.rint(key * scale) / scale


def _on_grid(
    states: Floats, stage: Stage, window: Window, safe: Floats, total: int, effort: Effort
) -> tuple[Ints, Ints] | None:
    """The non-dominated pairs, if a dense grid finds them sooner than a list of all would."""
    left, right = window.keys(states), window.keys(stage.values)
    if left.shape[1] > len(safe):
        return None
    binding = left.max(axis=0) + right.max(axis=0) > safe
    rows = window.compared[binding]
    hazards = [index for index, row in enumerate(rows) if window.aims[row][0] >= window.resources]
    if len(hazards) != 1:
        return None
    grid = grid_for(
        left[:, binding], right[:, binding], (window.caps - window.base)[rows], *hazards
    )
    if grid is None or grid.work > total:
        return None
    effort.count(grid.work)
    return grid.best_pairs()
