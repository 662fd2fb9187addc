"""Branch and bound over a network's blocks, in the order of its decision diagram.

A partial design is what it has spent, and its chance of being at each node of the diagram.
"""

import itertools
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from optarch.models.network import Diagram
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.dominance import nondominated
from optarch.numerics.probability import failure, success
from optarch.search.exact.effort import Effort
from optarch.search.exact.network_bound import MOST_BUDGETS, Clairvoyant
from optarch.search.exact.sweep import Partial, Trail, gathered, pairs_within
from optarch.search.exact.window import Window

_MOST_COMPARED_NODES = 6
_MOST_KEYS = 7


class NetworkSearch:
    def __init__(
        self, diagram: Diagram, parts: Sequence[tuple[Ints, Floats]], resources: int
    ) -> None:
        self.diagram, self.resources = diagram, resources
        self._rows = [rows for rows, _ in parts]
        self.steps = [parts[block][1] for block in diagram.order]
        self.measures = self.steps[0].shape[1] - resources
        spend_only = np.arange(resources + self.measures) < resources
        self.floors = [values * spend_only for values in self.steps]
        self._bounds: dict[tuple[object, ...], list[Clairvoyant]] = {}

    def rows(self, window: Window, effort: Effort) -> Ints:
        none = np.zeros((0, sum(rows.shape[1] for rows in self._rows)), dtype=np.int64)
        if not all(map(len, self.steps)):
            return none
        picks = _Pass(self, window, effort).run()
        if not len(picks):
            return none
        by_block = picks.T[np.argsort(self.diagram.order)]
        return np.hstack([rows[pick] for rows, pick in zip(self._rows, by_block, strict=True)])

    def bounds(self, budgets: list[int], slack: Floats, effort: Effort) -> list[Clairvoyant]:
        """One for each measure. The last are kept, as most passes have the same limits."""
        key = (*budgets, *slack.tolist())
        if key not in self._bounds:
            extras = [each[:, budgets] - each[:, budgets].min(axis=0) for each in self.steps]
            self._bounds = {
                key: [
                    Clairvoyant(
                        self.diagram, extras, [s[:, column] for s in self.steps], slack, effort
                    )
                    for column in range(self.resources, self.resources + self.measures)
                ]
            }
        return self._bounds[key]

    @cached_property
    def worse_sets(self) -> list[Floats | None]:
        """After each step, a column for each set of nodes that holds all those worse than its own.

        A partial design that is no likelier to be in any of them is no worse, however it goes on.
        None where they are too many to be of use.
        """
        no_better = np.array([[True, True], [False, True]])
        sets: list[Floats | None] = []
        for if_up, if_down in zip(
            self.diagram.if_up[::-1], self.diagram.if_down[::-1], strict=True
        ):
            count = len(no_better)
            if count <= _MOST_COMPARED_NODES:
                every = np.array(
                    [(1, 0, *rest) for rest in itertools.product((0, 1), repeat=count - 2)]
                )
                closed = ((every @ no_better.T > 0) <= every).all(axis=1)
                sets.append(every[closed].T.astype(float))
            else:
                sets.append(None)
            if len(if_up) > 3_000:
                break
            no_better = no_better[np.ix_(if_up, if_up)] & no_better[np.ix_(if_down, if_down)]
        return [None] * (len(self.steps) - len(sets)) + sets[::-1]


