"""How the exact search goes through a deployment: each service's mix, then where each one runs."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from optarch.blocks.own_search import OwnSearch
from optarch.kinds.deployment.families import canonical, placements
from optarch.kinds.deployment.layout import Grid
from optarch.kinds.deployment.loss_floors import (
    ServiceFloors,
    placed_floor,
    service_floors,
    with_waiting,
)
from optarch.kinds.deployment.mending import Mender
from optarch.kinds.deployment.model import Model
from optarch.kinds.deployment.price_floors import PriceFloors
from optarch.kinds.deployment.states import States
from optarch.kinds.deployment.sweep import Sweep, cells_of
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate, long_run
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.probability import failure

MOST_SCREENED = 1_200
"""With more states of the places than this, the bounds look only at those with few faults."""
MOST_SWEPT = 40_000
"""Up to this many steps of a sweep for one design, the bounds use that instead."""
MOST_WITH_TWO_FAULTS = 3_000
"""States that the bounds may take, in order to see two faults and not just one."""
_FIRST_URGENCY, _URGENCY = 100.0, 2.0  # what a floor's shortfall counts for, beside bulk
_LOWEST = -1e100  # under any loss


class Branching:
    """Step k has k services placed, while the others wait at `nowhere`."""

    def __init__(self, model: Model, measures: tuple[Measure, ...]) -> None:
        self.model, self.layout, self.measures = model, model.layout, measures
        self.prices = PriceFloors(layout := model.layout)
        self.mixes = [pool.mixes.listed() for pool in layout.services]
        self.bulk = np.array([self.prices.shares[pool.parts].max() for pool in layout.services])

    def search(self) -> OwnSearch:
        """The shortcut that offers all this to the exact engine."""
        layout = self.layout
        return OwnSearch(
            terms=[self._term(service) for service in range(len(self.mixes))],
            exact=frozenset(np.flatnonzero(~layout.place_prices.prices.any(axis=0)).tolist()),
            start=self._start,
            steps=len(self.mixes),
            branch=self._branch,
            spend=self.prices.floors,
            losses=[self._floors, self._shared_floors],
            rows=lambda grid: layout.rows(canonical(layout, grid)),
            complete=lambda grid: layout.rows(Mender(layout).completed(grid)),
            screen=lambda rows: self._losses(layout.grid(rows), True),
            work=20 + layout.most.size / 4 + self._evaluation_work * len(self.measures),
        )

    @cached_property
    def _states(self) -> States:
        """As many faults of places as a table of moderate size can show."""
        best = self.model.states(1, self.layout.tree.size + 1)
        for faults in range(2, self.layout.tree.size + 1):
            more = self.model.states(faults, MOST_WITH_TWO_FAULTS if faults == 2 else MOST_SCREENED)
            if more is None or (best is not None and more.up.size == best.up.size):
                break
            best = more
        assert best is not None
        return best

    @cached_property
    def _exact_work(self) -> float:
        """The steps that an exact evaluation takes, or infinity if that is too slow for bounds."""
        if (states := self.model.all_states) is not None:
            return states.up.shape[1] if states.up.shape[1] <= MOST_SCREENED else np.inf
        if len(self.layout.sizes) << len(self.mixes) > MOST_SWEPT:
            return np.inf
        fullest = self.layout.empty()
        fullest[0, :, :-1] = self.layout.most
        for pool in self.layout.services:
            fullest[0, pool.parts.start, -1] = pool.mixes.total[1]
        counts = fullest * (np.arange(fullest.shape[2]) == self.layout.nowhere)
        needs = self.layout.needs(counts.astype(np.int16), np.zeros((1, 0)))
        sweep = Sweep(self.layout, self.model.terms, cells_of(fullest), needs)
        steps = sweep.width * len(sweep.cells)
        return steps if steps <= MOST_SWEPT else np.inf

    @property
    def _evaluation_work(self) -> float:
        exact = self._exact_work < np.inf
        return (self._exact_work if exact else self._states.up.shape[1]) / 20

    @cached_property
    def _service_floors(self) -> dict[tuple[int, int], ServiceFloors]:
        """By the column of a probability, and a service that must be up."""
        model = self.model
        return {
            (column, service): service_floors(
                model, model.table(measure.ungraded, self._states), self.prices.shares, service
            )
            for column, measure in enumerate(self.measures)
            if measure.is_probability and not model.has_negation
            for service in (term.services[0] for term in self.model.terms if term.is_plain)
        }

    @cached_property
    def _rents(self) -> Floats:
        return self.prices.rents()

    def _term(self, service: int) -> Floats:
        """For each mix of a service, floors that add up over the services."""
        layout, mixes = self.layout, self.mixes[service]
        counts = np.zeros((len(mixes), len(layout.parts)), dtype=np.int64)
        counts[:, layout.services[service].parts] = mixes
        losses = np.zeros((len(mixes), len(self.measures)))
        for column, measure in enumerate(self.measures):
            if floors := self._service_floors.get((column, service)):
                losses[:, column] = floors.own + floors.shared
            elif not measure.adds_up:
                losses[:, column] = _LOWEST
        return np.hstack([layout.software_spend(counts) + counts @ self._rents, losses])

    def _start(self, picks: Ints) -> Grid:
        grid = self.layout.empty(len(picks))
        for pool, mixes, own in zip(self.layout.services, self.mixes, picks.T, strict=True):
            grid[:, pool.parts, -1] = mixes[own]
        return grid

    def _is_waiting(self, grid: Grid) -> Bools:
        """[design, service]: whether it has replicas to place."""
        starts = [pool.parts.start for pool in self.layout.services]
        return np.logical_or.reduceat(grid[:, :, -1] > 0, starts, axis=1)

    def _branch(self, grid: Grid, picks: Ints) -> Iterator[tuple[Ints, Grid]]:
        """Place the service whose floors leave out the most, or else the bulkiest."""
        urgency, total = np.zeros(picks.shape), np.full((len(picks), 1), 1e-300)
        for (column, service), floors in self._service_floors.items():
            if column == next(iter(self._service_floors))[0]:
                urgency[:, service] = (floors.alone - floors.shared)[picks[:, service]]
                total[:, 0] += (floors.own + floors.shared)[picks[:, service]]
        waiting = self._is_waiting(grid)
        urgency *= np.where(grid[:, :, :-1].any(axis=(1, 2)), _URGENCY, _FIRST_URGENCY)[:, None]
        following = np.where(waiting, self.bulk + urgency / total, -1.0).argmax(axis=1)
        for service in dict.fromkeys(following.tolist()):
            some = np.flatnonzero(following == service)
            for origins, placed in placements(self.layout, grid[some], service):
                yield some[origins], placed

    def _waiting(self, column: int, picks: Ints, waiting: Bools) -> Floats | None:
        """[service, figure, design]: the `ServiceFloors` of those that wait and must be up."""
        found = [
            np.where(waiting[:, service], np.array(floors)[:, picks[:, service]], 0)
            for (own, service), floors in self._service_floors.items()
            if own == column and waiting[:, service].any()
        ]
        return np.array(found) if found else None

    def _floors(self, grid: Grid, picks: Ints, step: int) -> Floats:
        floors, waiting = self._losses(grid, step == len(self.mixes)), self._is_waiting(grid)
        for column, loss in enumerate(floors.T.copy()):
            if (each := self._waiting(column, picks, waiting)) is not None:
                sums = ServiceFloors(*each.sum(axis=0))
                alone = 0.0 if step else ServiceFloors(*each.max(axis=0)).alone
                raised = with_waiting(loss, sums.slight, sums.cap)
                floors[:, column] = np.maximum(raised, loss + alone)
        return floors

    def _shared_floors(self, grid: Grid, picks: Ints, step: int) -> Floats | None:
        """The floors that add up over services, with all that is placed taken as one service."""
        if not (self._service_floors and 0 < step < len(self.mixes)):
            return None
        floors, waiting = np.full((len(grid), len(self.measures)), _LOWEST), self._is_waiting(grid)
        terms, shares = self.model.terms, self.prices.shares
        for column, measure in enumerate(self.measures):
            if (each := self._waiting(column, picks, waiting)) is not None:
                table = self.model.table(measure.ungraded, self._states)
                placed = placed_floor(table, terms, shares, grid, waiting.sum(axis=1))
                floors[:, column] = placed + ServiceFloors(*each.sum(axis=0)).shared
        return floors

    def _losses(self, grid: Grid, whole: bool) -> Floats:
        """A column for each measure, which no way to place the waiting replicas goes under."""
        needs = self.layout.needs(grid, np.zeros((len(grid), 0)))
        losses = np.empty((len(grid), len(self.measures)))
        for column, measure in enumerate(self.measures):
            if self.model.has_negation and not whole:
                losses[:, column] = 0.0 if measure.adds_up else _LOWEST
            elif isinstance(measure, FailureRate):
                losses[:, column] = self._rate_floor(grid, needs, measure, whole)
            else:
                losses[:, column] = self._loss(grid, needs, measure.ungraded)
        return losses

    def _loss(self, grid: Grid, needs: Floats, measure: Measure) -> Floats:
        model = self.model
        if self._exact_work < np.inf or model.has_negation:
            return model.loss(model.sides(grid, needs, measure), measure)
        return model.loss(
            model.table(measure, self._states).sides(self.model.terms, grid, needs), measure
        )

    def _rate_floor(self, grid: Grid, needs: Floats, measure: Measure, whole: bool) -> Floats:
        """A failure rate may fall as a design gets worse, so its floor takes two further steps.

        With g the least sum of a unit's failure and repair rate, any design's rate is at least g Q
        (the Poincaré inequality). Each outage of the partial design is one of the whole design
        too, or strikes while that is down, which happens at Λ Q at most, for all units' rate Λ.
        """
        model, exact = self.model, self._exact_work < np.inf
        if whole and exact:
            return self._loss(grid, needs, measure)
        rates = model.relaxation_rates(measure)
        slowest = rates.min() if len(rates) else 1.0
        log_loss = self._loss(grid, needs, long_run(measure))
        floor = slowest * failure(log_loss) * (1 - 1e-9)
        if exact:
            spots, replicas, commons = model.figures(lambda unit: unit.long_run_rate)
            every = spots.sum() + grid.sum(axis=2) @ replicas + commons.sum()
            with np.errstate(invalid="ignore"):
                flow = self._loss(grid, needs, measure) * np.exp(-log_loss)
            floor = np.fmax(floor, flow / (1 + every / slowest))
        return floor
