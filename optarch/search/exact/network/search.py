"""Branch and bound over a network's blocks and modules, in the order of its decision diagram.

A partial design is what it has spent, and its chance of being at each node of the diagram.
"""

from collections.abc import Sequence

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.diagrams.diagram import Wiring
from optarch.numerics.dominance import nondominated
from optarch.numerics.probability import failure, success
from optarch.search.exact.bounds import Bounds
from optarch.search.exact.network.bound import MOST_BUDGETS, Budgets
from optarch.search.exact.network.modules import Part, Tabulator, rows_of
from optarch.search.exact.network.tabu import good_rows
from optarch.search.exact.sweep import Partial, Trail, gathered, pairs_within
from optarch.search.exact.work_limit import WorkLimit

TABU_FROM = 100
"""With layers this wide the bounds are weak, so a local search gives the first design too."""
_MOST_KEYS = 7


class NetworkSearch:
    def __init__(
        self,
        network: Wiring,
        parts: Sequence[tuple[Ints, Floats]],
        bounds: Bounds,
        work_limit: WorkLimit,
    ) -> None:
        """`parts` has the rows and the values of each child's options."""
        self.resources, self.measures = bounds.resources, network.fixed.shape[1]
        self._monotone = not network.structure.has_negation
        self._given = network, parts
        self._rows = {Part(values): rows for rows, values in parts}
        self.layers, self._parts = Tabulator(network, bounds, work_limit).steps(list(self._rows))
        self.floors = self.steps = [part.values for part in self._parts]
        self._budgets: dict[tuple[object, ...], Budgets] = {}
        if all(map(len, self.steps)):
            spend_only = np.arange(self.resources + self.measures) < self.resources
            self.start = np.sum([each.min(axis=0) for each in self.steps], axis=0) * spend_only
            self.extras = [(each - each.min(axis=0)) * spend_only for each in self.steps]
            budgets = self.budgets(self.tops(bounds), work_limit)
            whole = budgets.every_outcome(self.start)
            spend_only[budgets.columns] = False
            self.floors = [whole[nondominated(whole)], *(each * spend_only for each in self.extras)]

    def rows(self, bounds: Bounds, work_limit: WorkLimit) -> Ints:
        if not all(map(len, self.steps)):
            return np.hstack([rows[:0] for rows in self._rows.values()])
        rows = rows_of(self._rows, self._parts, _Pass(self, bounds, work_limit).run())
        first = bounds.has_bounds and not work_limit.may_quit
        if first and work_limit.dropped < np.inf and max(map(len, self.layers.if_up)) >= TABU_FROM:
            return np.vstack([rows, good_rows(*self._given, bounds, work_limit)])
        return rows

    def tops(self, bounds: Bounds) -> dict[int, float]:
        """The resources that bound the search, each with the most that the network may spend."""
        most, room = self.start + sum(e.max(axis=0) for e in self.extras), bounds.caps - bounds.base
        tops = [
            (column, min(room[row], most[column]))
            for row, (column, _) in enumerate(bounds.aims)
            if column < self.resources
            and (column, -1) not in bounds.aims
            and (room[row] < most[column] or row == 0)
        ]
        return dict(tops[:MOST_BUDGETS])

    def budgets(self, tops: dict[int, float], work_limit: WorkLimit) -> Budgets:
        """The first and the latest are kept, as most passes have the same limits."""
        key = tuple(tops.items())
        if key not in self._budgets:
            made = Budgets(
                self.layers, self.steps, self.resources, tops, self._monotone, work_limit
            )
            self._budgets = dict([*list(self._budgets.items())[:1], (key, made)])
        return self._budgets[key]


