"""Seeded random blocks of every kind, as the mappings that `optarch.load` reads. All invented."""

import random
import warnings
from itertools import pairwise

import optarch

MISSION = 100
MEASURES = ("reliability", "availability")


class Sampler:
    """Units fail with chances from 10^-`nines[1]` to 10^-`nines[0]`.

    With `extremes`, some are perfect and some hopeless.
    """

    def __init__(self, seed, nines=(0.3, 6), extremes=False):
        self.random, self.nines, self.extremes = random.Random(seed), nines, extremes

    def some(self, *values):
        return self.random.choice(values)

    def maybe(self, **choices):
        """Each key, half of the time, with one of its values."""
        return {k: self.some(*v) for k, v in choices.items() if self.random.random() < 0.5}

    def flaw(self):
        return float(f"{10 ** -self.random.uniform(*self.nines):.3g}")

    def prices(self):
        return {"cost": self.random.randint(1, 30), "load": self.some(0, 0.1, 0.2, 0.5)}

    def timed(self, **keys):
        """A unit with rates."""
        rate, mttr = self.flaw() / MISSION, self.some(5, 20, 80)
        failing = self.some({"failure_rate": rate}, {"mtbf": 1 / rate})
        return failing | self.some({"mttr": mttr}, {"repair_rate": 1 / mttr}) | self.prices() | keys

    def unit(self, **keys):
        data = [{"failure_probability": self.flaw()}, {"reliability": 1 - self.flaw()}]
        if self.extremes and self.random.random() < 0.2:
            data = [{"reliability": p} for p in (0, 1, 1e-30)]
            data += [{"failure_rate": rate, "mttr": 10} for rate in (0, 3)]
        elif self.random.random() < 0.6:
            return self.timed(**keys)
        return self.some(*data) | self.prices() | keys

    def names(self, letter, least, most):
        return [f"{letter}{index}" for index in range(self.random.randint(least, most))]

    def pool(self):
        weighted = {"capacity": (0.1, 0.2, 0.3, 0.7, 1.5, 2)} if self.some(True, False) else {}
        parts = [
            self.unit(name=name, **self.maybe(count=("0..2", "0..3"), **weighted))
            for name in self.names("p", 1, 3)
        ]
        keys = self.maybe(
            need=(0, 0.3, 0.6, 2, 3, "load", ["load", 0.5]),
            mix=(True, False),
            common_cause=(0, 0.05, 0.5, 1),
        )
        return {"parts": parts, "count": self.some("0..3", "1..4", "2..5")} | keys

    def standby(self):
        parts = [self.timed(name=name) for name in self.names("p", 1, 2)]
        keys = {"crews": self.some(1, 2)} | self.maybe(dormancy=(0, 0.3), need=(2, ["load", 0.1]))
        return {"parts": parts, "count": "2..4", "mix": False} | keys

    def multiprocessor(self):
        def link(name):
            return self.unit(
                name=name, count=self.some("0..2", "1..3", 2), **self.maybe(need=(0, 2))
            )

        processors = [
            self.unit(name=name, count=self.some("0..2", "1..3"), speed=self.some(0.1, 0.2, 1, 3))
            | self.maybe(bus_share=(0.1, 0.3, 0.8), need=(0, 1, 2))
            for name in self.names("cpu", 1, 3)
        ]
        keys = self.maybe(memory=[link("ram")]) | self.some(
            {}, *({"demand": demand} for demand in (0, 0.3, 1, 2.5, "load"))
        )
        return {"kind": "multiprocessor", "processors": processors, "buses": link("bus")} | keys

    def software(self, most=4):
        return {
            "kind": "software",
            "versions": [self.unit(name=name) for name in self.names("v", 2, most)],
            "voter": self.unit(),
            "acceptance_test": self.unit(),
        } | self.maybe(
            schemes=(["single", "nvp", "majority", "rb"], ["majority", "rb"]),
            count=("2..3", "1..2"),
            common_fault=[self.flaw()],
        )

    def layered(self):
        names = self.names("c", 1, 3)
        components = {
            name: self.software(3)
            | {"level": self.some(1, 2), "use_time": self.some(1, 30, 200)}
            | {key: self.some(0, 0.5, 4) for key in ("access_time", "analysis_time", "fix_time")}
            | {"propagates": self.maybe(**{n: (0, 0.2, 0.9, 1) for n in names if n != name})}
            | self.maybe(use_probability=(0.05, 0.6))
            for name in names
        }
        return {"kind": "layered", "components": components}

    def duplex(self):
        def offer(letter, **choices):
            return [self.timed(name=n, **self.maybe(**choices)) for n in self.names(letter, 1, 2)]

        return {
            "kind": "duplex",
            "processors": offer("cpu"),
            "memories": offer("ram"),
            "switches": offer("switch", slowdown=(1.2, 3)),
            "request_rate": self.some(0.2, 0.7, 1.3),
            "service_time": 1,
        } | self.maybe(split=(0.3, 0.6))

    def markov(self):
        names = self.names("s", 3, 5)
        rows = [[a, b, self.flaw() / 20] for a, b in pairwise(names)]
        rows += [[b, self.some(*names[:i]), 0.05] for i, b in enumerate(names) if i]
        return {"kind": "markov", "transitions": rows, "down": names[-1:]} | self.prices()

    def maintained(self):
        rate = 5 * self.flaw() / MISSION
        return {
            "kind": "maintained",
            "software": {"failure_rate": rate, "mttr": 10},
            "service_life": 1000,
            "removed_per_fix": rate * self.some(0, 0.15, 0.4),
            "added_per_fix": rate * self.some(0, 0.1),
        } | self.maybe(hardware=[self.timed()], interaction=[self.timed()])

    def program(self):
        names, flow = self.names("m", 1, 3), self.some(True, True, False)
        modules = {
            name: {"size": self.some(99, 999), "run_length": self.some(100, 300), "defects": 4}
            | ({"next": self._shares(names)} if flow else {"calls": self.some(0.3, 1)})
            for name in names
        }
        recovery = {"recovery_time": self.some(0.5, 2), "recovery_deadline": self.some(1, 2)}
        return (
            {"kind": "program", "modules": modules, "exposure": self.flaw() / 100, "mttr": 20}
            | ({"speed": 200} | self.some({}, recovery, recovery) if flow else {})
            | self.maybe(run_time=["fixed"], **{} if flow else {"arrivals": ["regular"]})
            | self.prices()
        )

    def _shares(self, names):
        first, second = self.some(*names), self.some(*names)
        return {first: 1} if first == second else {first: 0.3, second: 0.7}

    def block(self, kinds):
        return getattr(self, self.some(*kinds))()

    def choice(self, kinds=("pool", "multiprocessor", "software")):
        options = {name: self.block(kinds) for name in self.names("o", 1, 3)}
        return {"kind": "choice", "options": options}

    def network(self, kinds=("pool", "software"), most=3):
        names = self.names("n", 2, most)
        paths = [
            self.random.sample(names, self.random.randint(1, min(len(names), 4)))
            for _ in range(self.random.randint(1, len(names) + 1))
        ]
        return {"kind": "network", "blocks": {n: self.block(kinds) for n in names}, "paths": paths}


def problem_of(*blocks, measures=MEASURES, **keys):
    """The blocks in series, named b0, b1, ..., after a perfect one that has every resource."""
    base = {"parts": [{"name": "rack", "reliability": 1, "cost": 1, "load": 0.1}], "count": 1}
    return {
        "resources": ["cost", "load"],
        "mission_time": MISSION,
        "blocks": {"base": base} | {f"b{index}": block for index, block in enumerate(blocks)},
        "objectives": [f"max {measure}" for measure in measures],
    } | keys


def load_quietly(document):
    """Random data is often suspicious, which is no fault here."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optarch.InputWarning)
        return optarch.load(document)
