"""What a deployment allows, what it costs, and how its designs are written as arrays.

A batch of designs is a *grid*, indexed by [design, part, spot], of how many replicas run there.
One spot past the last is `nowhere`. It holds the replicas that a search has yet to place, is free,
and never fails.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optarch.inputs.errors import InputError
from optarch.kinds.deployment.keys import LEEWAY, DeploymentSpec, Replica, Service
from optarch.kinds.deployment.places import tree_of
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.compositions import Compositions
from optarch.numerics.counts import Counts
from optarch.specs.counts import Need, needed
from optarch.units.prices import Priced, PriceList

Grid: TypeAlias = NDArray[np.int16]


class Pool(NamedTuple):
    """A service: its parts, how many of each it may have, and what it needs."""

    name: str
    parts: slice
    mixes: Compositions
    need: Need
    lone: bool


class Part(NamedTuple):
    """A type of replica. That of a service without parts has the service's name."""

    name: str
    service: int
    unit: Replica


class Limit(NamedTuple):
    """A `room` for one resource, or a service's `per_place`."""

    name: str
    """The resource or the service."""
    is_room: bool
    uses: Floats
    """What one replica of each part counts for."""
    caps: Floats
    """The most that each spot may hold."""
    reach: Floats
    """[j, i]: 1 if a replica on spot j counts at spot i."""

    def used(self, grid: Grid) -> Floats:
        """What each design uses at each spot."""
        parts = np.flatnonzero(self.uses)
        used: Floats = np.einsum("dps,p->ds", grid[:, parts, :-1], self.uses[parts]) @ self.reach
        return used


