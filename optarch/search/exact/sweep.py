"""Merging tables of options one after another, keeping the partial designs that may still win."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from optarch.numerics.arrays import Floats, Ints, spread
from optarch.numerics.dominance import nondominated
from optarch.search.exact.bounds import Bounds
from optarch.search.exact.lattice import grid_for, whole_scale
from optarch.search.exact.partials import Partial, Spans, Stage, Trail, gathered
from optarch.search.exact.work_limit import WorkLimit

__all__ = ["Partial", "Stage", "Trail", "gathered", "pairs_within", "sweep"]

_VALUES_AT_ONCE = 300_000  # about what stays in the processor's cache
_UNSIFTED = 200_000
_FEW = 64  # so few partial designs are cheaper to carry on than to compare
_SHORT = 40  # steps
_WIDER = 4
_MANY = 2_000  # from here on it pays to look for a lattice


def sweep(
    start: Floats,
    stages: Sequence[Stage],
    bounds: Bounds,
    work_limit: WorkLimit,
    whole: bool = False,
) -> tuple[Floats, Trail]:
    """The sums of `start` and an option of each stage that pass the bounds and are undominated.

    `whole` says that these are all of a design's blocks.
    """
    trail, states = Trail(work_limit), start[None]
    if not stages:
        return states[bounds.passes(bounds.loads(states))], trail
    if not all(len(stage.values) for stage in stages):
        return states[:0], trail
    lengths = np.array([len(stage.values) for stage in stages], dtype=np.int64)
    loads = bounds.loads(np.vstack([stage.values for stage in stages]))
    starts = (lengths.cumsum() - lengths).tolist()
    least, most = (
        _after(end.reduceat(loads, starts, axis=1).T) for end in (np.minimum, np.maximum)
    )
    ungraded = ~bounds.graded & whole
    if any(stage.settle for stage in stages):
        ungraded &= [column < bounds.resources for column, _ in bounds.aims]
    # Under this, a limit is met however the design goes on, and less is no better.
    safe = np.where(ungraded, (bounds.caps - most)[:, : len(ungraded)], -np.inf)
    # A short, narrow pass is sooner made a little wider than rid of its dominated designs.
    quick = bounds.has_bounds and len(stages) <= _SHORT and work_limit.width <= _FEW
    for step, stage in enumerate(stages):
        work_limit.report(f"{len(states):,} partial designs", step / len(stages))
        own = loads[:, starts[step] : starts[step] + len(stage.values)]
        if stage.compared is not None:
            bounds = replace(bounds, compared=stage.compared)
        if quick and stage.compared is None and len(states) * len(stage.values) <= _MANY:
            merged = _lowest(states, stage.values, own, bounds, least[step], work_limit)
        else:
            near = bounds.beside(least[step])
            merged = _merge(states, stage, own, near, safe[step, bounds.compared], work_limit)
        trail.add(merged)
        if not len(states := merged.values):
            break
    return states, trail


def _after(each: Floats) -> Floats:
    """For each step, the sum over the steps after it."""
    sums = np.zeros(each.shape)
    sums[:-1] = np.cumsum(each[:0:-1], axis=0)[::-1]
    return sums


def _lowest(
    states: Floats,
    options: Floats,
    loads: Floats,
    bounds: Bounds,
    later: Floats,
    work_limit: WorkLimit,
) -> Partial:
    """The pairs with the lowest bounds, all tested at once. `later` is as in `Bounds.beside`."""
    held, others = bounds.loads(states), (bounds.base + later)[:, None]
    sums = (loads[:, :, None] + held[:, None]).reshape(len(held), -1)
    work_limit.count(sums.shape[1] + _MANY)
    kept = np.flatnonzero((sums <= bounds.caps[:, None] - others).all(axis=0))
    if len(kept) > (width := work_limit.wider(_WIDER)):
        lower_bounds = (sums + others)[len(bounds.aims) :].max(axis=0)
        kept = kept[work_limit.best_few(lower_bounds[kept], width)]
    picks, parents = np.divmod(kept, len(states))
    return Partial(parents, picks, states.take(parents, axis=0) + options.take(picks, axis=0))


def _merge(
    states: Floats, stage: Stage, loads: Floats, bounds: Bounds, safe: Floats, work_limit: WorkLimit
) -> Partial:
    held = bounds.loads(states)
    if stage.spans is not None:
        batches = _pairs_in_span(states, stage.values, stage.spans, len(bounds.caps))
        return _sifted(states, stage, batches, held, loads, bounds, safe, work_limit)
    # Options sorted by the strongest test: each partial design can take the first so many.
    room = bounds.caps - bounds.base
    lead = len(bounds.aims) if bounds.has_bounds else _tightest(held, loads, room)
    order = loads[lead].argsort()
    if work_limit.spent:
        order = order[bounds.beside(held.min(axis=1)).thin(stage.values[order], work_limit)]
        order = order[loads[lead, order].argsort()]
    counts = loads[lead, order].searchsorted(room[lead] - held[lead], side="right")
    total = int(counts.sum())
    if (
        total > _MANY
        and not stage.settle
        and (pairs := _on_grid(states, stage, bounds, safe, total, work_limit))
    ):
        merged = _joined(states, stage, pairs, held, loads, bounds)
        return merged.only(bounds.thin(merged.values, work_limit))
    batches = ((i, order[j]) for i, j in pairs_within(counts, total, len(room)))
    return _sifted(states, stage, batches, held, loads, bounds, safe, work_limit)


def _pairs_in_span(
    states: Floats, options: Floats, spans: Spans, width: int
) -> Iterator[tuple[Ints, Ints]]:
    """Each partial design with each option that holds at the total which the two make."""
    totals, own = (values[:, : len(spans.weights)] @ spans.weights for values in (states, options))
    order = totals.argsort()
    firsts, ends = (totals[order].searchsorted(edge - own, side="right") for edge in spans[1:])
    for picks, places in pairs_within(ends - firsts, int((ends - firsts).sum()), width):
        yield order[firsts[picks] + places], picks


def _sifted(
    states: Floats,
    stage: Stage,
    batches: Iterator[tuple[Ints, Ints]],
    held: Floats,
    loads: Floats,
    bounds: Bounds,
    safe: Floats,
    work_limit: WorkLimit,
) -> Partial:
    """The pairs of a partial design and an option that pass the bounds and are undominated."""
    found: list[Partial] = []
    for pairs in batches:
        work_limit.count(len(pairs[0]) + _MANY)
        found.append(_joined(states, stage, pairs, held, loads, bounds))
        if sum(len(each.picks) for each in found[1:]) > max(_UNSIFTED, len(found[0].picks)):
            found = [_reduced(found, bounds, safe, work_limit)]
    return _reduced(found, bounds, safe, work_limit)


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
    bounds: Bounds,
) -> Partial:
    parents, picks = pairs
    passes = bounds.passes(held.take(parents, axis=1) + loads.take(picks, axis=1))
    parents, picks = parents[passes], picks[passes]
    before = states.take(parents, axis=0)
    if stage.settle is None:
        return Partial(parents, picks, before + stage.values.take(picks, axis=0))
    values = stage.settle(before, picks)
    return Partial(parents, picks, values).only(np.flatnonzero(bounds.passes(bounds.loads(values))))


def _reduced(found: list[Partial], bounds: Bounds, safe: Floats, work_limit: WorkLimit) -> Partial:
    merged = gathered(found)
    if len(merged.picks) > min(_FEW, work_limit.width):
        keys = bounds.keys(merged.values)
        if len(keys) > _MANY:
            work_limit.count(len(keys) * keys.shape[1] ** 2 / 2)
            _snap(keys, bounds)
        np.maximum(keys[:, : len(safe)], safe, out=keys[:, : len(safe)])
        merged = merged.only(nondominated(keys))
    return merged.only(bounds.thin(merged.values, work_limit))


def _snap(keys: Floats, bounds: Bounds) -> None:
    """Round off the noise in sums of decimals, which would hide that two designs cost the same."""
    for key, row in zip(keys.T, bounds.compared, strict=False):
        if bounds.aims[row][0] < bounds.resources and (scale := whole_scale(key)):
            key[:] = np.rint(key * scale) / scale


def _on_grid(
    states: Floats, stage: Stage, bounds: Bounds, safe: Floats, total: int, work_limit: WorkLimit
) -> tuple[Ints, Ints] | None:
    """The non-dominated pairs, if a dense grid finds them sooner than a list of all would."""
    left, right = bounds.keys(states), bounds.keys(stage.values)
    if left.shape[1] > len(safe):
        return None
    binding = left.max(axis=0) + right.max(axis=0) > safe
    rows = bounds.compared[binding]
    log_losses = [
        index for index, row in enumerate(rows) if bounds.aims[row][0] >= bounds.resources
    ]
    if len(log_losses) != 1:
        return None
    grid = grid_for(
        left[:, binding], right[:, binding], (bounds.caps - bounds.base)[rows], *log_losses
    )
    if grid is None or grid.work > total:
        return None
    work_limit.count(grid.work)
    return grid.best_pairs()
