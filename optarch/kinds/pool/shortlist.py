"""A pool's non-dominated mixes, built up a type of part at a time without listing the rest.

Among partial mixes of as many units, one is no worse than another, however they go on, if it
spends no more and has no more of any *key*. Each measure adds keys.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from optarch.blocks.shortcuts import Sift
from optarch.kinds.pool.checks import AnyPool
from optarch.kinds.pool.floors import Floors
from optarch.kinds.pool.independent import Figures, IndependentUnits
from optarch.kinds.pool.ladder import Ladder
from optarch.kinds.pool.model import all_down_weights
from optarch.kinds.pool.outages import failure_flows
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate, FaultsTolerated
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.compositions import Compositions
from optarch.numerics.limits import check_clock, check_memory
from optarch.specs.counts import needed
from optarch.specs.fields import Demand
from optarch.units.unit import log_losses

_MOST_LEVELS = 200
FEWEST_FOR_FLOORS = 300  # fewer partial mixes are sooner kept than evaluated


class _Capacities(NamedTuple):
    """How the working capacity of each mix is spread: a column a level, then one for enough."""

    chances: Floats
    stops: Floats | None
    """The hours of stop an hour from the mix's failures, by the capacity that they leave."""

    def take(self, rows: Ints) -> "_Capacities":
        return _Capacities(self.chances[rows], None if self.stops is None else self.stops[rows])

    def with_part(self, ladder: Ladder, kind: int, counts: Ints, each: Figures) -> "_Capacities":
        def climb(table: Floats, counts: Ints) -> Floats:
            below, enough = ladder.climb(kind, table[:, :-1], counts, each.log_losses[kind])
            return np.column_stack([below, enough + table[:, -1]])

        if self.stops is None:
            return _Capacities(climb(self.chances, counts), None)
        hours = counts * math.exp(-each.log_losses[kind]) * each.rates[kind] * each.stop_hours[kind]
        own = hours[:, None] * climb(self.chances, np.maximum(counts - 1, 0))
        return _Capacities(climb(self.chances, counts), climb(self.stops, counts) + own)

    def keys(self) -> list[Floats]:
        """The chance to fall short of each level, and the stops that leave at least each."""
        short = np.cumsum(self.chances[:, :-1], axis=1)
        return [short] if self.stops is None else [short, np.cumsum(self.stops[:, ::-1], axis=1)]


