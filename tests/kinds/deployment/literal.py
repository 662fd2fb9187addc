"""A deployment read literally from its raw keys, in exact fractions, to compare with."""

import itertools
import math
import re
from fractions import Fraction


def holds(test, values):
    scope = {"atleast": lambda count, *each: sum(map(bool, each)) >= count, "__builtins__": {}}
    return bool(eval(test, scope, values))


class Literal:
    def __init__(self, block):
        self.block, self.spots = block, {}  # by name: its place's name, and its parent
        self._grow(None, None)

    def _grow(self, within, parent):
        for name, place in self.block["places"].items():
            numbers = range(1, place["copies"] + 1) if "copies" in place else [""]
            for number in numbers if place.get("in") == within else ():
                spot = f"{parent}.{name}{number}" if parent else f"{name}{number}"
                self.spots[spot] = name, parent
                self._grow(name, spot)

    def keys(self, spot):
        return self.block["places"][self.spots[spot][0]]

    def needed(self, spot):
        words = set(re.findall(r"\w+", self.keys(spot).get("needs", "")))
        return {
            name: other
            for other, (name, parent) in self.spots.items()
            if name in words and parent in (None, self.spots[spot][1])
        }

    def bought(self, spot):
        supports = [self.spots[spot][1], *self.needed(spot).values()]
        return {spot}.union(*(self.bought(each) for each in supports if each))

    def parts(self, service):
        keys = self.block["services"][service]
        return {part["name"]: part for part in keys["parts"]} if "parts" in keys else {None: keys}

    def replicas(self, design):
        return [
            (service, part, spot)
            for service in self.block["services"]
            for part in self.parts(service)
            for spot, count in (design[service].get(part, {}) if part else design[service]).items()
            for _ in range(count)
        ]

    def units(self, replicas):
        spots = sorted(set().union(*(self.bought(spot) for _, _, spot in replicas)))
        units = {spot: self.keys(spot) for spot in spots}
        for number, (service, part, _) in enumerate(replicas):
            units[number] = keys = self.parts(service)[part]
            if "common" in keys:
                units[service, part] = keys["common"]
        return units

    def spend(self, replicas, resources=("cost", "load")):
        units = list(self.units(replicas).values())
        totals = [sum(unit.get(name, 0) for unit in units) for name in resources]
        for unit in {id(unit): unit for unit in units}.values():
            count = sum(other is unit for other in units)
            totals[0] -= min(count, unit.get("owned", 0)) * unit.get(resources[0], 0)
        return totals

    def spot_is_up(self, spot, failed):
        parent, test = self.spots[spot][1], self.keys(spot).get("needs", "True")
        needed = {name: self.spot_is_up(each, failed) for name, each in self.needed(spot).items()}
        supported = (not parent or self.spot_is_up(parent, failed)) and holds(test, needed)
        return spot not in failed and supported

    def is_up(self, replicas, failed):
        up = {}
        for name, keys in self.block["services"].items():
            own = [(i, part, spot) for i, (s, part, spot) in enumerate(replicas) if s == name]
            need = keys.get("need", 1)
            need = {"majority": len(own) // 2 + 1, "all": max(len(own), 1)}.get(need, need)
            up[name] = need <= sum(
                self.parts(name)[part].get("capacity", 1)
                for number, part, spot in own
                if not {number, (name, part)} & failed and self.spot_is_up(spot, failed)
            )
        return holds(self.block.get("works", " and ".join(up)), up)

    def figures(self, replicas, time=None):
        """The chance to be down, the failure rate and the smallest cut, from every state."""
        units = {key: unit for key, unit in self.units(replicas).items() if chance(unit, time)}
        downs = {key: chance(unit, time) for key, unit in units.items()}
        states = [
            frozenset(each)
            for size in range(len(units) + 1)
            for each in itertools.combinations(units, size)
        ]
        up = {failed: self.is_up(replicas, failed) for failed in states}
        down = flow = Fraction(0)
        for failed in states:
            weight = math.prod(q if key in failed else 1 - q for key, q in downs.items())
            down += weight * (not up[failed])
            for key, unit in units.items() if up[failed] else ():
                if "mtbf" in unit and not up[failed | {key}]:
                    flow += weight / Fraction(unit["mtbf"])
        cut = min((len(failed) for failed in states if not up[failed]), default=math.inf)
        return down, flow / (1 - down) if down < 1 else math.inf, cut

    def inside(self, spot, other):
        return spot == other or spot.startswith(f"{other}.")

    def is_valid(self, replicas):
        for spot, (place, _) in self.spots.items():
            inside = [each for each in replicas if self.inside(each[2], spot)]
            for resource, room in self.keys(spot).get("room", {}).items():
                if sum(self.parts(s)[part].get(resource, 0) for s, part, _ in inside) > room:
                    return False
            for name, keys in self.block["services"].items():
                most = keys.get("per_place", math.inf)
                own = [where for service, _, where in inside if service == name]
                if isinstance(most, dict):
                    if len(own) > most.get(place, math.inf):
                        return False
                elif own.count(spot) > most:
                    return False
        return True

    def designs(self):
        """Every valid design as a sorted tuple of replicas, with no regard to families."""
        places = self.block["places"].values()
        text = " ".join(f"{place.get('in', '')} {place.get('needs', '')}" for place in places)
        leaves = set(self.block["places"]) - set(re.findall(r"\w+", text))
        found = [()]
        for name, keys in self.block["services"].items():
            spots = [
                s for s, (place, _) in self.spots.items() if place in keys.get("runs_on", leaves)
            ]
            cells = [(name, part, spot) for part in self.parts(name) for spot in spots]
            own = [
                each
                for count in counts(keys["count"])
                for each in itertools.combinations_with_replacement(cells, count)
                if (keys.get("mix", True) or len({part for _, part, _ in each}) < 2)
                and all(
                    sum(part == p for _, p, _ in each) in counts(unit.get("count", "0..9"))
                    for part, unit in self.parts(name).items()
                    if part
                )
            ]
            found = [a + b for a in found for b in own if self.is_valid(a + b)]
        return found

    def family(self, replicas, parent=None):
        """What all designs of a family have in common: the tree without the copies' numbers."""
        own = sorted((service, part or "") for service, part, spot in replicas if spot == parent)
        inner = [(p, self.family(replicas, s)) for s, (p, up) in self.spots.items() if up == parent]
        return tuple(own), tuple(sorted(inner))


def counts(count):
    if isinstance(count, str):
        low, high = map(int, count.split(".."))
        return range(low, high + 1)
    return set(count) if isinstance(count, list) else [count]


def chance(unit, time):
    """The chance that a unit is down: at the end of a mission, or else in the long run."""
    if "mtbf" not in unit:
        return Fraction(unit.get("failure_probability", 0))
    if time is not None:
        return Fraction(-math.expm1(-time / unit["mtbf"]))
    return Fraction(unit["mttr"]) / (Fraction(unit["mtbf"]) + Fraction(unit["mttr"]))
