"""A pool of identical units that depend on each other: by standing by, or by sharing crews."""

from collections.abc import Iterator, Sequence

import numpy as np

from optarch.kinds.pool.independent import IndependentUnits
from optarch.kinds.pool.keys import PoolKeys
from optarch.kinds.pool.standby import Standby
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.numerics.limits import check_clock
from optarch.numerics.probability import failure, log_loss_of, success, tails
from optarch.units.ageing import Ageing
from optarch.units.unit import Unit


class IdenticalUnits:
    """The formulas of `IndependentUnits`, for rows that each use one part and meet their need."""

    def __init__(
        self, spec: PoolKeys, parts: Sequence[Unit], most: Sequence[int], alone: IndependentUnits
    ) -> None:
        self._spec, self._parts, self._most, self._alone = spec, parts, most, alone
        self._solved: dict[tuple[Standby, int, float | None, bool], float] = {}

    def log_loss(self, rows: Ints, need: Floats, measure: Measure, share: float) -> Floats:
        result = np.empty(len(rows))
        for some, kind, places, units in _groups(rows, need):
            part, life = self._parts[kind], self._parts[kind].life
            if isinstance(life, Ageing) and self._spec.dormancy == 0:
                found = self._worn_out(life, kind, places, measure.mission_time, share)
                result[some] = found[units - places]
            elif life.constant_rate:
                result[some] = self._at_constant_rate(kind, places, units, measure, share)
            else:
                result[some] = self._alone.log_loss(rows[some], need[some], measure, share)
            if (switch := self._spec.switch).down:
                bare = places * part.log_loss(measure, share)
                result[some] = log_loss_of(
                    switch.up * success(result[some]) + switch.down * success(bare),
                    switch.up * failure(result[some]) + switch.down * failure(bare),
                )
        return result

    def failure_rate(self, rows: Ints, need: Floats, measure: Measure, share: float) -> Floats:
        result, stops = np.empty(len(rows)), self._alone.figures(measure, share).stop_chances
        for some, kind, places, units in _groups(rows, need):
            if self._parts[kind].life.constant_rate:
                chain = self._chain(kind, places, share, repaired=True)
                fatal, masked = chain.flows(units)
                result[some] = fatal + masked * stops[kind]
            else:
                result[some] = self._alone.failure_rate(rows[some], need[some], measure, share)
        return result

    def _chain(self, kind: int, places: int, share: float, *, repaired: bool) -> Standby:
        spec, part = self._spec, self._parts[kind]
        return Standby(
            places,
            share * part.rate,
            part.repairs_per_hour if repaired else 0.0,
            spec.crews or self._most[kind],
            1.0 if spec.dormancy is None else spec.dormancy,
            spec.coverage,
        )

    def _at_constant_rate(
        self, kind: int, places: int, units: Ints, measure: Measure, share: float
    ) -> Floats:
        first_failure = measure.over_mission
        time = measure.mission_time if first_failure else measure.time
        repaired = not first_failure or (measure.mission_repair and self._most[kind] > places)
        chain = self._chain(kind, places, share, repaired=repaired)
        if not repaired:
            return chain.without_repair(units, measure.mission_time)
        sizes, size_of = np.unique(units, return_inverse=True)
        keys = [(chain, size, time, first_failure) for size in sizes.tolist()]
        for key in keys:
            if key not in self._solved:
                check_clock()
                self._solved[key] = chain.log_loss(key[1], time, first_failure=first_failure)
        result = np.array([self._solved[key] for key in keys])
        if hours := self._alone.figures(measure, share).stop_hours[kind]:
            result += np.log1p(hours * success(result) * chain.flows(sizes)[1])
        return result[size_of]

    def _worn_out(self, life: Ageing, kind: int, places: int, time: float, share: float) -> Floats:
        """The log loss with 0, 1, 2, ... cold spares, which replace units as they wear out."""
        from optarch.units.renewal import failure_counts, in_places

        most, age = self._most[kind] - places, self._parts[kind].age or 0.0
        counts = in_places(failure_counts(life, age, share, time, most), places)
        takeovers = np.append(0, np.arange(1, most + 1) * self._spec.coverage.log_loss)
        too_many = tails(counts[None])[1][0, 1:-1]
        up, down = (np.cumsum(counts[:-1] * side(takeovers)) for side in (success, failure))
        return log_loss_of(up, down + too_many)


def _groups(rows: Ints, need: Floats) -> Iterator[tuple[Ints, int, int, Ints]]:
    """The rows of each part and need: their numbers, that part, that need and their counts."""
    keys = np.column_stack([rows.argmax(axis=1), np.ceil(need).astype(np.int64)])
    first, group_of = distinct_rows(keys)
    order = np.argsort(group_of, kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(group_of))[:-1])
    for (kind, places), some in zip(keys[first].tolist(), groups, strict=True):
        check_clock()
        yield some, kind, places, rows[some, kind]