@dataclass(frozen=True)
class Mixes:
    """The search for a mixed pool's non-dominated rows, under all of its site's measures."""

    pool: AnyPool
    capacities: Floats
    need: float
    """The need; or, where that varies, one that no mix meets, so that all levels are compared."""
    probabilities: list[Figures]
    failure_rates: list[Figures]
    common: list[Floats]
    counts_faults: bool
    has_keys: bool
    """Whether every measure has keys. If not, only the floors drop mixes."""
    floors: Floors | None

    @classmethod
    def of(
        cls, pool: AnyPool, units: IndependentUnits, common: Callable[[Measure], Floats]
    ) -> Self | None:
        """The search, if it can drop any mix. `common` gives each part's common cause."""
        spec, capacities = pool.spec, np.array([part.capacity for part in pool.parts])
        fixed = isinstance(spec.need, Demand) and not pool.reads
        if fixed:
            need: float | None = float(needed(spec.need, np.ones(1, int), np.zeros((1, 0)))[0])
        else:
            need = _beyond_reach(capacities, spec.count[1])
        measures = [m for m in pool.site.measures if not isinstance(m, FaultsTolerated)]
        known = (m.is_probability or isinstance(m, FailureRate) for m in measures)
        if need is None or not all(known) or any(m.lifelong for m in measures):
            return None
        figures = {m: units.figures(m, 1 - spec.common_cause) for m in measures}
        counts_faults = len(measures) < len(pool.site.measures)
        floors = Floors(pool, capacities, need, [figures[m] for m in measures])
        has_floors = fixed and need > 0 and not counts_faults and floors.rise
        # How often a pool crosses a higher need follows from no order of the chances.
        has_keys = all(m.is_probability for m in measures) or need <= capacities.min()
        if not (has_keys or has_floors):
            return None
        return cls(
            pool,
            capacities,
            need,
            [each for m, each in figures.items() if has_keys and m.is_probability],
            [each for m, each in figures.items() if has_keys and not m.is_probability],
            [common(m) for m in measures if spec.common_cause],
            counts_faults,
            has_keys,
            floors if has_floors else None,
        )

    def shortlist(self, sift: Sift) -> Ints:
        """The rows that `sift` finds affordable, less those that cannot win."""
        counts, kinds = self._without_outdone_parts(sift), len(self.capacities)
        parallel = self.need <= self.capacities.min()
        climbing = [each for each in self.probabilities if not parallel or each.stop_hours.any()]
        climbing = climbing if self.need > 0 else []
        most = np.array([high for _, high in counts.ranges])
        ladder = Ladder(
            self.capacities[: kinds - 1 if climbing else 0], most, counts.total[1], self.need
        )
        rows = np.zeros((1, 0), dtype=np.int64)
        spreads = [
            _Capacities(np.eye(1, 2), np.zeros((1, 2)) if each.stop_hours.any() else None)
            for each in climbing
        ]
        used = np.flatnonzero(most).tolist()
        for kind in used:
            check_clock()
            rows = np.pad(rows, ((0, 0), (0, kind - rows.shape[1])))
            parents, added = counts.extend(rows.sum(axis=1), kind)
            rows = np.column_stack([rows[parents], added])
            spend = self.pool.price_list.spend(rows)
            kept = sift.affordable(spend)
            rows, spend, parents, added = rows[kept], spend[kept], parents[kept], added[kept]
            if not len(rows):
                return np.zeros((0, kinds), dtype=np.int64)
            if kind == used[-1]:  # whole mixes are sooner evaluated than compared
                break
            if climbing:
                check_memory(80 * len(climbing) * len(rows) * len(ladder.levels[kind + 1]))
            spreads = [
                spread.take(parents).with_part(ladder, kind, added, each)
                for spread, each in zip(spreads, climbing, strict=True)
            ]
            keys = [key for spread in spreads for key in spread.keys()]  # noqa: SIM118
            table = np.column_stack([np.zeros((len(rows), 0)), *keys, *self._keys(rows, parallel)])
            comparable = self._comparable(rows)
            some, kept = np.flatnonzero(comparable), np.flatnonzero(~comparable)
            if len(some):
                best = sift.undominated(spend[some], table[some], rows[some].sum(axis=1))
                kept = np.concatenate([kept, some[best]])
            if self.floors and len(kept) > FEWEST_FOR_FLOORS:
                kept = kept[self.floors.promising(rows[kept], spend[kept], sift)]
            rows, spreads = rows[kept], [spread.take(kept) for spread in spreads]
        return np.pad(rows, ((0, 0), (0, kinds - rows.shape[1])))

    def _without_outdone_parts(self, sift: Sift) -> Compositions:
        """The pool's counts, with none of any part that another can always replace, for no loss."""
        pool, counts = self.pool, self.pool.counts
        rates = any(isinstance(measure, FailureRate) for measure in pool.site.measures)
        stops = any(each.stop_hours.any() for each in self.probabilities)
        if rates or stops or not pool.site.fixed_prices:
            return counts
        free = [
            kind
            for kind, part in enumerate(pool.parts)
            if counts.ranges[kind] == (0, counts.total[1]) and not part.owned
        ]
        if len(free) < 2:
            return counts
        keys = [-self.capacities, np.array([part.can_fail for part in pool.parts]), *self.common]
        keys += [key for each in self.probabilities for key in (each.log_losses, each.uncovered)]
        if self.common:  # A unit that stays alone keeps all its failures.
            keys += [log_losses(pool.parts, m) for m in pool.site.measures if m.is_probability]
        table, one_group = np.column_stack(keys)[free], np.zeros(len(free), dtype=np.int64)
        outdone = set(
            np.delete(free, sift.undominated(pool.price_list.prices[free], table, one_group))
        )
        ranges = [(0, 0) if kind in outdone else each for kind, each in enumerate(counts.ranges)]
        return Compositions(ranges, counts.total)

    def _keys(self, rows: Ints, parallel: bool) -> list[Floats]:
        """The keys that follow from the counts alone."""
        width, keys = rows.shape[1], []
        for each in self.probabilities + self.failure_rates:
            if parallel:
                keys.append(-rows @ all_down_weights(each.log_losses[:width]))
            if each.uncovered.any():
                keys.append(rows @ each.uncovered[:width])
        for each in self.failure_rates:
            figures = each.log_losses[:width], each.rates[:width], self.capacities[:width]
            fatal, masked = failure_flows(rows, *figures, self.capacities.min(keepdims=True))
            keys.append(fatal.sum(axis=1))
            if each.stop_chances.any():
                keys.append((fatal + masked).sum(axis=1))
        keys += [np.where(rows > 0, each[:width], np.inf).min(axis=1) for each in self.common]
        if self.counts_faults:
            keys.append(-self._left_after_faults(rows))
        return keys

    def _left_after_faults(self, rows: Ints) -> Floats:
        """The capacity after the worst 0, 1, 2, ... failures, up to the need."""
        can_fail = np.array([part.can_fail for part in self.pool.parts])
        if can_fail.all() and (self.capacities == self.capacities[0]).all():
            return np.zeros(len(rows))  # the number of units tells it all
        check_memory(32 * len(rows) * (rows.sum(axis=1).max() + 1))
        faults = np.tile(np.arange(rows.sum(axis=1).max() + 1), (len(rows), 1))
        left = np.zeros(faults.shape)
        for kind in np.argsort(-self.capacities[: rows.shape[1]]).tolist():
            lost = np.minimum(faults, rows[:, kind, None] * can_fail[kind])
            left += (rows[:, kind, None] - lost) * self.capacities[kind]
            faults -= lost
        return np.minimum(left, self.need)

    def _comparable(self, rows: Ints) -> Bools:
        """The partial mixes for which the keys are sure to tell."""
        units, width = rows.sum(axis=1), rows.shape[1]
        # A unit that stays alone has no common cause to split off.
        comparable: Bools = ((units != 1) | (not self.common)) & self.has_keys
        for each in self.probabilities:
            # Beside a better mix, more of the later units' failures leave enough, and stop the
            # pool. That cannot outweigh its gain while their stops add up to under one repair.
            stopping = np.flatnonzero(each.stop_hours[width:]) + width
            repairs = [self.pool.parts[kind].repairs_per_hour for kind in stopping]
            worst = np.max(each.stop_hours[stopping] * repairs, initial=0)
            comparable &= (self.pool.counts.total[1] - units) * worst <= 1
        return comparable


def _beyond_reach(capacities: Floats, most_units: int) -> float | None:
    """A need that no mix meets; None if the capacities add up in too many ways to compare."""
    if (capacities % 1).any() or capacities.max() > 2**53:
        return None
    step, most = math.gcd(*map(int, capacities)), most_units * capacities.max()
    return float(most + step) if most <= _MOST_LEVELS * step else None