class _Pass:
    """A partial design's values are floors under its resources and hazards, then its chances."""

    def __init__(self, search: NetworkSearch, window: Window, effort: Effort) -> None:
        self.search, self.window, self.effort = search, window, effort
        self.width = search.resources + search.measures
        least = np.array([each.min(axis=0) for each in search.floors])
        self.extras = [each - low for each, low in zip(search.floors, least, strict=True)]
        self.start = least.sum(axis=0)
        most = self.start + sum(each.max(axis=0) for each in self.extras)
        room = window.caps - window.base
        tops = {
            column: min(room[row], most[column])
            for row, (column, sign) in enumerate(window.aims)
            if column < search.resources and sign > 0 and (room[row] < most[column] or row == 0)
        }
        self.budgets = list(tops)[:MOST_BUDGETS]
        self.tops = np.array([tops[column] for column in self.budgets])
        slack = np.maximum(self.tops - self.start[self.budgets], 0)
        self.bounds = search.bounds(self.budgets, slack, effort)

    def run(self) -> Ints:
        diagram, trail = self.search.diagram, Trail(self.effort)
        chances = np.eye(len(diagram.if_up[0]))[diagram.start]
        states = np.concatenate([self.start, *[chances] * self.search.measures])[None]
        # Only a test that weighs a resource below 0 can gain from the later steps' extras.
        gains = np.array([self.window.loads(each).min(axis=1) for each in self.extras])
        for step in range(len(self.extras)):
            self.effort.report(f"{len(states):,} partial networks", step / len(self.extras))
            signed = (self.window.weights < 0).any(axis=1)
            window = self.window.beside(np.where(signed, gains[step + 1 :].sum(axis=0), 0))
            merged = self._branch(step, states, window)
            trail.add(merged)
            if not len(states := merged.values):
                break
        return trail.picks(np.arange(len(states)))

    def _branch(self, step: int, states: Floats, window: Window) -> Partial:
        extras, options = self.extras[step], self.search.steps[step]
        moved = self._moves(step, states)
        hazards = options[:, self.search.resources :, None]
        up, down = success(hazards), failure(hazards)
        lead = self.budgets[-1] if self.budgets else 0
        order = extras[:, lead].argsort()
        left = self.tops[-1] - states[:, lead] if self.budgets else np.full(len(states), np.inf)
        counts = extras[order, lead].searchsorted(
            left * (1 + 1e-12) + 1e-12 * states[:, lead], "right"
        )
        found: list[Partial] = []
        for parents, places in pairs_within(counts, int(counts.sum()), moved[0][0].size):
            self.effort.count(len(parents) * (1 + moved[0][0].size / 10) + 3_000)
            picks = order[places]
            values = states[:, : self.width].take(parents, axis=0) + extras.take(picks, axis=0)
            fits = window.passes(window.loads(values))
            parents, picks, values = parents[fits], picks[fits], values[fits]
            chances = moved[0][parents] * up[picks] + moved[1][parents] * down[picks]
            floors = self._floors(step + 1, values, chances, window)
            fits = window.passes(window.loads(floors))
            values[:, self.search.resources :] = floors[:, self.search.resources :]
            flat = chances[fits].reshape(-1, moved[0][0].size)
            found.append(Partial(parents[fits], picks[fits], np.hstack([values[fits], flat])))
            if sum(len(each.picks) for each in found) > 2 * self.effort.width + 100_000:
                found = [self._reduced(step, gathered(found), window)]
            self.effort.hold(sum(each.values.size for each in found))
        return self._reduced(step, gathered(found), window)

    def _chances(self, states: Floats) -> Floats:
        """Indexed by [design, measure, node]."""
        nodes = (states.shape[1] - self.width) // self.search.measures
        return states[:, self.width :].reshape(len(states), self.search.measures, nodes)

    def _moves(self, step: int, states: Floats) -> list[Floats]:
        """The chances of the next step's nodes if this block works, and if it does not."""
        diagram, chances = self.search.diagram, self._chances(states)
        following = len(diagram.if_up[step + 1]) if step + 1 < len(self.extras) else 2
        moved = [np.zeros((*chances.shape[:2], following)) for _ in range(2)]
        for target, moves in zip(moved, (diagram.if_up[step], diagram.if_down[step]), strict=True):
            for node, onward in enumerate(moves):
                target[:, :, onward] += chances[:, :, node]
        return moved

    def _floors(self, step: int, values: Floats, chances: Floats, window: Window) -> Floats:
        """The values with the least hazards that the budgets allow.

        If the objective is a resource, it is raised to the least that meets the hazards' limits.
        """
        floors, first = values.copy(), self.search.resources
        cells = self.bounds[0].cells(self.tops - values[:, self.budgets])
        for measure, bound in enumerate(self.bounds):
            floors[:, first + measure] = bound.hazard(step, chances[:, measure], cells)
        if window.has_bounds and self.budgets and window.aims[0] == (self.budgets[0], 1):
            alive = np.flatnonzero(window.passes(window.loads(floors)))
            fewest = self._fewest_cells(step, chances[alive], cells[alive], window)
            floors[alive, self.budgets[0]] += fewest * self.bounds[0].units[0] * (1 - 1e-6)
        return floors

    def _fewest_cells(self, step: int, chances: Floats, cells: Ints, window: Window) -> Ints:
        room, first = window.caps - window.base, self.search.resources
        limits = [room[window.aims.index((first + m, 1))] for m in range(self.search.measures)]
        low, high = np.zeros(len(cells), dtype=np.int64), cells[:, 0].copy()
        while (low < high).any():
            self.effort.count(len(cells))
            cells[:, 0] = (low + high) // 2
            enough = np.all(
                [
                    bound.hazard(step, chances[:, measure], cells) <= limit
                    for measure, (bound, limit) in enumerate(zip(self.bounds, limits, strict=True))
                ],
                axis=0,
            )
            low, high = np.where(enough, low, cells[:, 0] + 1), np.where(enough, cells[:, 0], high)
        return low

    def _reduced(self, step: int, merged: Partial, window: Window) -> Partial:
        sets = self.search.worse_sets[step]
        if sets is not None and len(merged.picks) > 1:
            flaws = (self._chances(merged.values) @ sets).reshape(len(merged.picks), -1)
            keys = np.hstack([window.on_resources().keys(merged.values[:, : self.width]), flaws])
            if keys.shape[1] <= _MOST_KEYS:
                self.effort.count(len(keys) * keys.shape[1] ** 2 / 2)
                merged = merged.only(nondominated(keys))
        if len(merged.picks) <= self.effort.width:
            return merged
        values = merged.values
        floors = self._floors(step + 1, values[:, : self.width], self._chances(values), window)
        return merged.only(window.thin(floors, self.effort))
