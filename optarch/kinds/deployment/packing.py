"""One design that is changed replica by replica, and never breaks `room` or `per_place`."""

from collections.abc import Collection, Sequence
from random import Random
from typing import Self, TypeAlias

import numpy as np

from optarch.kinds.deployment.keys import LEEWAY
from optarch.kinds.deployment.layout import Layout

Placed: TypeAlias = tuple[int, int]
"""A replica: its part and its spot."""


class Rules:
    """A layout's limits as plain lists, which are quicker than arrays for one replica at a time."""

    def __init__(self, layout: Layout) -> None:
        self.layout, tree = layout, layout.tree
        self.service_of = [part.service for part in layout.parts]
        self.caps: list[float] = []
        self.draws: list[dict[int, list[tuple[int, float]]]] = [
            {spot: [] for spot in np.flatnonzero(most).tolist()} for most in layout.most
        ]
        """For each part and each spot that it may run on: the caps that it draws on, how much."""
        self.bulk = [0.0] * len(layout.parts)
        """The largest share of any room that a replica of each part takes."""
        for limit in layout.limits:
            first, caps = len(self.caps), limit.caps.tolist()
            pairs = np.argwhere((limit.reach > 0) & np.isfinite(limit.caps)).tolist()
            for part in np.flatnonzero(limit.uses).tolist():
                use, draws = float(limit.uses[part]), self.draws[part]
                own = [(inner, outer) for inner, outer in pairs if inner in draws]
                for inner, outer in own:
                    draws[inner].append((first + outer, use))
                if limit.is_room:
                    self.bulk[part] = max([self.bulk[part], *(use / caps[at] for _, at in own)])
            self.caps += [cap * LEEWAY for cap in caps]
        self.spots = [list(draws) for draws in self.draws]
        self.chains = [frozenset(np.flatnonzero(buys).tolist()) for buys in tree.buys]
        self.totals = [set(pool.mixes.total.values.tolist()) for pool in layout.services]
        self.counts = [
            set(each.values.tolist()) for pool in layout.services for each in pool.mixes.ranges
        ]

    def allows(self, service: int, mix: Sequence[int]) -> bool:
        """Whether a service may have so many of each of its parts."""
        pool = self.layout.services[service]
        return (
            sum(mix) in self.totals[service]
            and all(n in allowed for n, allowed in zip(mix, self.counts[pool.parts], strict=True))
            and (pool.mixes.mix or max(mix) == sum(mix))
        )


class Packing:
    """The replicas of a design, and what they leave of each cap."""

    def __init__(self, rules: Rules, random: Random) -> None:
        self.rules, self.random = rules, random
        self.replicas: list[Placed] = []
        self.free = rules.caps.copy()

    def copy(self) -> Self:
        """The same design, to change apart from this one."""
        other = type(self)(self.rules, self.random)
        other.replicas, other.free = self.replicas.copy(), self.free.copy()
        return other

    def fits(self, part: int, spot: int) -> bool:
        """Whether one more replica may run there."""
        if (draws := self.rules.draws[part].get(spot)) is None:
            return False
        for cap, use in draws:  # noqa: SIM110 - a generator takes twice as long
            if self.free[cap] < use:
                return False
        return True

    def add(self, part: int, spot: int) -> bool:
        """Add a replica if it fits, and say whether it did."""
        if fits := self.fits(part, spot):
            self.extend([(part, spot)])
        return fits

    def extend(self, replicas: Sequence[Placed]) -> None:
        """Add replicas that are known to fit."""
        free, draws = self.free, self.rules.draws
        self.replicas += replicas
        for part, spot in replicas:
            for cap, use in draws[part][spot]:
                free[cap] -= use

    def remove(self, replicas: Sequence[Placed]) -> list[int]:
        """Take some replicas away, and give their parts."""
        for part, spot in replicas:
            self.replicas.remove((part, spot))
            for cap, use in self.rules.draws[part][spot]:
                self.free[cap] += use
        return [part for part, _ in replicas]

    def of(self, service: int) -> list[Placed]:
        """The replicas of a service."""
        service_of = self.rules.service_of
        return [each for each in self.replicas if service_of[each[0]] == service]

    def on(self, spot: int) -> list[Placed]:
        """The replicas directly on a spot."""
        return [each for each in self.replicas if each[1] == spot]

    def mix(self, service: int) -> list[int]:
        """How many of each of its parts a service has."""
        parts, own = self.rules.layout.services[service].parts, self.of(service)
        return [sum(p == part for p, _ in own) for part in range(parts.start, parts.stop)]

    def force(self, part: int, spot: int) -> list[int] | None:
        """Add a replica, and give the parts of those that made way for it; None if none can."""
        draws, ousted = self.rules.draws, []
        if spot not in draws[part]:
            return None
        while not self.add(part, spot):
            full = {cap for cap, use in draws[part][spot] if self.free[cap] < use}
            rivals = [(p, s) for p, s in self.replicas if any(c in full for c, _ in draws[p][s])]
            if not rivals:
                return None
            ousted += self.remove([self.random.choice(rivals)])
        return ousted

    def settle(self, parts: Sequence[int], avoid: Collection[int] = ()) -> bool:
        """Find a spot for a replica of each part, the bulkiest first, and say whether all fit.

        It prefers spots that are bought, and that share little with the service's other replicas.
        Which of the two counts for more is left to chance.
        """
        rules, draw = self.rules, self.random.random
        thrift, settled = (0.3, 1.5, 10.0)[int(3 * draw())], True
        for part in sorted(parts, key=lambda part: -rules.bulk[part] * (1 + draw() / 2)):
            in_use = {spot for _, spot in self.replicas}
            siblings = [rules.chains[spot] for _, spot in self.of(rules.service_of[part])]
            best, lowest = -1, float("inf")
            for spot in rules.spots[part]:
                score = thrift * (spot not in in_use) + draw() / 4
                if score < lowest and spot not in avoid and self.fits(part, spot):
                    score += sum(len(rules.chains[spot] & chain) for chain in siblings)
                    best, lowest = (spot, score) if score < lowest else (best, lowest)
            settled &= best >= 0 and self.add(part, best)
        return settled