class Layout:
    """A row has a cell for each part and each spot that can hold a replica of it."""

    def __init__(self, spec: DeploymentSpec, resources: Sequence[str]) -> None:
        self.spec, self.resources, self.tree = spec, tuple(resources), tree_of(spec.places)
        self.nowhere = self.tree.size
        self.places = list(spec.places.values())
        self.services: list[Pool] = []
        self.parts: list[Part] = []
        for name, service in spec.services.items():
            self._add_service(name, service)
        self.capacities = np.array([part.unit.capacity for part in self.parts])
        self.place_prices = PriceList(self.places, resources)
        self.part_prices = PriceList([part.unit for part in self.parts], resources)
        commons = [part.unit.common or Priced.model_construct() for part in self.parts]
        self.common_prices = PriceList(commons, resources)
        self.limits = [*self._rooms(), *self._limits_per_place()]
        hosts = [
            np.isin(self.tree.places, [list(spec.places).index(n) for n in spec.hosts_of(service)])
            for service in spec.services.values()
        ]
        self.runs_on: Bools = np.array([hosts[part.service] for part in self.parts])
        self.most: Ints = self._most()
        """[part, spot]: the most replicas that fit there, with nothing else placed."""
        self.cells: tuple[Any, ...] = (slice(None), *np.nonzero(self.most))
        self.sizes = tuple((self.most[self.most > 0] + 1).tolist())

    def _add_service(self, name: str, service: Service) -> None:
        most = service.count[1]
        ranges = [(part.count or Counts(0, most)).within(0, most) for part in service.parts]
        mixes = Compositions(ranges or [service.count], service.count, service.mix)
        if not mixes.size():
            cause = f"no design fits both the service's count ({service.count}) and its parts'"
            cure = "Widen the service's count, or start the parts' counts at 0."
            raise InputError(cause, cure, at=("services", name, "count"))
        names, first = [part.name for part in service.parts] or [name], len(self.parts)
        for each, unit in zip(names, service.replicas, strict=True):
            self.parts.append(Part(each, len(self.services), unit))
        parts = slice(first, len(self.parts))
        self.services.append(Pool(name, parts, mixes, service.need, not service.parts))

    def _rooms(self) -> list[Limit]:
        rooms, reach = [], self.tree.within.astype(float)
        for name, uses in zip(self.resources, self.part_prices.prices.T, strict=True):
            caps = np.array([place.room.get(name, np.inf) for place in self.places])
            if np.isfinite(caps).any():
                rooms.append(Limit(name, True, uses, caps[self.tree.places], reach))
        return rooms

    def _limits_per_place(self) -> list[Limit]:
        limits, direct, deep = [], np.eye(self.nowhere), self.tree.within.astype(float)
        for number, (name, service) in enumerate(self.spec.services.items()):
            uses = np.array([part.service == number for part in self.parts], dtype=float)
            if isinstance(most := service.per_place, dict):
                caps = np.array([most.get(place, np.inf) for place in self.spec.places], float)
                limits.append(Limit(name, False, uses, caps[self.tree.places], deep))
            elif most is not None:
                limits.append(Limit(name, False, uses, np.full(self.nowhere, float(most)), direct))
        return limits

    def _most(self) -> Ints:
        highs = [high for service in self.services for _, high in service.mixes.ranges]
        most = self.runs_on * np.array(highs, dtype=float)[:, None]
        for limit in self.limits:
            tightest = np.where(limit.reach > 0, limit.caps * LEEWAY, np.inf).min(axis=1)
            parts = np.flatnonzero(limit.uses)
            most[parts] = np.minimum(most[parts], np.floor(tightest / limit.uses[parts, None]))
        return np.asarray(most, dtype=np.int64)

    def empty(self, count: int = 1) -> Grid:
        """So many designs without replicas."""
        return np.zeros((count, len(self.parts), self.nowhere + 1), dtype=np.int16)

    def grid(self, rows: Ints) -> Grid:
        """Rows as a grid."""
        grid = self.empty(len(rows))
        grid[self.cells] = rows
        return grid

    def rows(self, grid: Grid) -> Ints:
        """A grid as rows."""
        return np.ascontiguousarray(grid[self.cells], dtype=np.int64)

    def needs(self, grid: Grid, totals: Floats) -> Floats:
        """[design, service]: the capacity that must work."""
        counts, needs = grid.sum(axis=2), np.empty((len(grid), len(self.services)))
        for column, service in zip(needs.T, self.services, strict=True):
            column[:] = needed(service.need, counts[:, service.parts].sum(axis=1), totals)
        return needs

    @cached_property
    def _buys(self) -> NDArray[np.float32]:
        return self.tree.buys.astype(np.float32)

    def bought(self, grid: Grid) -> Bools:
        """[design, spot]: whether the design pays for it."""
        in_use = np.asarray(grid[:, :, :-1].any(axis=1), dtype=np.float32)
        return np.asarray(in_use @ self._buys > 0)

    def copies(self, spots: Bools) -> Ints:
        """[design, place]: how many of its copies are among the spots."""
        is_copy = self.tree.places[:, None] == np.arange(len(self.places))
        copies: Ints = (spots @ is_copy.astype(np.float32)).astype(np.int64)
        return copies

    def software_spend(self, counts: Ints) -> Floats:
        """The resources of so many replicas of each part, with their commons."""
        return self.part_prices.spend(counts) + self.common_prices.spend(np.sign(counts))

    def spend(self, grid: Grid) -> Floats:
        """[design, resource]: what the design buys in all."""
        hardware = self.place_prices.spend(self.copies(self.bought(grid)))
        return hardware + self.software_spend(grid.sum(axis=2))

    def is_valid(self, grid: Grid) -> Bools:
        """Whether each design keeps to every count, `room` and `per_place`."""
        valid, counts = np.ones(len(grid), dtype=bool), grid.sum(axis=2)
        for limit in self.limits:
            valid &= (limit.used(grid) <= limit.caps * LEEWAY).all(axis=1)
        for service in self.services:
            own = counts[:, service.parts]
            valid &= service.mixes.total.allows(own.sum(axis=1))
            valid &= service.mixes.mix or np.count_nonzero(own, axis=1) <= 1
            for column, allowed in zip(own.T, service.mixes.ranges, strict=True):
                valid &= allowed.allows(column)
        return valid

    def has_room(self, grid: Grid, part: int) -> Bools:
        """[design, spot]: whether one more replica of the part may run there."""
        free = np.tile(self.most[part] > 0, (len(grid), 1))
        for limit in self.limits:
            if limit.uses[part]:
                full = limit.used(grid) + limit.uses[part] > limit.caps * LEEWAY
                free &= full @ limit.reach.T == 0
        return free

    def holds(self, limit: Limit) -> Floats:
        """For each spot, the most that it and the spots in it can hold under a limit."""
        tree, hosts = self.tree, self.most[limit.uses > 0].any(axis=0)
        holds = np.where(hosts, limit.caps * LEEWAY, 0.0)
        for spot in reversed(range(tree.size)):
            if limit.reach[spot + 1 :, spot].any():
                holds[spot] = min(holds[spot], limit.caps[spot] * LEEWAY)
            if tree.parents[spot] >= 0:
                holds[tree.parents[spot]] += holds[spot]
        return holds