class _Pass:
    """A partial design's values are floors under its resources and log losses, then its chances."""

    def __init__(self, search: NetworkSearch, bounds: Bounds, work_limit: WorkLimit) -> None:
        self.search, self.bounds, self.work_limit = search, bounds, work_limit
        self.width = search.resources + search.measures
        # What later steps spend above their least can only help a test that weighs it below 0.
        helpful = np.minimum(bounds.weights, 0)
        self.gains = np.array([(helpful @ each.T).min(axis=1) for each in search.extras])
        self.budgets = search.budgets(search.tops(bounds), work_limit)
        self.lows = search.start[self.budgets.columns]

    def run(self) -> Ints:
        layers, trail = self.search.layers, Trail(self.work_limit)
        chances = np.eye(len(layers.if_up[0]))[layers.start]
        states = np.concatenate([self.search.start, *[chances] * self.search.measures])[None]
        if not self._narrow():
            states = states[:0]
        for step in range(len(self.gains) if len(states) else 0):
            self.work_limit.report(f"{len(states):,} partial networks", step / len(self.gains))
            bounds = self.bounds.beside(self.gains[step + 1 :].sum(axis=0))
            merged = self._branch(step, states, bounds)
            trail.add(merged)
            if not len(states := merged.values):
                break
        return trail.picks(np.arange(len(states))).reshape(len(states), len(self.gains))

    def _narrow(self) -> bool:
        """Keep to the spends at which even the bound can pass; say whether there are any.

        Beside other blocks, that is far less than the limits allow.
        """
        budgets, bounds = self.budgets, self.bounds.beside(self.gains.sum(axis=0))
        outcomes = budgets.every_outcome(self.search.start)
        outcomes = outcomes[bounds.passes(bounds.loads(outcomes))]
        if not len(outcomes):
            return False
        if bounds.has_bounds and not self.work_limit.may_quit:
            # The first pass is only after a good design, and the bound says what that spends.
            lower_bounds = bounds.bound(outcomes)
            best = lower_bounds <= lower_bounds.min()
            if (outcomes[best].max(axis=0) < outcomes.max(axis=0))[budgets.columns].any():
                outcomes, self.work_limit.dropped = (
                    outcomes[best],
                    min(self.work_limit.dropped, lower_bounds.min()),
                )
        spends = outcomes[:, budgets.columns]
        self.lows, tops = (
            spends.min(axis=0),
            np.minimum(budgets.tops, spends.max(0) + budgets.units),
        )
        if (tops < budgets.tops).any():
            narrower = dict(zip(budgets.columns, tops.tolist(), strict=True))
            self.budgets = self.search.budgets(narrower, self.work_limit)
        return True

    def _branch(self, step: int, states: Floats, bounds: Bounds) -> Partial:
        extras, options = self.search.extras[step], self.search.steps[step]
        moved = self.search.layers.moves(step, self._chances(states))
        log_losses = options[:, self.search.resources :, None]
        up, down = success(log_losses), failure(log_losses)
        lead = self.budgets.columns[-1] if self.budgets.columns else 0
        top = self.budgets.tops[-1] * (1 + 1e-12) if self.budgets.columns else np.inf
        order = extras[:, lead].argsort()
        counts = extras[order, lead].searchsorted(top - states[:, lead], side="right")
        found: list[Partial] = []
        for parents, places in pairs_within(counts, int(counts.sum()), moved[0][0].size):
            self.work_limit.count(len(parents) * (1 + moved[0][0].size / 10) + 3_000)
            picks = order[places]
            values = states[:, : self.width].take(parents, axis=0) + extras.take(picks, axis=0)
            fits = bounds.passes(bounds.loads(values))
            parents, picks, values = parents[fits], picks[fits], values[fits]
            chances = moved[0][parents] * up[picks] + moved[1][parents] * down[picks]
            floors = self._floors(step + 1, values, chances, bounds)
            fits = bounds.passes(bounds.loads(floors))
            values[:, self.search.resources :] = floors[:, self.search.resources :]
            flat = chances[fits].reshape(-1, moved[0][0].size)
            found.append(Partial(parents[fits], picks[fits], np.hstack([values[fits], flat])))
            if sum(len(each.picks) for each in found) > 2 * self.work_limit.width + 100_000:
                found = [self._reduced(step, gathered(found), bounds)]
            self.work_limit.hold(sum(each.values.size for each in found))
        return self._reduced(step, gathered(found), bounds)

    def _chances(self, states: Floats) -> Floats:
        """Indexed by [design, measure, node]."""
        nodes = (states.shape[1] - self.width) // self.search.measures
        return states[:, self.width :].reshape(len(states), self.search.measures, nodes)

    def _floors(self, step: int, values: Floats, chances: Floats, bounds: Bounds) -> Floats:
        """The values with the least log losses that the budgets allow.

        If the objective is a resource, it is raised to the least that meets the log losses' limits.
        """
        floors, first, budgets = values.copy(), self.search.resources, self.budgets
        cells = budgets.cells(values)
        floors[:, first:] = budgets.log_losses(step, chances, cells)
        if bounds.has_bounds and [bounds.aims[0][0]] == budgets.columns[:1]:
            alive, room = (
                np.flatnonzero(bounds.passes(bounds.loads(floors))),
                bounds.caps - bounds.base,
            )
            limits = room[[bounds.aims.index((column, 1)) for column in range(first, self.width)]]
            self.work_limit.count(8 * len(alive))
            extra = budgets.least_extra(step, chances[alive], cells[alive], limits)
            floors[alive, budgets.columns[0]] += extra
        floors[:, budgets.columns] = np.maximum(floors[:, budgets.columns], self.lows)
        return floors

    def _reduced(self, step: int, merged: Partial, bounds: Bounds) -> Partial:
        sets = self.search.layers.worse_sets[step]
        if sets is not None and len(merged.picks) > 1:
            dominance_keys = (self._chances(merged.values) @ sets).reshape(len(merged.picks), -1)
            keys = np.hstack(
                [bounds.on_resources().keys(merged.values[:, : self.width]), dominance_keys]
            )
            if keys.shape[1] <= _MOST_KEYS:
                self.work_limit.count(len(keys) * keys.shape[1] ** 2 / 2)
                merged = merged.only(nondominated(keys))
        if len(merged.picks) <= self.work_limit.width:
            return merged
        values = merged.values
        floors = self._floors(step + 1, values[:, : self.width], self._chances(values), bounds)
        return merged.only(bounds.thin(floors, self.work_limit))
